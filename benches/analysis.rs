//! How many specs `analyze` decides under the default budgets, and how long it takes.
//!
//! `cargo bench --bench analysis -- FOLDER`, where the folder holds `conformance/wikidata.jsonl`. More arguments name
//! other case files there. It fails if a target is missed.

use rpqc::{Analysis, Spec};
use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// This share of the specs must get each verdict within `QUICK`, and none may take longer than `SLOWEST`.
const PERCENT: usize = 95;
const QUICK: Duration = Duration::from_secs(1);
const SLOWEST: Duration = Duration::from_secs(10);

struct Run {
    name: String,
    one_way: bool,
    analysis: Analysis,
    /// From the text of the spec to the whole report.
    time: Duration,
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let given = arguments.next().or_else(|| std::env::var("RPQC_SHARED").ok());
    let folder = given.clone().unwrap_or("../shared".to_owned());
    let mut files: Vec<String> = arguments.collect();
    if files.is_empty() {
        files.push("wikidata.jsonl".to_owned());
    }
    if given.is_none() && !Path::new(&folder).is_dir() {
        println!("SKIPPED the analysis of real specs: there is no folder {folder}.");
        return Ok(ExitCode::SUCCESS);
    }
    let mut all_met = true;
    for file in files {
        let runs = analyze_all(&Path::new(&folder).join("conformance").join(&file))?;
        println!("{file}: {} specs", runs.len());
        all_met &= report(runs);
    }
    Ok(if all_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn analyze_all(file: &Path) -> Result<Vec<Run>, Box<dyn Error>> {
    let cases = std::fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let analyze = |line: &str| -> Result<Run, Box<dyn Error>> {
        let case: serde_json::Value = serde_json::from_str(line)?;
        let (name, text) = case["name"].as_str().zip(case["spec"].as_str()).ok_or("a case has no name or no spec")?;
        let start = Instant::now();
        let analysis = Spec::parse(name, text)?.problem(None)?.analyze(2)?;
        Ok(Run { name: name.to_owned(), one_way: !text.contains('^'), analysis, time: start.elapsed() })
    };
    cases.lines().map(analyze).collect()
}

/// Prints the figures, and returns whether they meet the targets.
fn report(mut runs: Vec<Run>) -> bool {
    let row = |question: &str, one_way_only: bool, is_decided: fn(&Analysis) -> bool| {
        let asked: Vec<_> = runs.iter().filter(|run| run.one_way || !one_way_only).collect();
        let decided = asked.iter().filter(|run| is_decided(&run.analysis));
        let quick = decided.clone().filter(|run| run.time <= QUICK).count();
        println!("  {question:20} {:4} of {:4} decided, {quick:4} within {QUICK:?}", decided.count(), asked.len());
        100 * quick >= PERCENT * asked.len()
    };
    let complexity = row("complexity", false, |analysis| analysis.complexity.is_ok());
    let lossless = row("lossless, one-way", true, |analysis| analysis.lossless.holds().is_some());
    row("lossless", false, |analysis| analysis.lossless.holds().is_some());
    row("regular exact", false, |analysis| analysis.regular_exact.holds().is_some());
    row("regular perfect", false, |analysis| analysis.regular_perfect.holds().is_some());
    row("datalog exact", false, |analysis| analysis.datalog_exact.holds().is_some());
    row("datalog perfect", false, |analysis| analysis.datalog_perfect.holds().is_some());
    row("unused views", false, |analysis| analysis.unused_views.is_ok());
    row("views to add", false, |analysis| analysis.suggestions.as_ref().is_ok_and(|found| found.cut_short.is_none()));

    runs.sort_by_key(|run| run.time);
    let Some(slowest) = runs.last() else { return false };
    let [median, high] = [50, 99].map(|percent| runs[(runs.len() - 1) * percent / 100].time);
    println!("  median {median:.2?}, 99th percentile {high:.2?}, slowest {:.2?} ({})", slowest.time, slowest.name);
    let met = complexity && lossless && slowest.time <= SLOWEST;
    println!("  targets {}", if met { "met" } else { "MISSED" });
    met
}
