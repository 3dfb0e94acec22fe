//! Answers from extensions: reachability for linear programs, bounds where tuples hide choices, and ascent.

mod answers;
mod ascent;
mod bounds;
mod cases;
mod conjunctive;
mod databases;
pub(crate) mod ends;
mod lanes;
mod pebbles;
mod propagation;
mod reachability;
mod run;
pub(crate) mod sat;
mod sort;
mod visible;
mod watch;

pub use answers::{AnswerIter, Answers};
pub(crate) use reachability::walk_answers;
pub use run::Bounds;
pub(crate) use run::{answers_on, run_label_walks, run_plans, run_program};
pub use visible::Materialized;
pub(crate) use visible::eval;
pub use watch::{Progress, Watch};

use crate::template::Effects;

/// A source and a target.
pub(crate) type Pair = [u32; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Tuple {
    pub tail: u32,
    pub head: u32,
    pub view: usize,
}

/// What a stage made of some pairs. The rest are no answers.
#[derive(Default)]
struct Verdicts {
    proved: Vec<Pair>,
    open: Vec<Pair>,
}

impl Verdicts {
    fn open(pairs: Vec<Pair>) -> Self {
        Self { proved: Vec::new(), open: pairs }
    }

    /// Gives the open pairs to another stage.
    fn then(mut self, stage: impl FnOnce(Vec<Pair>) -> Self) -> Self {
        let later = stage(self.open);
        self.proved.extend(later.proved);
        Self { proved: self.proved, open: later.open }
    }
}

impl std::iter::Sum for Verdicts {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |mut all, part| {
            all.proved.extend(part.proved);
            all.open.extend(part.open);
            all
        })
    }
}

/// The tuples that some run between the pair's ends can use, sorted.
pub(crate) fn relevant_tuples(effects: &Effects, tuples: Tuples, pair: Pair) -> Vec<Tuple> {
    let (relevance, graph) = (databases::Relevance::new(effects), bounds::step_graph(effects, tuples));
    relevance.on(&graph)(&[pair]).into_iter().map(|entry| entry.0).collect()
}

/// Extensions without their names.
#[derive(Clone, Copy)]
pub(crate) struct Tuples<'a> {
    /// The nodes are the numbers below this.
    pub nodes: usize,
    /// For each view, its pairs, in any order and perhaps repeated.
    pub views: &'a [Vec<(u32, u32)>],
}

/// The source and the target, where they are fixed.
pub(crate) type Ends = [Option<u32>; 2];

/// Pairs of nodes, as first nodes that each have a list of second ones. Nothing is sorted.
pub(crate) type Rows = Vec<(u32, Vec<u32>)>;

fn rows_of(mut pairs: Vec<(u32, u32)>) -> Rows {
    pairs.sort_unstable();
    pairs
        .chunk_by(|one, other| one.0 == other.0)
        .map(|row| (row[0].0, row.iter().map(|pair| pair.1).collect()))
        .collect()
}

fn pairs_of(rows: &Rows) -> impl Iterator<Item = (u32, u32)> {
    rows.iter().flat_map(|(first, seconds)| seconds.iter().map(|&second| (*first, second)))
}
