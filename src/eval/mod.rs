//! Answers from extensions: reachability for linear programs, bounds where tuples hide choices, and ascent.

mod answers;
#[cfg(feature = "arrow")]
mod arrow;
mod ascent;
mod bounds;
mod cases;
mod conjunctive;
mod databases;
pub(crate) mod ends;
mod lanes;
#[cfg(feature = "parquet")]
mod parquet;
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
pub(crate) use visible::{eval, walk_on};
pub use watch::{Progress, Watch};

use crate::base::End;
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

/// Finds the tuples that some run between a pair's ends can use.
pub(crate) struct RelevantTuples(databases::Relevance, propagation::EdgeGroups);

impl RelevantTuples {
    pub fn new(effects: &Effects, tuples: Tuples) -> Self {
        Self(databases::Relevance::new(effects), bounds::step_graph(effects, tuples))
    }

    /// Sorted.
    pub fn of(&self, pair: Pair) -> Vec<Tuple> {
        self.0.on(&self.1)(&[pair]).into_iter().map(|entry| entry.0).collect()
    }
}

/// Extensions without their names.
#[derive(Clone, Copy)]
pub(crate) struct Tuples<'a> {
    /// The nodes are the numbers below this.
    pub nodes: usize,
    /// For each view, its pairs, in any order and perhaps repeated.
    pub views: &'a [Vec<(u32, u32)>],
}

/// The sources and the targets, where they are fixed. Each list is sorted and distinct.
pub(crate) type Ends<'a> = [Option<&'a [u32]>; 2];

/// The end that is fixed to the fewest nodes.
fn near_end(ends: Ends) -> Option<End> {
    End::BOTH
        .into_iter()
        .filter_map(|end| Some((ends[end as usize]?.len(), end)))
        .min_by_key(|own| own.0)
        .map(|own| own.1)
}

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
