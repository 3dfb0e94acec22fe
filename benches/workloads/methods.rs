//! rpqc against itself: method against method, vectors against single words, and a run against its floor.

use crate::Result;
use crate::measure::{Job, Time, figure, heading, row, times};
use crate::workload::{DEFAULT, Workload};
use rpqc::{Extensions, Limits, ReadOptions, Spec};
use std::io::{self, Read, Write};
use std::path::Path;
use std::{env, fs};

/// The flag with which this program runs as the floor.
pub const FLOOR: &str = "--floor";

pub fn compare(workloads: &[Workload]) -> Result {
    let methods = ["regular", "cases", "quick", DEFAULT, "datalog-3", "certain"];
    heading(&[
        "workload",
        "`-m regular`",
        "`-m cases`",
        "`-m quick`",
        "`-n 2`",
        "`-n 3`",
        "`-m certain`",
        "most memory",
    ]);
    for workload in workloads {
        let (mut cells, mut memory) = (vec![workload.name.clone()], 0.0_f64);
        for method in methods {
            if workload.count(method).is_none() {
                cells.push(String::new());
                continue;
            }
            let job = workload.run(method, &[])?;
            memory = memory.max(job.memory()?);
            cells.push(Time::Took(job.time()?).to_string());
        }
        cells.push(format!("{memory:.0} MB"));
        row(&cells);
    }
    Ok(())
}

pub fn kernel(workloads: &[Workload], scratch: &Path) -> Result {
    heading(&["workload", "rpqc", "with 64 lanes", "gain of the vectors", "floor", "rpqc against the floor"]);
    for workload in workloads {
        let (own, answers) = (workload.run(workload.main_method(), &[])?, scratch.join("answers.tsv"));
        let scalar = own.clone().with_lanes("64");
        let printed = scalar.output()?;
        workload.check("rpqc with 64 lanes", workload.main_method(), &printed)?;
        fs::write(&answers, printed)?;
        let floor =
            Job::new(env::current_exe()?, &workload.folder).with([FLOOR, "spec.rpq", "views.tsv"]).with([&answers]);
        let [own, scalar, floor] = times([&own, &scalar, &floor])?;
        let [took, scalar_took, floor_took] = [own, scalar, floor].map(|seconds| Time::Took(seconds).to_string());
        row(&[
            workload.name.clone(),
            took,
            scalar_took,
            format!("{}×", figure(scalar / own)),
            floor_took,
            format!("{}×", figure(own / floor)),
        ]);
    }
    Ok(())
}

/// Reads the table as rpqc does, and copies out answers that are already known.
pub fn floor(spec: &Path, table: &Path, answers: &Path) -> Result {
    let mut extensions = Extensions::new(&Spec::read(spec, &Limits::default())?);
    extensions.read(table, &ReadOptions::default())?;
    let (mut answers, mut piece) = (fs::File::open(answers)?, vec![0; 128 << 10]);
    // `io::copy` would leave the copying to the kernel, which skips it for /dev/null.
    while let length @ 1.. = answers.read(&mut piece)? {
        io::stdout().write_all(&piece[..length])?;
    }
    Ok(())
}
