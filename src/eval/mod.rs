//! Answers from extensions: the bit-parallel kernel, the bracket around the certain answers, and ascent.

mod answers;
mod ascent;
pub(crate) mod bracket;
mod conjunctive;
mod lanes;
mod linear;
pub(crate) mod place;
mod run;
mod sort;
mod visible;
mod watch;

pub use answers::Answers;
pub(crate) use linear::walk_answers;
pub use run::Bracket;
pub use visible::Materialized;
pub use watch::{Progress, Watch};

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
