//! Closures under the rules of real ontologies and mappings.

use crate::Result;
use crate::measure::{Job, Time, figure, heading, is_installed, row, times};
use crate::workload::digest;
use itertools::Itertools;
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};

/// A folder with `spec.rpq`, `peer.dl` and `expected.json`.
struct Case {
    name: &'static str,
    folder: PathBuf,
    data: Vec<PathBuf>,
    /// How many times as fast as Soufflé a run should be.
    aim: &'static str,
}

/// `root` holds the folders `inference`, `graphs` and `ontologies`.
pub fn compare(root: Option<&Path>, scratch: &Path) -> Result {
    let Some(root) = root.filter(|root| root.join("inference").is_dir()) else {
        println!("SKIPPED, as there is no folder `inference` beside that of the workloads.");
        return Ok(());
    };
    let case = |name, data, aim| Case { name, folder: root.join("inference").join(name), data, aim };
    let files: Vec<_> = fs::read_dir(root.join("inference/mondo-mappings"))?.map_ok(|own| own.path()).try_collect()?;
    let mappings = files.into_iter().filter(|file| file.to_string_lossy().ends_with(".sssom.tsv")).sorted().collect();
    let go = case("go-relations", vec![root.join("graphs/go/go.tsv")], "10×");
    let mondo = case("mondo-mappings", mappings, "6×");

    heading(&["workload", "what is timed", "time", "memory", "Soufflé on `peer.dl`", "memory", "ratio", "aim"]);
    for case in [&go, &mondo] {
        let (run, peer) = (case.rpqc("run"), case.peer(scratch)?);
        let answers = run.output()?;
        case.check("rpqc", &answers)?;
        case.race(["`run`", case.aim], &run, peer.as_ref())?;
        if case.name == go.name {
            case.exported(scratch, peer.as_ref())?;
        } else {
            case.with_reasons(run.with(["--why"]), &answers, peer.as_ref())?;
        }
    }
    println!("\nThe ratio is Soufflé's time on `peer.dl` over that of the row.\n");
    from_ontologies(&root.join("ontologies"), scratch)
}

impl Case {
    fn rpqc(&self, command: &str) -> Job {
        Job::new(env!("CARGO_BIN_EXE_rpqc"), &self.folder).with([command, "spec.rpq", "--all-queries"]).with(&self.data)
    }

    fn check(&self, who: &str, rows: &[u8]) -> Result {
        let expected: Value = serde_json::from_slice(&fs::read(self.folder.join("expected.json"))?)?;
        let is_right = expected["all-queries"]["sha256"] == digest(rows);
        if is_right { Ok(()) } else { Err(format!("{who} has wrong rows on {}", self.name).into()) }
    }

    /// `peer.dl` on Soufflé, once its rows have been checked.
    fn peer(&self, scratch: &Path) -> Result<Option<Job>> {
        if !is_installed("souffle") {
            return Ok(None);
        }
        let (job, out) = souffle(&self.folder, "peer.dl", scratch)?;
        let rows = fs::read(out.join("answer.csv"))?;
        self.check("Soufflé", &rows.split_inclusive(|&byte| byte == b'\n').sorted_unstable().collect_vec().concat())?;
        discard_files(&out)?;
        Ok(Some(job))
    }

    fn race(&self, [what, aim]: [&str; 2], own: &Job, peer: Option<&Job>) -> Result {
        let cells = |job: &Job, time: f64| -> Result<_> {
            Ok([Time::Took(time).to_string(), format!("{:.0} MB", job.memory()?)].join(" | "))
        };
        let measured = match peer {
            None => [cells(own, own.time()?)?, "not installed | ".to_owned(), String::new()],
            Some(peer) => {
                let [time, other] = times([own, peer])?;
                [cells(own, time)?, cells(peer, other)?, format!("{}×", figure(other / time))]
            }
        };
        row(&[self.name, what, &measured.join(" | "), aim]);
        Ok(())
    }

