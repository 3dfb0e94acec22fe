//! How Spark's time and shuffle volume grow with disjoint copies of a workload's tuples.

use crate::Result;
use crate::measure::{figure, heading, row};
use crate::workload::{Workload, can_run, script};
use itertools::Itertools;
use rpqc::Target;
use serde_json::Value;
use std::fs;
use std::path::Path;
use tempfile::TempDir;

/// The first has a large program and few tuples, so it is not copied.
pub const WORKLOADS: [&str; 2] = ["flights-twenty-airlines", "go-direction"];
const COPIES: [usize; 2] = [1, 10];

pub fn grow(workloads: &[Workload]) -> Result {
    if !can_run(Target::Spark) {
        return Ok(());
    }
    heading(&["workload", "copies", "tuples", "answers", "time", "against one copy", "shuffled"]);
    for workload in workloads {
        let (method, mut first) = (workload.peers_method(), None);
        for copies in COPIES.into_iter().filter(|&copies| copies == 1 || workload.name != WORKLOADS[0]) {
            let (export, log) = (workload.export(Target::Spark, method, copies)?, TempDir::new()?);
            let settings =
                ["enabled=true", "compress=false", "rolling.enabled=false", &format!("dir={}", log.path().display())];
            let job = script(export.path()).with(settings.map(|setting| format!("--conf=spark.eventLog.{setting}")));
            let (answers, time) = job.with(["--driver-memory=4g"]).output_within(f64::INFINITY)?;
            let counts = [copies, workload.rows.lines().count() * copies, workload.check(&answers, method, copies)?];
            let [copies, tuples, answers] = counts.map(|count| count.to_string());
            let growth = figure(time.seconds() / *first.get_or_insert(time.seconds()));
            let shuffled = format!("{} MB", figure(shuffled_bytes(log.path())? as f64 / 1e6));
            row(&[&workload.name, &copies, &tuples, &answers, &time.to_string(), &growth, &shuffled]);
        }
    }
    Ok(())
}

/// What all tasks wrote for shuffles, by Spark's event log.
fn shuffled_bytes(folder: &Path) -> Result<u64> {
    let mut bytes = 0;
    for entry in fs::read_dir(folder)?.filter_ok(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        for line in fs::read_to_string(entry?.path())?.lines().filter(|line| line.contains("SparkListenerTaskEnd")) {
            let event: Value = serde_json::from_str(line)?;
            bytes += event["Task Metrics"]["Shuffle Write Metrics"]["Shuffle Bytes Written"].as_u64().unwrap_or(0);
        }
    }
    Ok(bytes)
}
