//! Work that would never end does once it is cancelled, and leaves nothing wrong behind.

use itertools::Itertools;
use rpqc::{Cancellation, Engine, Error, Extensions, Limit, Limits, Method, Options, ReadOptions, Spec};
use std::time::Duration;
use std::{io, thread};

#[track_caller]
fn is_stopped<T: Send>(work: impl FnOnce() -> rpqc::Result<T> + Send) {
    let (cancellation, (begun, has_begun)) = (Cancellation::new(), std::sync::mpsc::channel());
    let other = cancellation.clone();
    thread::spawn(move || {
        has_begun.recv().unwrap();
        thread::sleep(Duration::from_millis(50));
        other.cancel();
    });
    let outcome = cancellation.run(move || {
        begun.send(()).unwrap();
        work()
    });
    assert!(matches!(outcome, Err(Error::Cancelled)), "{:?}", outcome.err());
}

fn unlimited(text: &str) -> Spec {
    Spec::parse_within("s.rpq", text, &Limit::all().map(|limit| (limit, u64::MAX)).collect::<Limits>()).unwrap()
}

/// Counts the bytes that it has given.
struct EndlessRows(usize);

impl io::Read for EndlessRows {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        buffer.iter_mut().zip(self.0..).for_each(|(byte, at)| *byte = b"1,V,2\n"[at % 6]);
        self.0 += buffer.len();
        Ok(buffer.len())
    }
}

#[test]
fn reading_compiling_and_listing_stop() {
    let spec = unlimited("view V = a  query Q = a+");
    is_stopped(|| Extensions::new(&spec).read_from("rows", EndlessRows(0), &ReadOptions::default()));
    let huge = unlimited("view V = a  view W = b  view E = a|b  query Q = _*/a/_{30}").problem(None).unwrap();
    is_stopped(|| huge.template().map(|template| template.size()));

    let (problem, mut ring) = (spec.problem(None).unwrap(), Extensions::new(&spec));
    ring.view_mut("V").unwrap().extend((0..300_000).map(|node| (node.to_string(), ((node + 1) % 300_000).to_string())));
    let answers = problem.run(&ring, &Options::default()).unwrap();
    is_stopped(|| Ok(answers.write(rpqc::Format::Tsv, &mut io::sink()).is_ok()));
    let mut on_ascent = Options::default();
    on_ascent.engine = Engine::Ascent;
    is_stopped(|| problem.run(&ring, &on_ascent));
}

/// Fourteen mutual neighbours cannot have thirteen colours, which no solver shows in any short time.
#[test]
fn the_solver_stops_and_the_problem_still_answers() {
    let colours = || (0..13).map(|colour| format!("c{colour}"));
    let clash = colours().map(|colour| format!("{colour}/next/^{colour}")).join("|");
    let spec = unlimited(&format!(
        "view colour = {}  view next = n  view open = o  query Q = o/({})/^o",
        colours().join("|"),
        clash.replace("next", "n")
    ));
    let (problem, mut party) = (spec.problem(None).unwrap(), Extensions::new(&spec));
    party
        .try_extend((0..14).flat_map(|guest| {
            [("hall".into(), "open", format!("g{guest}")), (format!("g{guest}"), "colour", format!("n{guest}"))]
        }))
        .unwrap();
    let mut small = party.clone();
    party
        .view_mut("next")
        .unwrap()
        .extend((0..14).array_combinations().map(|[one, other]| (format!("n{one}"), format!("n{other}"))));
    is_stopped(|| problem.run(&party, &Method::Certain.into()));
    is_stopped(|| problem.explain(&party, "hall", "hall"));
    small.insert("n0", "next", "n0").unwrap();
    assert_eq!(problem.run(&small, &Method::Certain.into()).unwrap().pairs(), [("hall", "hall")]);
}
