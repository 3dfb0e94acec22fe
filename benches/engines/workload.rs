//! A workload, its exports, and how they are timed.

use crate::Result;
use crate::measure::{Job, is_installed};
use itertools::Itertools;
use rpqc::{Extensions, Method, PrintOptions, Problem, Spec, Target};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{env, fs};
use tempfile::TempDir;

const MOST_ROUNDS: usize = 11;
/// No further round is started after this many seconds.
const PATIENCE: f64 = 8.0;

pub struct Workload {
    pub name: String,
    pub folder: PathBuf,
    pub rows: String,
    problem: Problem,
    expected: Value,
}

impl Workload {
    pub fn read(parent: &Path, name: &str) -> Result<Self> {
        let folder = parent.join(name);
        let read =
            |file: &str| fs::read_to_string(folder.join(file)).map_err(|cause| format!("{name}/{file}: {cause}"));
        Ok(Self {
            name: name.to_owned(),
            problem: Spec::parse("spec.rpq", &read("spec.rpq")?)?.problem(None)?,
            rows: read("views.tsv")?,
            expected: serde_json::from_str(&read("expected.json")?)?,
            folder,
        })
    }

    /// The method of the programs that were written by hand.
    pub fn peers_method(&self) -> Method {
        if self.expected["cases"].is_null() { Method::Datalog } else { Method::Cases }
    }

    /// With disjoint copies of the tuples. The first copy keeps its names.
    pub fn export(&self, target: Target, method: Method, copies: usize) -> Result<TempDir> {
        let mut extensions = Extensions::new(self.problem.spec());
        for (copy, row) in (0..copies).cartesian_product(self.rows.lines()) {
            let (source, view, target) = row.split('\t').collect_tuple().ok_or("a row has not three cells")?;
            let copied = |name: &str| if copy == 0 { name.to_owned() } else { format!("{name}~{copy}") };
            extensions.insert(&copied(source), view, &copied(target))?;
        }
        let folder = TempDir::new()?;
        self.problem.export(&extensions, &method.into(), target, &PrintOptions::default(), folder.path())?;
        Ok(folder)
    }

    /// Returns the number of answers, if they are the expected ones.
    pub fn check(&self, answers: &[u8], method: Method, copies: usize) -> Result<usize> {
        let expected = &self.expected[if method == Method::Cases { "cases" } else { "datalog-2" }];
        let lines = || answers.split_inclusive(|&byte| byte == b'\n');
        let of_first_copy = lines().filter(|line| copies == 1 || !line.contains(&b'~'));
        let digest = of_first_copy.fold(Sha256::new(), Sha256::chain_update).finalize();
        let (digest, count) = (digest.iter().map(|byte| format!("{byte:02x}")).join(""), lines().count());
        if expected["sha256"] != digest
            || expected["count"].as_u64().map(|own| own * copies as u64) != Some(count as u64)
        {
            return Err(format!("{}: the answers are not the expected ones", self.name).into());
        }
        Ok(count)
    }
}

/// The export's script, which prints the answers.
pub fn script(export: &Path) -> Job {
    Job::new(export.join("run"), export)
}

/// Whether the engine is there; if not, says so.
pub fn can_run(target: Target) -> bool {
    let is_there = match target {
        Target::Postgres => is_installed("psql") && env::var_os("PGHOST").is_some(),
        Target::Spark => is_installed("spark-submit"),
        _ => is_installed(target.name()),
    };
    if !is_there {
        println!("SKIPPED {target}, which is not installed, or has no server.\n");
    }
    is_there
}

/// The median seconds of each job. They take turns, so that noise falls on both alike.
pub fn medians(jobs: [&Job; 2]) -> Result<[f64; 2]> {
    let (mut times, start) = ([Vec::new(), Vec::new()], Instant::now());
    while times[0].len() < MOST_ROUNDS && start.elapsed().as_secs_f64() < PATIENCE {
        for (job, own) in jobs.iter().zip(&mut times) {
            own.push(job.once()?);
        }
    }
    Ok(times.map(median))
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
