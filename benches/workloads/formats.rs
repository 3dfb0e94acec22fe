//! The same tuples as TSV and as Parquet.

use crate::Result;
use crate::measure::{Job, Time, figure, heading, is_installed, row, times};
use crate::workload::Workload;
use fastrand::Rng;
use std::fs;
use std::path::Path;

const GENERATED_ROWS: usize = 5_000_000;

/// The question is about a node that is not in the data, so all the time goes into reading.
pub fn compare(workloads: &[Workload], scratch: &Path) -> Result {
    if !is_installed("duckdb") {
        println!("SKIPPED: DuckDB, which writes the Parquet files, is not installed.");
        return Ok(());
    }
    heading(&["workload", "TSV", "Parquet", "ratio"]);
    for workload in
        workloads.iter().filter(|own| own.folder.join("views.tsv").metadata().is_ok_and(|file| file.len() > 1 << 20))
    {
        for file in ["spec.rpq", "views.tsv"] {
            fs::write(scratch.join(file), fs::read(workload.folder.join(file))?)?;
        }
        race(&workload.name, scratch)?;
    }
    let mut rng = Rng::with_seed(1);
    let rows: String =
        (0..GENERATED_ROWS).map(|_| format!("n{}\thop\tn{}\n", rng.u32(..1 << 20), rng.u32(..1 << 20))).collect();
    fs::write(scratch.join("views.tsv"), rows)?;
    fs::write(scratch.join("spec.rpq"), "view hop  query Q = hop+")?;
    race("five million random tuples", scratch)
}

fn race(name: &str, folder: &Path) -> Result {
    let copy = "COPY (FROM read_csv('views.tsv', header = false, delim = '\t', all_varchar = true)) TO 'views.parquet'";
    Job::new("duckdb", folder).with(["-c", copy]).output()?;
    let job =
        |file| Job::new(env!("CARGO_BIN_EXE_rpqc"), folder).with(["run", "spec.rpq", file, "-q", "--from", "none"]);
    let [text, parquet] = times([&job("views.tsv"), &job("views.parquet")])?;
    row(&[name, &Time::Took(text).to_string(), &Time::Took(parquet).to_string(), &figure(parquet / text)]);
    Ok(())
}