    fn exported(&self, scratch: &Path, peer: Option<&Job>) -> Result {
        for (target, engine) in [("souffle", "Soufflé"), ("duckdb", "DuckDB")] {
            let (folder, what) = (scratch.join(target), format!("`export`, on {engine}"));
            if !is_installed(target) {
                row(&[self.name, &what, "not installed", "", "", "", "", ""]);
                continue;
            }
            self.rpqc("export").with(["-t", target, "-o"]).with([&folder]).output()?;
            let script = Job::new(folder.join("run"), &folder);
            self.check(engine, &script.output()?)?;
            if target == "duckdb" {
                self.race([&what, ""], &script, peer)?;
                continue;
            }
            // The script also sorts, which `peer.dl` does not.
            let manifest: Value = serde_json::from_slice(&fs::read(folder.join("manifest.json"))?)?;
            let (job, out) = souffle(&folder, manifest["program"].as_str().ok_or("no program is named")?, scratch)?;
            discard_files(&out)?;
            self.race([&what, "0.80×"], &job, peer)?;
        }
        Ok(())
    }

    /// Each line must be about the answer in the same place, and give some tuple.
    fn with_reasons(&self, job: Job, answers: &[u8], peer: Option<&Job>) -> Result {
        let [what, aim] = ["`run --why`", "0.50×"];
        let Ok(reasons) = job.output() else {
            row(&[self.name, what, "–", "–", "", "", "–", aim]);
            return Ok(());
        };
        let about = |line: &str| {
            let reason: Value = serde_json::from_str(line).ok()?;
            reason["because"].get(0)?;
            Some([reason["source"].as_str()?, reason["query"].as_str()?, reason["target"].as_str()?].join("\t"))
        };
        let answers = str::from_utf8(answers)?.lines().map(|line| Some(line.to_owned()));
        if !str::from_utf8(&reasons)?.lines().map(about).eq(answers) {
            return Err(format!("the reasons do not fit the answers on {}", self.name).into());
        }
        self.race([what, aim], &job, peer)
    }
}

/// Runs a program once. Returns the job, and the folder that it writes to.
fn souffle(folder: &Path, program: &str, scratch: &Path) -> Result<(Job, PathBuf)> {
    let (out, threads) = (tempfile::tempdir_in(scratch)?.keep(), std::thread::available_parallelism()?);
    let job = Job::new("souffle", folder).with([&format!("-j{threads}"), program, "-D"]).with([&out]);
    job.output()?;
    Ok((job, out))
}

/// From now on, what is written to the folder's files is thrown away, as rpqc's output is.
fn discard_files(folder: &Path) -> Result {
    for file in fs::read_dir(folder)?.collect_vec() {
        Job::new("ln", folder).with(["-sf", "/dev/null"]).with([file?.path()]).output()?;
    }
    Ok(())
}

/// The rows are checked against the ascent engine, which applies the rules one by one.
fn from_ontologies(folder: &Path, scratch: &Path) -> Result {
    let (rpqc, spec) = (Job::new(env!("CARGO_BIN_EXE_rpqc"), folder), scratch.join("uberon.rpq"));
    let import = rpqc.clone().with(["import", "uberon-musculoskeletal.obo", "ro.obo"]);
    fs::write(&spec, import.output()?)?;
    let run = rpqc.with(["run"]).with([&spec]).with(["uberon-musculoskeletal.obo", "--all-queries"]);
    let rows = run.output()?;
    if rows != run.clone().with(["--engine", "ascent"]).output()? {
        return Err("the engines disagree on Uberon".into());
    }
    let [import, run] = times([&import, &run])?;
    heading(&["ontologies", "rows", "`import`", "`run`", "both", "aim"]);
    let count = rows.iter().filter(|&&byte| byte == b'\n').count().to_string();
    let spent = [import, run, import + run].map(|time| Time::Took(time).to_string()).join(" | ");
    row(&["Uberon's musculoskeletal subset, and RO", &count, &spent, "under 1 s"]);
    Ok(())
}
