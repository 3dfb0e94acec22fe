//! What the default program's further layers cost, against `cases` alone on the same engine.

use crate::Result;
use crate::measure::{Job, Time, figure, heading, row};
use crate::peers::duckdb;
use crate::workload::{Workload, can_run, medians, script};
use itertools::Itertools;
use rpqc::{Method, Target};
use std::fs;
use std::path::Path;

pub const WORKLOADS: [&str; 2] = ["flights-two-airlines", "flights-three-airlines"];

/// The server's process knows its own peak, if it runs on Linux and the user may read files. Shared buffers count too.
const SERVER_MEMORY: &str = r"SELECT substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\s*(\d+)');";

pub fn against_cases(workloads: &[Workload]) -> Result {
    let engines = [Target::Souffle, Target::Duckdb, Target::Postgres].into_iter().filter(|&target| can_run(target));
    let engines = engines.collect_vec();
    heading(&["workload", "engine", "default", "`cases`", "ratio", "the default's memory"]);
    for (workload, &target) in workloads.iter().cartesian_product(&engines) {
        let [default, cases] = [Method::Datalog, Method::Cases].map(|method| -> Result<_> {
            let export = workload.export(target, method, 1)?;
            workload.check(&script(export.path()).output()?, method, 1)?;
            Ok(export)
        });
        let (default, cases) = (default?, cases?);
        let [whole, part] = medians([&engine(target, default.path()), &engine(target, cases.path())])?;
        let memory = megabytes(target, default.path()).map_or("unknown".to_owned(), |size| format!("{size:.0} MB"));
        let [own, other] = [whole, part].map(|seconds| Time::Took(seconds).to_string());
        row(&[workload.name.as_str(), target.name(), &own, &other, &figure(whole / part), &memory]);
    }
    Ok(())
}

fn engine(target: Target, export: &Path) -> Job {
    match target {
        Target::Souffle => Job::new("souffle", export).with(["-j2", "-D-", "program.dl"]),
        Target::Duckdb => duckdb(export, "load.sql program.sql"),
        _ => Job::new("psql", export).with(["-XqAt", "--set=ON_ERROR_STOP=1", "-f", "load.sql", "-f", "program.sql"]),
    }
}

fn megabytes(target: Target, export: &Path) -> Result<f64> {
    if target != Target::Postgres {
        return engine(target, export).memory();
    }
    fs::write(export.join("memory.sql"), SERVER_MEMORY)?;
    let printed = String::from_utf8(engine(target, export).with(["-f", "memory.sql"]).output()?)?;
    Ok(printed.lines().last().unwrap_or_default().parse::<f64>()? * 1024.0 / 1e6)
}
