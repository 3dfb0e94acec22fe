//! Other engines on the same workloads. One that is not installed is left out, and the table says so.

use crate::Result;
use crate::measure::{Job, Time, figure, heading, is_installed, row, times};
use crate::workload::{DEFAULT, Workload};
use itertools::Itertools;
use std::fs;
use std::path::Path;

pub const PEERS: [&str; 5] = ["DuckDB", "Soufflé", "Soufflé, compiled", "Nemo", "Oxigraph"];
/// An exported program is stopped after so many seconds. By then another peer has long finished.
const PATIENCE: f64 = 60.0;
/// clingo gets this many times as long as rpqc takes.
const CLINGO_FACTOR: f64 = 500.0;

pub struct Race {
    pub workload: String,
    pub own: f64,
    pub peers: Vec<(&'static str, Time)>,
}

pub fn race(workloads: &[Workload], scratch: &Path) -> Result<Vec<Race>> {
    heading(&[&["workload", "rpqc", "memory"], &PEERS[..], &["rpqc against the fastest"]].concat());
    let mut races = Vec::new();
    for workload in workloads.iter().filter(|workload| workload.has("peer.sql") || workload.has("peer.dl")) {
        let (own, scratch) = (workload.run(workload.main_method(), &[])?, scratch.join(&workload.name));
        fs::create_dir(&scratch)?;
        let results = [
            duckdb(workload)?,
            souffle(workload, &scratch, false)?,
            souffle(workload, &scratch, true)?,
            exported(workload, &scratch, "nemo", "nmo_python")?,
            exported(workload, &scratch, "sparql", "pyoxigraph")?,
        ];
        let peers = PEERS.into_iter().zip(results).filter_map(|(name, time)| Some((name, time.ok()?))).collect_vec();
        let (time, fastest) = (own.time()?, peers.iter().map(|peer| peer.1.seconds()).reduce(f64::min));
        let cells = [workload.name.clone(), Time::Took(time).to_string(), format!("{:.0} MB", own.memory()?)];
        let others = results.map(|result| result.map_or_else(String::from, |time| time.to_string()));
        row(&[
            &cells[..],
            &others,
            &[fastest.map(|fastest| format!("{}×", figure(fastest / time))).unwrap_or_default()],
        ]
        .concat());
        races.push(Race { workload: workload.name.clone(), own: time, peers });
    }
    Ok(races)
}

/// A peer's time, or what to print in its place.
type Entry = std::result::Result<Time, &'static str>;

const NO_PROGRAM: Entry = Err("");
const NOT_INSTALLED: Entry = Err("not installed");

fn duckdb(workload: &Workload) -> Result<Entry> {
    if !workload.has("peer.sql") || !is_installed("duckdb") {
        return Ok(if workload.has("peer.sql") { NOT_INSTALLED } else { NO_PROGRAM });
    }
    let job = Job::new("duckdb", &workload.folder).reading("peer.sql");
    // A yardstick does work of the same size, but has other answers.
    if !fs::read_to_string(workload.folder.join("peer.sql"))?
        .lines()
        .next()
        .is_some_and(|line| line.contains("yardstick"))
    {
        workload.check("DuckDB", DEFAULT, &job.output()?)?;
    }
    Ok(Ok(Time::Took(job.time()?)))
}

fn souffle(workload: &Workload, scratch: &Path, compiled: bool) -> Result<Entry> {
    if !workload.has("peer.dl") || !is_installed("souffle") {
        return Ok(if workload.has("peer.dl") { NOT_INSTALLED } else { NO_PROGRAM });
    }
    let job = souffle_job(workload, scratch, compiled)?;
    Ok(Ok(Time::Took(job.time()?)))
}

/// `peer.dl` on Soufflé with its output thrown away, once its answers have been checked.
pub fn souffle_job(workload: &Workload, scratch: &Path, compiled: bool) -> Result<Job> {
    let (out, binary) = (tempfile::tempdir_in(scratch)?.keep(), scratch.join("peer"));
    let threads = format!("-j{}", std::thread::available_parallelism()?);
    let mut job = Job::new("souffle", &workload.folder).with([&threads, "peer.dl"]);
    if compiled {
        job.with([Path::new("-o"), &binary]).output()?;
        job = Job::new(&binary, &workload.folder).with([&threads]);
    }
    let (job, answers) = (job.with([Path::new("-D"), &out]), out.join("answer.csv"));
    job.output()?;
    workload.check_unsorted("Soufflé", workload.peer_method(), &fs::read(&answers)?)?;
    fs::remove_file(&answers)?;
    Job::new("ln", scratch).with([Path::new("-s"), Path::new("/dev/null"), &answers]).output()?;
    Ok(job)
}

fn export(workload: &Workload, scratch: &Path, target: &str) -> Result<Job> {
    let folder = scratch.join(format!("{}-{target}", workload.name));
    Job::rpqc("export", &workload.folder).with(["-t", target, "-o"]).with([&folder]).output()?;
    Ok(Job::new(folder.join("run"), &folder))
}

/// The engine behind a Python module, on what `export` writes for it.
fn exported(workload: &Workload, scratch: &Path, target: &str, module: &str) -> Result<Entry> {
    if !workload.is_linear()? {
        return Ok(NO_PROGRAM);
    }
    if Job::new("python3", scratch).with(["-c", &format!("import {module}")]).output().is_err() {
        return Ok(NOT_INSTALLED);
    }
    let job = export(workload, scratch, target)?;
    let (answers, first) = job.output_within(PATIENCE)?;
    if let Time::Took(_) = first {
        workload.check(target, DEFAULT, &answers)?;
    }
    Ok(Ok(if first.seconds() > 10.0 { first } else { Time::Took(job.time()?) }))
}

/// The certain answers against clingo's cautious reasoning.
pub fn cautious(workloads: &[Workload], scratch: &Path) -> Result {
    heading(&["workload", "`-m certain`", "clingo"]);
    for workload in workloads.iter().filter(|workload| workload.has("peer.lp")) {
        let time = workload.run("certain", &[])?.time()?;
        let table = fs::read_to_string(workload.folder.join("views.tsv"))?;
        let facts = scratch.join("facts.lp");
        fs::write(&facts, table.lines().map(|line| format!("v({:?}).\n", line.split('\t').format(", "))).join(""))?;
        let python = Job::new("python3", &workload.folder);
        let clingo =
            python.clone().with(["-m", "clingo", "peer.lp", "--enum-mode=cautious", "--quiet=1", "0"]).with([&facts]);
        let peer = match python.with(["-c", "import clingo"]).output() {
            Ok(_) => clingo.output_within(CLINGO_FACTOR * time)?.1.to_string(),
            Err(_) => "not installed".to_owned(),
        };
        row(&[workload.name.clone(), Time::Took(time).to_string(), peer]);
    }
    Ok(())
}

/// The embedded evaluator against the same rules in `ascent!`, whose program need not even sort its answers.
pub fn ascent(workloads: &[Workload], scratch: &Path) -> Result {
    heading(&["workload", "`--engine ascent`", "`ascent!`", "ratio"]);
    let target = scratch.join("target");
    for workload in workloads {
        if workload.is_linear()? {
            export(workload, scratch, "ascent")?;
            let folder = scratch.join(format!("{}-ascent", workload.name));
            Job::new("cargo", &folder).with(["build", "--release", "--target-dir"]).with([&target]).output()?;
            let direct = Job::new(target.join("release/rewriting"), &folder);
            workload.check_unsorted("ascent!", DEFAULT, &direct.output()?)?;
            let [own, direct] = times([&workload.run(DEFAULT, &["--engine", "ascent"])?, &direct])?;
            row(&[
                workload.name.clone(),
                Time::Took(own).to_string(),
                Time::Took(direct).to_string(),
                figure(own / direct),
            ]);
        }
    }
    Ok(())
}
