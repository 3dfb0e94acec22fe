//! Hidden choices: each method against Soufflé, the stages of a run, single sources, and graphs of many shapes.

use crate::measure::{Job, Time, figure, heading, is_installed, row, times};
use crate::peers::souffle_job;
use crate::shapes::{self, SHAPES, SPECS};
use crate::workload::{DEFAULT, Workload, flags_of};
use crate::{Result, generated};
use itertools::{Itertools, iproduct};
use rpqc::{Extensions, Format, Method, Progress, ReadOptions, Watch};
use std::path::Path;
use std::sync::Mutex;
use std::time::Instant;
use std::{fs, io};

const SOURCES: usize = 100;
const STAGE_RUNS: usize = 11;
const SHAPE_TUPLES: usize = 5_000;
/// A run on a shape is stopped after so many seconds.
const PATIENCE: f64 = 10.0;

fn with_cases(workloads: &[Workload]) -> impl Iterator<Item = &Workload> {
    workloads.iter().filter(|workload| workload.count("cases").is_some())
}

pub fn against_souffle(workloads: &[Workload], scratch: &Path) -> Result {
    if !is_installed("souffle") {
        println!("SKIPPED: Soufflé is not installed.");
        return Ok(());
    }
    heading(&["workload", "Soufflé, `cases`", "`-m cases`", "`-n 2`", "`-m certain`"]);
    for workload in with_cases(workloads) {
        let peer = souffle_job(workload, scratch, false)?;
        let [cases, main, certain] =
            ["cases", workload.main_method(), "certain"].map(|method| workload.run(method, &[]));
        let [peer, own @ ..] = times([&peer, &cases?, &main?, &certain?])?;
        let mut cells = own.map(|own| format!("{} ({}×)", Time::Took(own), figure(peer / own)));
        if workload.main_method() != DEFAULT {
            cells[1].clear();
        }
        row(&[&[workload.name.clone(), Time::Took(peer).to_string()][..], &cells].concat());
    }
    Ok(())
}

/// Through the library, whose reports of progress mark where each stage begins. The last stage includes the merging of
/// what all have found.
pub fn stages(workloads: &[Workload]) -> Result {
    const STAGES: [&str; 8] = [
        "reading",
        "indexing",
        "from the sources",
        "from the targets",
        "from both ends",
        "with two pebbles",
        "with the solver",
        "writing",
    ];
    heading(&[&["workload"][..], &STAGES].concat());
    for workload in with_cases(workloads) {
        let (problem, marks) = (workload.problem()?, Mutex::new(Vec::new()));
        let mark = |stage: &'static str| marks.lock().expect("nothing panics").push((stage, Instant::now()));
        let report = |progress: Progress| {
            if progress.done == 0 {
                mark(progress.stage);
            }
        };
        for _ in 0..STAGE_RUNS {
            mark("reading");
            let (mut extensions, mut watch) = (Extensions::new(problem.spec()), Watch::default());
            extensions.read(workload.folder.join("views.tsv"), &ReadOptions::default())?;
            mark("indexing");
            watch.progress = Some(&report);
            let answers = problem.run_watched(&extensions, &Method::Certain.into(), watch)?.proved;
            mark("writing");
            answers.write(Format::Tsv, &mut io::sink())?;
            mark("done");
        }
        let marks = marks.into_inner()?;
        let spans = marks.iter().tuple_windows().map(|(this, next)| (this.0, (next.1 - this.1).as_secs_f64()));
        let spans = spans.filter(|span| span.0 != "done").into_grouping_map().sum();
        let share = |stage| spans.get(stage).map(|own| format!("{:.0}%", 100.0 * own / spans.values().sum::<f64>()));
        row(&[&[workload.name.clone()][..], &STAGES.map(|stage| share(stage).unwrap_or_default())].concat());
    }
    Ok(())
}

/// Each source is timed once with each method, against `-m regular` from the same source.
pub fn sources(workloads: &[Workload]) -> Result {
    heading(&["workload", "`-m regular`", "`-n 2`, median", "at worst", "`-m certain`, median", "at worst"]);
    for workload in with_cases(workloads) {
        let table = fs::read_to_string(workload.folder.join("views.tsv"))?;
        let names = table.lines().filter_map(|line| line.split('\t').next()).sorted_unstable().dedup().collect_vec();
        let (mut regular, mut ratios) = (Vec::new(), [Vec::new(), Vec::new()]);
        for source in (0..SOURCES).map(|index| names[index * names.len() / SOURCES]) {
            let job = |method| Job::rpqc("run", &workload.folder).with(flags_of(method)).with(["--from", source]);
            // The quicker of two runs, as one stall of the machine would otherwise be the worst case.
            let time = |method| Result::<f64>::Ok(job(method).once()?.min(job(method).once()?));
            let base = time("regular")?;
            regular.push(base);
            for (method, ratios) in [workload.main_method(), "certain"].into_iter().zip(&mut ratios) {
                ratios.push(time(method)? / base);
            }
        }
        regular.sort_by(f64::total_cmp);
        let mut cells = vec![workload.name.clone(), Time::Took(regular[SOURCES / 2]).to_string()];
        for (method, mut ratios) in [DEFAULT, "certain"].into_iter().zip(ratios) {
            ratios.sort_by(f64::total_cmp);
            let cell =
                |at: usize| workload.count(method).map(|_| format!("{}×", figure(ratios[at]))).unwrap_or_default();
            cells.extend([SOURCES / 2, SOURCES - 1].map(cell));
        }
        row(&cells);
    }
    Ok(())
}

/// The slowest of the default and `-m certain`, on tuples that all hide a choice and on mixed ones, timed once.
pub fn shapes(scratch: &Path) -> Result {
    heading(&[&["hidden"][..], &SHAPES].concat());
    for (hidden, views, query) in SPECS {
        let mut cells = vec![hidden.to_owned()];
        for shape in SHAPES {
            let mut slowest = Time::Took(0.0);
            for (mixed, method) in iproduct!([false, true], [DEFAULT, "certain"]) {
                let tuples = shapes::tuples(shape, SHAPE_TUPLES, mixed, &mut fastrand::Rng::with_seed(1));
                generated::write(scratch, views, query, &tuples)?;
                let time =
                    Job::rpqc("run", scratch).with(flags_of(method)).with(["--count"]).output_within(PATIENCE)?.1;
                slowest = if time.seconds() > slowest.seconds() { time } else { slowest };
            }
            cells.push(slowest.to_string());
        }
        row(&cells);
    }
    Ok(())
}
