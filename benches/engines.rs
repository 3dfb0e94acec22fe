//! Times printed programs on real engines, and checks their answers.
//!
//! `cargo bench --bench engines -- FOLDER [WORKLOAD…]` sets each against the program that was written by hand for the
//! same engine: `peer.dl` for Soufflé and `peer.sql` for DuckDB. With `--spark`, it measures how Spark's time and
//! shuffle volume grow with disjoint copies of each workload's tuples.
//!
//! A workload is a folder with `spec.rpq`, `views.tsv` and `expected.json`.

use itertools::Itertools;
use rpqc::{Extensions, Method, PrintOptions, Problem, Spec, Target};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};
use tempfile::TempDir;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const RUNS: usize = 10;
/// No further run is started after this many seconds, so a peer that takes minutes runs once.
const PATIENCE: f64 = 60.0;
const COPIES: [usize; 4] = [1, 2, 4, 8];

/// An engine, its peer's file, and the shell lines that run that and the printed program, each in its own folder.
const ENGINES: [(Target, &str, &str, &str); 2] = [
    (Target::Souffle, "peer.dl", "souffle -j2 -D \"$OUT\" peer.dl", "souffle -j2 -D \"$OUT\" program.dl"),
    (Target::Duckdb, "peer.sql", "cat peer.sql | duckdb", "cat load.sql program.sql | duckdb"),
];

fn main() -> Outcome {
    let (flags, words): (Vec<_>, Vec<_>) = env::args().skip(1).partition(|word| word.starts_with("--"));
    let Some((folder, names)) = words.split_first() else {
        eprintln!("usage: cargo bench --bench engines -- FOLDER [WORKLOAD…] [--spark]");
        return Ok(());
    };
    let mut folders: Vec<_> = fs::read_dir(folder)?.map_ok(|entry| entry.path()).try_collect()?;
    folders.retain(|path| {
        path.join("spec.rpq").exists() && (names.is_empty() || names.iter().any(|name| path.ends_with(name)))
    });
    if folders.is_empty() {
        return Err(format!("{folder} has no such workload").into());
    }
    let on_spark = flags.iter().any(|flag| flag == "--spark");
    if on_spark {
        println!("| workload | copies | tuples | answers | seconds | shuffled MB |\n|{}", " --- |".repeat(6));
    } else {
        println!("| workload | engine | printed, s | peer, s | ratio |\n|{}", " --- |".repeat(5));
    }
    for folder in folders.into_iter().sorted() {
        let workload = Workload::read(folder)?;
        if on_spark { workload.grow_on_spark()? } else { workload.race_peers()? }
    }
    Ok(())
}

struct Workload {
    folder: PathBuf,
    name: String,
    problem: Problem,
    rows: String,
    /// That of the peers.
    method: Method,
    expected: Value,
}

impl Workload {
    fn read(folder: PathBuf) -> Outcome<Self> {
        let read = |file: &str| fs::read_to_string(folder.join(file));
        let mut expected: Value = serde_json::from_str(&read("expected.json")?)?;
        let (method, key) =
            if expected["cases"].is_null() { (Method::Datalog, "datalog-2") } else { (Method::Cases, "cases") };
        Ok(Self {
            method,
            name: folder.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            problem: Spec::parse("spec.rpq", &read("spec.rpq")?)?.problem(None)?,
            rows: read("views.tsv")?,
            expected: expected[key].take(),
            folder,
        })
    }

    /// The first copy keeps its names.
    fn export(&self, target: Target, copies: usize) -> Outcome<TempDir> {
        let mut extensions = Extensions::new(self.problem.spec());
        for (copy, row) in (0..copies).cartesian_product(self.rows.lines()) {
            let (source, view, target) = row.split('\t').collect_tuple().ok_or("a row has not three cells")?;
            let copied = |name: &str| if copy == 0 { name.to_owned() } else { format!("{name}~{copy}") };
            extensions.insert(&copied(source), view, &copied(target))?;
        }
        let folder = TempDir::new()?;
        self.problem.export(&extensions, &self.method.into(), target, &PrintOptions::default(), folder.path())?;
        Ok(folder)
    }

