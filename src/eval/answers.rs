//! Answers in the order of their names, counted, listed or written.

use super::ends::AnswerNodes;
use super::reachability::{FEW_ORIGINS, Scratch, Start, Walker, rows_between};
use super::sort::sort_distinct;
use super::{Ends, Rows, Tuples, near_end};
use crate::automata::walk::Walk;
use crate::base::{Diagnostic, End, checkpoint};
use crate::data::cells::Cells;
use crate::data::kept::KeptIndexes;
use crate::data::nodes::Nodes;
use crate::data::write::RowWriter;
use crate::data::{Format, Written};
use itertools::Itertools;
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
/// Those of a [`QuerySet`](crate::QuerySet) are rows of source, query and target, sorted in that order. [`rows`](Self::rows)
/// and [`write`](Self::write) give all three, and whatever gives pairs leaves the query out.
///
/// The answers of a linear program are not stored, as there may be billions. Each call works them out as it goes.
pub struct Answers<'a> {
    names: AnswerNodes<'a>,
    ranking: Ranking,
    supply: Supply,
    /// The names of the queries that may have answers, sorted, if the rows have a column for them.
    pub(super) queries: Option<Vec<String>>,
}

/// Nodes in the order of their names.
struct Ranking {
    sorted: Vec<u32>,
    /// For each node that is in `sorted`, its position there.
    ranks: Vec<u32>,
}

enum Supply {
    /// Invariant: the pairs of a source and a query are distinct, and in the order of the sources' ranks and the queries.
    Stored(Vec<(Start, Vec<u32>)>),
    Walked {
        walker: Box<Walker>,
        /// The ranks of the sources and of the targets, sorted, unless they are all the nodes.
        ends: [Option<Vec<u32>>; 2],
    },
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
    /// The rows of each query. In one query's, no source may have two.
    pub(super) fn stored(names: AnswerNodes<'a>, rows: Vec<Rows>) -> Self {
        let nodes = &*names.nodes;
        let rows = rows
            .into_iter()
            .zip(0..)
            .flat_map(|(rows, query)| rows.into_iter().map(move |row| ((row.0, query), row.1)));
        let mut rows: Vec<(Start, Vec<u32>)> = rows.filter(|row| !row.1.is_empty()).collect();
        // With this many answers, finding the nodes that occur costs more than sorting the others too.
        let ranking = if rows.iter().map(|row| row.1.len()).sum::<usize>() >= 4 * nodes.len() {
            Ranking::of_all(nodes)
        } else {
            let mut chosen: Vec<u32> = rows.iter().map(|row| row.0.0).collect();
            rows.iter().for_each(|(_, targets)| chosen.extend(targets));
            sort_distinct(&mut chosen, nodes.len());
            Ranking::new(nodes, chosen)
        };
        rows.sort_unstable_by_key(|&((source, query), _)| (ranking.ranks[source as usize], query));
        Self { names, ranking, supply: Supply::Stored(rows), queries: None }
    }

    /// With a walk for each query.
    pub(super) fn walked(
        names: AnswerNodes<'a>,
        walks: &[Walk],
        tuples: Tuples,
        ends: Ends,
        kept: Option<&KeptIndexes>,
    ) -> Self {
        // Rows from the targets must be stored to be sorted, which pays unless those are a good share of the nodes.
        let is_narrow = |near: End| {
            let origins = ends[near as usize].map_or(0, <[u32]>::len);
            origins <= FEW_ORIGINS || near == End::Target && 4 * origins < ends[0].map_or(tuples.nodes, <[u32]>::len)
        };
        if near_end(ends).is_some_and(is_narrow) {
            return Self::stored(
                names,
                walks.iter().filter_map(|walk| rows_between(walk, tuples, ends, kept)).collect(),
            );
        }
        let (ranking, walker) = rayon::join(|| Ranking::of_all(&names.nodes), || Walker::of_several(walks, tuples));
        let ranked = |nodes: &[u32]| nodes.iter().map(|&node| ranking.ranks[node as usize]).sorted_unstable().collect();
        let supply = Supply::Walked { walker: Box::new(walker), ends: ends.map(|nodes| nodes.map(ranked)) };
        Self { names, ranking, supply, queries: None }
    }

