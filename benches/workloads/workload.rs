//! A folder with `spec.rpq`, `views.tsv`, `expected.json`, and the programs of any peers.

use crate::Result;
use crate::measure::Job;
use itertools::Itertools;
use rpqc::{Limits, Method, Problem, Spec};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};

/// The method that `rpqc run` takes by default, as `expected.json` calls it.
pub const DEFAULT: &str = "datalog-2";

/// The flags for a method as `expected.json` calls it, such as `certain` or `datalog-3`.
pub fn flags_of(method: &str) -> [&str; 4] {
    let (name, pebbles) = method.split_once('-').unwrap_or((method, "2"));
    ["-m", name, "-n", pebbles]
}

pub fn digest(answers: &[u8]) -> String {
    Sha256::digest(answers).iter().map(|byte| format!("{byte:02x}")).join("")
}

pub struct Workload {
    pub name: String,
    pub folder: PathBuf,
    /// For each method, the `count` and the `sha256` of the answers.
    expected: Value,
}

impl Workload {
    pub fn all_in(folder: &Path) -> Result<Vec<Self>> {
        let folders: Vec<_> = fs::read_dir(folder.canonicalize()?)?.map_ok(|entry| entry.path()).try_collect()?;
        let read = |folder: PathBuf| {
            let expected = serde_json::from_slice(&fs::read(folder.join("expected.json"))?)?;
            Ok(Self { name: folder.file_name().unwrap_or_default().display().to_string(), folder, expected })
        };
        folders.into_iter().filter(|folder| folder.join("expected.json").is_file()).sorted().map(read).collect()
    }

    pub fn has(&self, file: &str) -> bool {
        self.folder.join(file).is_file()
    }

    pub fn count(&self, method: &str) -> Option<u64> {
        self.expected[method]["count"].as_u64()
    }

    /// The method that the tables show: the default, or `certain` where the default's answers are not known.
    pub fn main_method(&self) -> &'static str {
        if self.count(DEFAULT).is_some() { DEFAULT } else { "certain" }
    }

    /// The method whose answers `peer.dl` has.
    pub fn peer_method(&self) -> &'static str {
        if self.count("cases").is_some() { "cases" } else { DEFAULT }
    }

    /// `rpqc run` with a method and these flags, once its answers have been checked.
    pub fn run(&self, method: &str, flags: &[&str]) -> Result<Job> {
        let job = Job::rpqc("run", &self.folder).with(flags_of(method)).with(flags);
        self.check("rpqc", method, &job.output()?)?;
        Ok(job)
    }

    pub fn check(&self, who: &str, method: &str, answers: &[u8]) -> Result {
        if self.expected[method]["sha256"] == digest(answers) {
            Ok(())
        } else {
            Err(format!("{who} has wrong answers to {method} on {}", self.name).into())
        }
    }

    /// The same for lines in any order.
    pub fn check_unsorted(&self, who: &str, method: &str, answers: &[u8]) -> Result {
        self.check(
            who,
            method,
            &answers.split_inclusive(|&byte| byte == b'\n').sorted_unstable().flatten().copied().collect_vec(),
        )
    }

    pub fn problem(&self) -> Result<Problem> {
        Ok(Spec::read(self.folder.join("spec.rpq"), &Limits::default())?.problem(None)?)
    }

    /// Whether no tuple hides a choice, which is when `cases` is proved perfect.
    pub fn is_linear(&self) -> Result<bool> {
        Ok(self.problem()?.is_proved_perfect(&Method::Cases.into()))
    }
}
