//! Workloads of each kind that need nobody's data. Their expected answers come from the ascent engine, which shares no
//! evaluator with the runs that are timed; and for `certain`, from a run without the template and the clauses.

use crate::Result;
use crate::measure::Job;
use crate::shapes;
use crate::workload::{DEFAULT, digest, flags_of};
use itertools::Itertools;
use serde_json::json;
use std::fs;
use std::path::Path;

const INPUT: &str = ".decl v(x: symbol, name: symbol, y: symbol)\n.input v(filename=\"views.tsv\")
.decl V0, V1, V2, answer(x: symbol, y: symbol)\n.output answer
V0(x, y) :- v(x, \"V0\", y).\nV1(x, y) :- v(x, \"V1\", y).\nV2(x, y) :- v(x, \"V2\", y).\n";
const CLOSURE: &str = ".decl step(x: symbol, y: symbol)\nstep(x, y) :- v(x, _, y).
answer(x, y) :- step(x, y).\nanswer(x, z) :- answer(x, y), step(y, z).\n";
const SIBLINGS: &str = "answer(x, z) :- V0(x, y), V1(z, y).\nanswer(x, z) :- answer(x, y), V2(y, z).\n";
const CASES: &str = ".decl node(x: symbol)\nnode(x) :- v(x, _, _); v(_, _, x).
.decl from0, from1, to0, to1(x: symbol, y: symbol)
from0(x, x), from1(x, x), to0(x, x), to1(x, x) :- node(x).
from0(s, y), answer(s, y) :- from0(s, x), V0(x, y).\nfrom1(s, y), answer(s, y) :- from1(s, x), V1(x, y).
to0(y, t) :- to0(x, t), V0(y, x).\nto1(y, t) :- to1(x, t), V1(y, x).
answer(s, y) :- from0(s, x), from1(s, x), V2(x, y).\nanswer(y, t) :- to0(x, t), to1(x, t), V2(y, x).\n";

/// A name, the views, the query, a shape with its tuples, and Soufflé's rules.
type Kind = (&'static str, [&'static str; 3], &'static str, (&'static str, usize), &'static str);

const KINDS: [Kind; 5] = [
    ("linear-sparse", ["a", "a/a", "a+"], "a+", ("tree", 100_000), CLOSURE),
    ("linear-two-way", ["a", "b", "c"], "a/^b/c*", ("tree", 200_000), SIBLINGS),
    ("linear-large-cycle", ["a", "a/a", "a+"], "a+", ("giant", 4_000), CLOSURE),
    ("choices-sparse", ["a", "b", "a|b"], "a+|b+", ("giant", 20_000), CASES),
    ("choices-dense", ["a", "b", "a|b"], "a+|b+", ("clique", 10_000), CASES),
];

pub fn write_all(into: &Path) -> Result {
    for (name, views, query, (shape, size), rules) in KINDS {
        let folder = into.join(name);
        fs::create_dir(&folder)?;
        write(&folder, views, query, &shapes::tuples(shape, size, true, &mut fastrand::Rng::with_seed(1)))?;
        fs::write(folder.join("peer.dl"), format!("{INPUT}{rules}"))?;
        let mut expected = json!({});
        for method in [DEFAULT, "certain"].into_iter().chain((rules == CASES).then_some("cases")) {
            let apart =
                if method == "certain" { ["--limit=template=1", "--limit=clauses=1"] } else { ["--engine", "ascent"] };
            let answers = Job::rpqc("run", &folder).with(flags_of(method)).with(apart).output()?;
            expected[method] =
                json!({ "count": answers.iter().filter(|&&byte| byte == b'\n').count(), "sha256": digest(&answers) });
        }
        fs::write(folder.join("expected.json"), expected.to_string())?;
    }
    Ok(())
}

/// Writes `spec.rpq` and `views.tsv`.
pub fn write(folder: &Path, views: [&str; 3], query: &str, tuples: &[(usize, usize, usize)]) -> Result {
    let views = views.iter().enumerate().map(|(number, view)| format!("view V{number} = {view}\n")).join("");
    fs::write(folder.join("spec.rpq"), format!("{views}query Q = {query}\n"))?;
    let rows = tuples.iter().map(|(source, view, target)| format!("n{source}\tV{view}\tn{target}\n"));
    Ok(fs::write(folder.join("views.tsv"), rows.collect::<String>())?)
}