    /// Adds warnings on the queries.
    pub(super) fn warned(mut self, warnings: Vec<Diagnostic>) -> Self {
        self.names.warnings.splice(..0, warnings);
        self
    }

    /// Gives the rows a column with the name of their query.
    pub(crate) fn of_queries(self, queries: Option<Vec<String>>) -> Self {
        Self { queries, ..self }
    }

    /// Whether the rows have a query between the source and the target.
    pub fn has_queries(&self) -> bool {
        self.queries.is_some()
    }

    /// What is allowed but probably not meant: a fixed end that is not in the data, or a label that is not in the graph.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.names.warnings
    }

    /// The number of rows.
    pub fn count(&self) -> u64 {
        let total = AtomicU64::new(0);
        self.on_all_threads(|block, scratch| {
            let mut count = 0;
            let Ok(()) = self.block(block, scratch, |_, _, targets| {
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

    /// As [`iter`](Self::iter), with each row's query between the source and the target, if the rows have one.
    pub fn rows(&self) -> impl Iterator<Item = (&str, Option<&str>, &str)> {
        let mut iter = self.iter();
        std::iter::from_fn(move || iter.next_ranks()).map(|[source, query, target]| {
            (self.name(source), self.queries.as_ref().map(|names| &*names[query as usize]), self.name(target))
        })
    }

    /// Calls `each` with the source and the target of one pair after another, on this thread, and stores none.
    ///
    /// # Errors
    /// The first error of `each`, at which the work stops.
    pub fn try_for_each<'b, E>(&'b self, mut each: impl FnMut(&'b str, &'b str) -> Result<(), E>) -> Result<(), E> {
        let mut scratch = Scratch::default();
        (0..self.blocks()).try_for_each(|block| {
            self.block(block, &mut scratch, |source, _, targets| {
                targets.iter().try_for_each(|&target| each(self.name(source), self.name(target)))
            })
        })
    }

    /// Writes a row for each pair, in large pieces, so `out` needs no buffer.
    ///
    /// # Errors
    /// The first error of `out`, at which the work stops.
    pub fn write(&self, format: Format, out: &mut (dyn Write + Send)) -> io::Result<Written> {
        #[cfg(feature = "parquet")]
        if format == Format::Parquet {
            let mut file = super::parquet::ParquetFile::new(out, self, self.queries.as_ref().map(|_| "query"))?;
            return file.add(self, self.queries.as_deref().unwrap_or_default()).and_then(|()| file.finish());
        }
        let table = RowWriter::new(format, out);
        let middles =
            self.queries.as_ref().map_or(vec![None], |names| names.iter().map(|name| Some(&**name)).collect());
        self.add_to(&table, &self.cells(Some(format)), &middles);
        table.finish()
    }

    pub(super) fn cells(&self, format: Option<Format>) -> Cells {
        Cells::new(format, &self.names.nodes, &self.ranking.sorted)
    }

    /// Appends the rows, with each query's middle cell between its sources and targets. Returns false if the output has failed.
    pub(super) fn add_to(&self, table: &RowWriter, cells: &Cells, middles: &[Option<&str>]) -> bool {
        let (first, middles) = (table.next_block(), middles.iter().map(|&name| table.middle(name)).collect::<Vec<_>>());
        self.on_all_threads(|block, scratch| {
            let mut lines = table.block(first + block, cells);
            self.block(block, scratch, |source, query, targets| lines.rows(source, &middles[query as usize], targets))
                .and_then(|()| lines.finish())
                .is_ok()
        });
        table.next_block() == first + self.blocks()
    }

    /// The same nodes with the answers of another walk. Invariant: `self` is from `walked`, with no end fixed.
    pub(super) fn with_walk(self, walk: &Walk, tuples: Tuples) -> Self {
        Self { supply: Supply::Walked { walker: Box::new(Walker::new(walk, tuples)), ends: [None, None] }, ..self }
    }

    fn name(&self, rank: u32) -> &str {
        self.names.nodes.name(self.ranking.sorted[rank as usize])
    }

    /// If the nodes all came from columns of integers, each rank's number.
    #[cfg(feature = "arrow")]
    pub(crate) fn integers(&self) -> Option<Vec<i64>> {
        let number = |rank| {
            self.name(rank).parse().ok().filter(|&number: &i64| itoa::Buffer::new().format(number) == self.name(rank))
        };
        self.names.nodes.are_integers().then(|| (0..self.ranking.sorted.len() as u32).map(number).collect())?
    }

    pub(super) fn blocks(&self) -> usize {
        match &self.supply {
            Supply::Stored(rows) => rows.len().div_ceil(BLOCK),
            Supply::Walked { ends, .. } => ends[0].as_ref().unwrap_or(&self.ranking.sorted).len().div_ceil(BLOCK),
        }
    }

    /// Hands out the blocks in order. A thread stops when `work` returns false.
    pub(super) fn on_all_threads(&self, work: impl Fn(usize, &mut Scratch) -> bool + Sync) {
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

    /// Calls `each` with the rank of each source of the block, the number of a query, and the ranks of their targets.
    pub(super) fn block<E>(
        &self,
        block: usize,
        scratch: &mut Scratch,
        mut each: impl FnMut(u32, u32, &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        checkpoint();
        let Ranking { sorted, ranks } = &self.ranking;
        match &self.supply {
            Supply::Stored(rows) => {
                let mut ranked = Vec::new();
                rows.iter().skip(block * BLOCK).take(BLOCK).try_for_each(|((source, query), targets)| {
                    ranked.clear();
                    ranked.extend(targets.iter().map(|&target| ranks[target as usize]));
                    sort_distinct(&mut ranked, sorted.len());
                    each(ranks[*source as usize], *query, &ranked)
                })
            }
            Supply::Walked { walker, ends: [sources, wanted] } => {
                let rank = |position: usize| sources.as_ref().map_or(position as u32, |sources| sources[position]);
                let positions = block * BLOCK..sources.as_ref().unwrap_or(sorted).len().min((block + 1) * BLOCK);
                let (walks, mut kept) = (walker.walks(), Vec::new());
                let nodes = positions.map(|position| sorted[rank(position) as usize]);
                let starts: Vec<_> =
                    nodes.flat_map(|source| (0..walks as u32).map(move |walk| (source, walk))).collect();
                walker.rows(&starts, ranks, scratch, |position, targets| {
                    let source = rank(block * BLOCK + if walks == 1 { position } else { position / walks });
                    let Some(wanted) = wanted else { return each(source, starts[position].1, targets) };
                    kept.clear();
                    kept.extend(targets.iter().filter(|target| wanted.binary_search(target).is_ok()));
                    each(source, starts[position].1, &kept)
                })
            }
        }
    }
}

/// The iterator of [`Answers::iter`].
pub struct AnswerIter<'a> {
    answers: &'a Answers<'a>,
    blocks: Range<usize>,
    /// What is left of the last block.
    ranks: VecDeque<[u32; 3]>,
    scratch: Scratch,
}

impl AnswerIter<'_> {
    fn next_ranks(&mut self) -> Option<[u32; 3]> {
        while self.ranks.is_empty() {
            let Ok(()) = self.answers.block(self.blocks.next()?, &mut self.scratch, |source, query, targets| {
                self.ranks.extend(targets.iter().map(|&target| [source, query, target]));
                Ok::<_, Infallible>(())
            });
        }
        self.ranks.pop_front()
    }
}

impl<'a> Iterator for AnswerIter<'a> {
    type Item = (&'a str, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        self.next_ranks().map(|[source, _, target]| (self.answers.name(source), self.answers.name(target)))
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
