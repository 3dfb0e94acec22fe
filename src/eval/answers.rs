//! Answers in the order of their names, counted, listed or written.

use super::ends::AnswerNodes;
use super::reachability::{Scratch, Walker, rows_between};
use super::sort::sort_distinct;
use super::{Ends, Rows, Tuples};
use crate::automata::walk::Walk;
use crate::base::{Diagnostic, checkpoint};
use crate::data::cells::Cells;
use crate::data::nodes::Nodes;
use crate::data::write::RowWriter;
use crate::data::{Format, Written};
use std::collections::VecDeque;
use std::convert::Infallible;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

/// The sources that a thread takes at a time.
const BLOCK: usize = 512;

/// Distinct pairs of nodes, sorted by the bytes of the source and then of the target.
///
/// The answers of a linear program are not stored, as there may be billions. Each call works them out as it goes.
pub struct Answers<'a> {
    names: AnswerNodes<'a>,
    ranking: Ranking,
    supply: Supply,
}

/// Nodes in the order of their names.
struct Ranking {
    sorted: Vec<u32>,
    /// For each node that is in `sorted`, its position there.
    ranks: Vec<u32>,
}

enum Supply {
    /// Invariant: the sources are distinct, and in the order of their ranks.
    Stored(Rows),
    Walked(Box<Walker>),
}

impl Ranking {
    fn new(nodes: &Nodes, mut chosen: Vec<u32>) -> Self {
        nodes.sort(&mut chosen);
        let mut ranks = vec![0; nodes.len()];
        chosen.iter().zip(0..).for_each(|(&node, rank)| ranks[node as usize] = rank);
        Self { sorted: chosen, ranks }
    }

    fn of_all(nodes: &Nodes) -> Self {
        Self::new(nodes, (0..nodes.len() as u32).collect())
    }
}

impl<'a> Answers<'a> {
    /// No source may have two rows.
    pub(super) fn stored(names: AnswerNodes<'a>, mut rows: Rows) -> Self {
        let nodes = &*names.nodes;
        rows.retain(|row| !row.1.is_empty());
        // With this many answers, finding the nodes that occur costs more than sorting the others too.
        let ranking = if rows.iter().map(|row| row.1.len()).sum::<usize>() >= 4 * nodes.len() {
            Ranking::of_all(nodes)
        } else {
            let mut chosen: Vec<u32> = rows.iter().map(|row| row.0).collect();
            rows.iter().for_each(|(_, targets)| chosen.extend(targets));
            sort_distinct(&mut chosen, nodes.len());
            Ranking::new(nodes, chosen)
        };
        rows.sort_unstable_by_key(|row| ranking.ranks[row.0 as usize]);
        Self { names, ranking, supply: Supply::Stored(rows) }
    }

    pub(super) fn walked(names: AnswerNodes<'a>, walk: &Walk, tuples: Tuples, ends: Ends) -> Self {
        if let Some(rows) = rows_between(walk, tuples, ends) {
            return Self::stored(names, rows);
        }
        let (ranking, walker) = rayon::join(|| Ranking::of_all(&names.nodes), || Walker::new(walk, tuples));
        Self { names, ranking, supply: Supply::Walked(Box::new(walker)) }
    }

