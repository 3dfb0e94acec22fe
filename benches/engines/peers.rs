//! Each printed program against the one that was written by hand for the same engine.

use crate::Result;
use crate::measure::{Job, Time, figure, heading, row};
use crate::workload::{Workload, can_run, medians, script};
use itertools::Itertools;
use rpqc::Target;
use std::path::Path;
use tempfile::TempDir;

pub fn race(workloads: &[Workload]) -> Result {
    let engines = [(Target::Souffle, "peer.dl"), (Target::Duckdb, "peer.sql")];
    let engines = engines.into_iter().filter(|engine| can_run(engine.0)).collect_vec();
    heading(&["workload", "engine", "printed", "peer", "ratio"]);
    for (workload, &(target, file)) in workloads.iter().cartesian_product(&engines) {
        if !workload.folder.join(file).exists() {
            continue;
        }
        let (method, output) = (workload.peers_method(), TempDir::new()?);
        let export = workload.export(target, method, 1)?;
        workload.check(&script(export.path()).output()?, method, 1)?;
        let [printed, peer] = match target {
            Target::Souffle => [(export.path(), "program.dl"), (&workload.folder, file)]
                .map(|(folder, file)| Job::new("souffle", folder).with(["-j2", file, "-D"]).with([output.path()])),
            _ => [duckdb(export.path(), "load.sql program.sql"), duckdb(&workload.folder, file)],
        };
        let [printed, peer] = medians([&printed, &peer])?;
        let [own, other] = [printed, peer].map(|seconds| Time::Took(seconds).to_string());
        row(&[workload.name.as_str(), target.name(), &own, &other, &figure(printed / peer)]);
    }
    Ok(())
}

pub fn duckdb(folder: &Path, files: &str) -> Job {
    Job::new("sh", folder).with(["-c", &format!("cat {files} | duckdb -init /dev/null -bail")])
}
