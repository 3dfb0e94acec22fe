//! The answers of every method and engine, against the definitions and against each other.

mod automaton;
mod clauses;
mod commands;
mod definitions;
mod engines;
mod explanations;
mod justifications;
mod lists;
mod pebbles;
mod reduction;
mod shapes;

use crate::support::random::{self, Graph, Pairs};
use itertools::Itertools;
use rpqc::{Limit, Limits, Method, Options, Problem};

fn options(method: Method, variables: usize) -> Options {
    let mut options = Options::from(method);
    options.variables = variables;
    options
}

fn changed(options: &Options, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = options.clone();
    change(&mut options);
    options
}

#[track_caller]
fn answers(problem: &Problem, tuples: &Graph, options: &Options) -> Pairs {
    let extensions = tuples.extensions(problem.spec());
    let answers = problem.run(&extensions, options).unwrap();
    let pairs = answers.pairs();
    assert!(pairs.is_sorted_by(|one, other| one < other), "the answers are unsorted or repeated");
    assert_eq!(answers.count(), pairs.len() as u64);
    random::numbered(pairs)
}

/// A problem with no room for these things, so that a run must do without the stages that need them.
fn without(spec: &random::Spec, lacking: &[Limit]) -> Problem {
    let limits = lacking.iter().fold(Limits::default(), |limits, &limit| limits.with(limit, 1));
    rpqc::Spec::parse_within("cramped.rpq", &spec.to_string(), &limits).unwrap().problem(None).unwrap()
}

/// Views under which walks that repeat a label are certain on a graph that cannot be coloured. Here more pebbles find
/// more.
fn tangled_spec() -> random::Spec {
    random::Spec::of(&["a|b", "a|b|c", "a", "b"], "(a|b|c)*/(a/a|b/b|c/c)/(a|b|c)*")
}

/// Tuples of [`tangled_spec`]. Random ones seldom tell the methods apart, so these start from a shape that does.
fn tangle(rng: &mut fastrand::Rng) -> Graph {
    let mut tuples = match rng.u8(..4) {
        // Neither end alone knows enough for (0, 4).
        0 => vec![(0, 3, 1), (0, 0, 2), (1, 0, 3), (2, 3, 4), (2, 0, 3), (3, 0, 4)],
        // An odd cycle takes three pebbles.
        1 => (0..5).map(|node| (node, 0, (node + 1) % 5)).collect(),
        // Four mutual neighbours take four.
        2 => (0..4).permutations(2).map(|pair| (pair[0], 1, pair[1])).collect(),
        _ => (0..4).map(|node| (node, rng.usize(..4), node + 1)).collect(),
    };
    for _ in 0..rng.usize(..3) {
        let source = rng.usize(..5);
        tuples.push((source, rng.usize(..4), (source + rng.usize(1..5)) % 5));
    }
    Graph(tuples.into_iter().map(|(source, view, target)| (source, format!("V{view}"), target)).collect())
}
