//! The answers of every method and engine, against the definitions and against each other.

mod commands;
mod definitions;
mod engines;
mod explanations;
mod pebbles;
mod reduction;

use crate::support::random::{self, Graph, Pairs};
use rpqc::{Method, Options, Problem};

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

/// Views under which walks that repeat a label are certain on a graph that cannot be coloured. Here more pebbles find
/// more.
fn tangled_spec() -> random::Spec {
    random::Spec::of(&["a|b", "a|b|c", "a", "b"], "(a|b|c)*/(a/a|b/b|c/c)/(a|b|c)*")
}

/// Tuples of [`tangled_spec`] that mostly hide a choice and only lead to higher nodes, so no loop gives the game away.
fn tangle(rng: &mut fastrand::Rng, nodes: usize, tuples: usize) -> Graph {
    let mut tuple = || {
        let source = rng.usize(..nodes - 1);
        let view = ["V0", "V0", "V0", "V0", "V0", "V1", "V1", "V2", "V3"][rng.usize(..9)];
        (source, view.to_owned(), rng.usize(source + 1..nodes.min(source + 4)))
    };
    let mut graph = Graph((0..tuples).map(|_| tuple()).collect());
    // A way back makes cycles, odd or even.
    graph.0.extend((0..rng.usize(..3)).map(|_| (rng.usize(nodes / 2..nodes), format!("V{}", rng.usize(..2)), rng.usize(..nodes / 2))));
    graph
}