    /// What is allowed but probably not meant: a fixed end that is not in the data.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.names.warnings
    }

    /// The number of pairs.
    pub fn count(&self) -> u64 {
        let total = AtomicU64::new(0);
        self.on_all_threads(|block, scratch| {
            let mut count = 0;
            let Ok(()) = self.rows(block, scratch, |_, targets| {
                count += targets.len() as u64;
                Ok::<_, Infallible>(())
            });
            total.fetch_add(count, Relaxed);
            true
        });
        total.into_inner()
    }

    /// All the pairs, as source and target.
    pub fn pairs(&self) -> Vec<(&str, &str)> {
        self.iter().collect()
    }

    /// The pairs one by one, as source and target. They are worked out on this thread, a few hundred sources ahead.
    pub fn iter(&self) -> AnswerIter<'_> {
        AnswerIter { answers: self, blocks: 0..self.blocks(), ranks: VecDeque::new(), scratch: Scratch::default() }
    }

    /// Calls `each` with the source and the target of one pair after another, on this thread, and stores none.
    ///
    /// # Errors
    /// The first error of `each`, at which the work stops.
    pub fn try_for_each<'b, E>(&'b self, mut each: impl FnMut(&'b str, &'b str) -> Result<(), E>) -> Result<(), E> {
        let mut scratch = Scratch::default();
        (0..self.blocks()).try_for_each(|block| {
            self.rows(block, &mut scratch, |source, targets| {
                targets.iter().try_for_each(|&target| each(self.name(source), self.name(target)))
            })
        })
    }

    /// Writes a row for each pair, in large pieces, so `out` needs no buffer.
    ///
    /// # Errors
    /// The first error of `out`, at which the work stops.
    pub fn write(&self, format: Format, out: &mut (dyn Write + Send)) -> io::Result<Written> {
        let table = RowWriter::new(format, out);
        self.add_to(&table, &self.cells(format), None);
        table.finish()
    }

    pub(super) fn cells(&self, format: Format) -> Cells {
        Cells::new(format, &self.names.nodes, &self.ranking.sorted)
    }

    /// Appends the rows, with `middle` between each source and target. Returns false if the output has failed.
    pub(super) fn add_to(&self, table: &RowWriter, cells: &Cells, middle: Option<&str>) -> bool {
        let first = table.next_block();
        self.on_all_threads(|block, scratch| {
            let mut lines = table.block(first + block, cells, middle);
            self.rows(block, scratch, |source, targets| lines.rows(source, targets))
                .and_then(|()| lines.finish())
                .is_ok()
        });
        table.next_block() == first + self.blocks()
    }

    /// The same nodes with the answers of another walk. Invariant: `self` is from `walked`, with no end fixed.
    pub(super) fn with_walk(self, walk: &Walk, tuples: Tuples) -> Self {
        Self { supply: Supply::Walked(Box::new(Walker::new(walk, tuples))), ..self }
    }

    fn name(&self, rank: u32) -> &str {
        self.names.nodes.name(self.ranking.sorted[rank as usize])
    }

    fn blocks(&self) -> usize {
        match &self.supply {
            Supply::Stored(rows) => rows.len().div_ceil(BLOCK),
            Supply::Walked(_) => self.ranking.sorted.len().div_ceil(BLOCK),
        }
    }

    /// Hands out the blocks in order. A thread stops when `work` returns false.
    fn on_all_threads(&self, work: impl Fn(usize, &mut Scratch) -> bool + Sync) {
        let next = AtomicUsize::new(0);
        let take_blocks = || {
            let mut scratch = Scratch::default();
            while Some(next.fetch_add(1, Relaxed))
                .is_some_and(|block| block < self.blocks() && work(block, &mut scratch))
            {}
        };
        rayon::in_place_scope(|scope| {
            (1..rayon::current_num_threads().min(self.blocks())).for_each(|_| scope.spawn(|_| take_blocks()));
            take_blocks();
        });
    }

    /// Calls `each` with the ranks of each source of the block and of its targets.
    fn rows<E>(
        &self,
        block: usize,
        scratch: &mut Scratch,
        mut each: impl FnMut(u32, &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        checkpoint();
        let Ranking { sorted, ranks } = &self.ranking;
        match &self.supply {
            Supply::Stored(rows) => {
                let mut ranked = Vec::new();
                rows.iter().skip(block * BLOCK).take(BLOCK).try_for_each(|(source, targets)| {
                    ranked.clear();
                    ranked.extend(targets.iter().map(|&target| ranks[target as usize]));
                    sort_distinct(&mut ranked, sorted.len());
                    each(ranks[*source as usize], &ranked)
                })
            }
            Supply::Walked(walker) => {
                let sources = &sorted[block * BLOCK..sorted.len().min((block + 1) * BLOCK)];
                walker
                    .rows(sources, ranks, scratch, |position, targets| each((block * BLOCK + position) as u32, targets))
            }
        }
    }
}

/// The iterator of [`Answers::iter`].
pub struct AnswerIter<'a> {
    answers: &'a Answers<'a>,
    blocks: Range<usize>,
    /// What is left of the last block.
    ranks: VecDeque<(u32, u32)>,
    scratch: Scratch,
}

impl<'a> Iterator for AnswerIter<'a> {
    type Item = (&'a str, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        while self.ranks.is_empty() {
            let Ok(()) = self.answers.rows(self.blocks.next()?, &mut self.scratch, |source, targets| {
                self.ranks.extend(targets.iter().map(|&target| (source, target)));
                Ok::<_, Infallible>(())
            });
        }
        self.ranks.pop_front().map(|(source, target)| (self.answers.name(source), self.answers.name(target)))
    }
}

impl<'a> IntoIterator for &'a Answers<'_> {
    type Item = (&'a str, &'a str);
    type IntoIter = AnswerIter<'a>;

    fn into_iter(self) -> AnswerIter<'a> {
        self.iter()
    }
}

impl std::fmt::Debug for AnswerIter<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("AnswerIter").finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Answers<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Answers").finish_non_exhaustive()
    }
}