    /// Runs an export, and returns the number of its answers if they are the expected ones.
    fn checked_run(&self, export: &Path, arguments: &[String], copies: usize) -> Outcome<usize> {
        let output = Command::new(export.join("run")).args(arguments).stderr(Stdio::inherit()).output()?;
        let answers = String::from_utf8(output.stdout)?;
        let of_first_copy: String =
            answers.split_inclusive('\n').filter(|line| copies == 1 || !line.contains('~')).collect();
        let digest = Sha256::digest(of_first_copy).iter().map(|byte| format!("{byte:02x}")).join("");
        let count = answers.lines().count();
        let expected_count = self.expected["count"].as_u64().map(|count| count * copies as u64);
        if !output.status.success() || self.expected["sha256"] != digest || expected_count != Some(count as u64) {
            return Err(format!("{}: the answers are not the expected ones", self.name).into());
        }
        Ok(count)
    }

    fn race_peers(&self) -> Outcome {
        for (target, peer_file, peer_line, printed_line) in ENGINES {
            if !self.folder.join(peer_file).exists() {
                continue;
            }
            if Command::new(target.name()).arg("--version").output().is_err() {
                println!("| {} | {target} | not installed | | |", self.name);
                continue;
            }
            let export = self.export(target, 1)?;
            self.checked_run(export.path(), &[], 1)?;
            let (mut printed, mut peer, start) = (Vec::new(), Vec::new(), Instant::now());
            while printed.len() < RUNS && start.elapsed().as_secs_f64() < PATIENCE {
                printed.push(seconds(printed_line, export.path())?);
                peer.push(seconds(peer_line, &self.folder)?);
            }
            let (printed, peer) = median(printed).zip(median(peer)).ok_or("nothing was timed")?;
            println!("| {} | {target} | {printed:.2} | {peer:.2} | {:.2} |", self.name, printed / peer);
        }
        Ok(())
    }

    fn grow_on_spark(&self) -> Outcome {
        for copies in COPIES {
            let (export, log) = (self.export(Target::Spark, copies)?, TempDir::new()?);
            let settings =
                ["enabled=true", "compress=false", "rolling.enabled=false", &format!("dir={}", log.path().display())];
            let mut arguments = settings.map(|setting| format!("--conf=spark.eventLog.{setting}")).to_vec();
            arguments.push("--driver-memory=4g".to_owned());
            let start = Instant::now();
            let answers = self.checked_run(export.path(), &arguments, copies)?;
            let seconds = start.elapsed().as_secs_f64();
            let (tuples, megabytes) = (self.rows.lines().count() * copies, shuffled_bytes(log.path())? as f64 / 1e6);
            println!("| {} | {copies} | {tuples} | {answers} | {seconds:.0} | {megabytes:.1} |", self.name);
        }
        Ok(())
    }
}

fn seconds(line: &str, folder: &Path) -> Outcome<f64> {
    let (out, start) = (TempDir::new()?, Instant::now());
    let status = Command::new("sh")
        .args(["-c", line])
        .current_dir(folder)
        .env("OUT", out.path())
        .stdout(Stdio::null())
        .status()?;
    if status.success() { Ok(start.elapsed().as_secs_f64()) } else { Err(format!("`{line}` failed").into()) }
}

fn median(mut times: Vec<f64>) -> Option<f64> {
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 2).copied()
}

/// What all tasks wrote for shuffles, by Spark's event log.
fn shuffled_bytes(folder: &Path) -> Outcome<u64> {
    let mut bytes = 0;
    for entry in fs::read_dir(folder)?.filter_ok(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        for line in fs::read_to_string(entry?.path())?.lines().filter(|line| line.contains("SparkListenerTaskEnd")) {
            let event: Value = serde_json::from_str(line)?;
            bytes += event["Task Metrics"]["Shuffle Write Metrics"]["Shuffle Bytes Written"].as_u64().unwrap_or(0);
        }
    }
    Ok(bytes)
}
