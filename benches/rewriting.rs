//! Times `rewrite` on real specs, containment on real paths, and `run -m regular` beside `run -m datalog`.
//!
//! `cargo bench --bench rewriting -- FOLDER`, where the folder (by default `../shared`) holds
//! `conformance/wikidata.jsonl`, `wikidata-paths/ring.txt` and the flight workloads under `bench/`.

use rpqc::{Containment, PathQuery};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const RPQC: &str = env!("CARGO_BIN_EXE_rpqc");
const RUNS: usize = 21;

fn main() -> Result {
    // Cargo adds `--bench` to the arguments.
    let given = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let folder = PathBuf::from(given.as_deref().unwrap_or("../shared"));
    if given.is_none() && !folder.is_dir() {
        println!("SKIPPED the rewriting of real specs: there is no folder {}.", folder.display());
        return Ok(());
    }
    rewrite(&folder.join("conformance/wikidata.jsonl"))?;
    contains(&folder.join("wikidata-paths/ring.txt"))?;
    ["flights-two-airlines", "flights-three-airlines"]
        .iter()
        .try_for_each(|name| run(name, &folder.join("bench").join(name)))
}

fn read(file: &Path) -> Result<String> {
    Ok(fs::read_to_string(file).map_err(|cause| format!("{}: {cause}", file.display()))?)
}

/// The time of the whole process, or `None` if it stopped at a limit.
fn timed(command: &mut Command) -> Result<Option<Duration>> {
    let start = Instant::now();
    match command.stdout(Stdio::null()).stderr(Stdio::null()).status()?.code() {
        Some(0) => Ok(Some(start.elapsed())),
        Some(3) => Ok(None),
        status => Err(format!("{command:?} ended with {status:?}").into()),
    }
}

fn rewrite(cases: &Path) -> Result {
    let (folder, mut specs) = (tempfile::tempdir()?, Vec::new());
    for (index, line) in read(cases)?.lines().enumerate() {
        specs.push(folder.path().join(format!("{index}.rpq")));
        fs::write(&specs[index], serde_json::from_str::<Value>(line)?["spec"].as_str().ok_or("a case has no spec")?)?;
    }
    for method in ["regular", "possible", "conjunctive -n 2", "conjunctive -n 3"] {
        let mut times = Vec::new();
        for spec in &specs {
            times.extend(timed(Command::new(RPQC).arg("rewrite").arg(spec).arg("-m").args(method.split(' ')))?);
        }
        times.sort();
        let slowest = times.last().ok_or("no spec was rewritten")?;
        let quick = times.partition_point(|&time| time < Duration::from_secs(1));
        println!(
            "rewrite -m {method}: {quick} of {} specs under a second ({:.1}%), {} past a limit; median {:.1?}, slowest {slowest:.1?}",
            specs.len(),
            100.0 * quick as f64 / specs.len() as f64,
            specs.len() - times.len(),
            times[times.len() / 2],
        );
    }
    Ok(())
}

fn contains(file: &Path) -> Result {
    let (text, start) = (read(file)?, Instant::now());
    let paths = text.lines().map(|line| PathQuery::parse("path", line)).collect::<rpqc::Result<Vec<_>>>()?;
    let mut held = 0;
    for container in &paths {
        for contained in &paths {
            held += usize::from(container.contains(contained)? == Containment::Holds);
        }
    }
    println!("contains: {} ordered pairs on one thread in {:.2?}; {held} hold", paths.len().pow(2), start.elapsed());
    Ok(())
}

fn run(name: &str, workload: &Path) -> Result {
    let expected: Value = serde_json::from_str(&read(&workload.join("expected.json"))?)?;
    let command = |method: &str| {
        let mut command = Command::new(RPQC);
        command.current_dir(workload).args(["run", "spec.rpq", "views.tsv", "-m", method]);
        command
    };
    let digest = Sha256::digest(command("regular").output()?.stdout);
    if expected["regular"]["sha256"] != digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>() {
        return Err(format!("{name}: -m regular gave other answers than expected").into());
    }
    // The two take turns, so that a busy machine slows both alike.
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..RUNS {
        for (times, method) in times.iter_mut().zip(["regular", "datalog"]) {
            times.push(timed(&mut command(method))?.ok_or("a run stopped at a limit")?);
        }
    }
    let [regular, datalog] = times.map(|mut times| *times.select_nth_unstable(RUNS / 2).1);
    println!(
        "{name}: -m regular {regular:.1?}, -m datalog {datalog:.1?}, ratio {:.2}",
        regular.div_duration_f64(datalog)
    );
    Ok(())
}
