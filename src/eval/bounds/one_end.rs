//! The stages with a lane for each source, or for each target: cases from below, and databases from above.

use super::Stages;
use super::blocks::{self, Stage};
use super::proved::Proved;
use crate::base::End;
use crate::base::graph::Adjacency;
use crate::eval::cases::{Cases, ClauseRules};
use crate::eval::databases::{Databases, Runs};
use crate::eval::lanes::{Lanes, Transposer};
use crate::eval::propagation::{Columns, EdgeGroups};
use crate::eval::{Ends, Pair, Watch};
use std::convert::Infallible;
use std::ops::{Range, RangeInclusive};

/// Rounds go on until some in a row have together closed too little: more of them, the more pairs are at stake.
const WINDOW: RangeInclusive<usize> = 2..=24;
/// So many open pairs in each lane are worth one more idle round.
const PAIRS_FOR_A_ROUND: usize = 16;
/// A round costs about as much as the next stage spends on a pair for every so many of its lanes.
const LANES_FOR_A_PAIR: usize = 4;

/// The pairs that a stage is asked about.
#[derive(Clone, Copy)]
pub(super) enum PairsAsked<'a> {
    /// Those with these ends, where they are given.
    Between(Ends<'a>),
    Among(&'a [Pair]),
}

/// What a stage made of its pairs. The rest are no answers, if it built databases.
#[derive(Default)]
pub(super) struct Findings {
    pub proved: Vec<Proved>,
    pub open: Vec<Pair>,
    /// The pairs that the deadline left unlisted.
    pub unseen: u64,
}

struct FromOneEnd<'a> {
    origin: End,
    graph: &'a EdgeGroups,
    clauses: &'a ClauseRules,
    /// Without them, no pair is ruled out.
    runs: Option<Runs>,
    origins: Vec<u32>,
    /// For each origin, the other ends that are asked about, unless all are.
    asked: Option<Adjacency<u32>>,
    /// The other ends that are asked about for all the origins alike, sorted.
    wanted: Option<&'a [u32]>,
    /// For each origin, other ends that are known to be certain.
    known: Option<Adjacency<u32>>,
    watch: Watch<'a>,
}

impl Stages<'_> {
    /// `known` are certain answers, for the clauses to build on.
    pub(super) fn work_from(&self, origin: End, asked: PairsAsked, with_databases: bool, known: &[Pair]) -> Findings {
        let nodes = self.graph.nodes();
        let by_origin =
            |pairs: &[Pair]| Adjacency::group(nodes, || pairs.iter().map(|pair| origin.orient(pair[0], pair[1])));
        let wanted = if let PairsAsked::Between(ends) = asked { ends[origin.other() as usize] } else { None };
        let (origins, asked) = match asked {
            PairsAsked::Between([Some(&[source]), Some(&[target])]) => {
                (vec![origin.orient(source, target).0], Some(by_origin(&[[source, target]])))
            }
            PairsAsked::Between(ends) => {
                (ends[origin as usize].map_or_else(|| (0..nodes as u32).collect(), <[u32]>::to_vec), None)
            }
            PairsAsked::Among(pairs) if pairs.is_empty() || self.watch.is_late() => {
                return Findings { open: pairs.to_vec(), ..Findings::default() };
            }
            PairsAsked::Among(pairs) => {
                let asked = by_origin(pairs);
                ((0..nodes as u32).filter(|&node| !asked.of(node).is_empty()).collect(), Some(asked))
            }
        };
        let stage = FromOneEnd {
            origin,
            graph: &self.graph,
            clauses: &self.clauses[origin as usize],
            runs: with_databases.then(|| Runs::forced(self.plan.effects, origin, false)),
            origins,
            asked,
            wanted,
            known: (!known.is_empty()).then(|| by_origin(known)),
            watch: self.watch,
        };
        let facts = nodes * stage.clauses.facts().max(stage.runs.as_ref().map_or(0, Runs::facts));
        let name = origin.orient("from the sources", "from the targets").0;
        let mut all = Findings::default();
        for block in blocks::run(&stage, name, stage.origins.len(), facts, self.watch) {
            all.proved.extend(block.proved);
            all.open.extend(block.open);
            all.unseen += block.unseen;
        }
        all
    }
}

struct Worker<'a, const W: usize> {
    cases: Cases<'a, W>,
    databases: Option<Databases<'a, W>>,
    transposer: Transposer,
    /// While columns are gathered, each node's position among them, plus one. Otherwise zeros.
    positions: Vec<u32>,
}

impl Stage for FromOneEnd<'_> {
    type Worker<'a, const W: usize>
        = Worker<'a, W>
    where
        Self: 'a;
    type Output = Findings;

    fn worker<const W: usize>(&self) -> Worker<'_, W> {
        Worker {
            cases: Cases::new(self.clauses, self.graph),
            databases: self.runs.as_ref().map(|runs| Databases::new(runs, self.graph)),
            transposer: Transposer::default(),
            positions: vec![0; if self.asked.is_some() { self.graph.nodes() } else { 0 }],
        }
    }

    fn block<'a, const W: usize>(&'a self, worker: &mut Worker<'a, W>, items: Range<usize>) -> (Findings, usize) {
        let Worker { cases, databases, transposer, positions } = worker;
        let origins = &self.origins[items];
        let mut columns = |lists: &Option<_>| lists.as_ref().map(|lists| columns_of(lists, origins, positions));
        cases.run(origins, &columns(&self.known).unwrap_or_default());
        let mut open = columns(&self.asked);
        let proved = match &mut open {
            None => cases.all_proved().into_iter().filter(|column| self.wants(column.0)).collect(),
            Some(open) => {
                let mut proved = open.clone();
                keep(&mut proved, |node| cases.proved(node));
                keep(open, |node| !cases.proved(node));
                proved
            }
        };
        let mut overlap = cases.overlap();
        if let Some(databases) = databases.as_mut().filter(|_| open.as_ref().is_none_or(|open| !open.is_empty())) {
            databases.start(origins);
            let mut round = 0;
            let open = open.get_or_insert_with(|| {
                databases.build(Lanes::first(origins.len()), 0, None);
                round = 1;
                let reached =
                    databases.reached().iter().map(|&node| (node, databases.accepts(node) & !cases.proved(node)));
                reached.filter(|column| !column.1.is_empty() && self.wants(column.0)).collect()
            });
            close(databases, open, round, self.watch);
            overlap = overlap.max(databases.overlap());
        }
        let pairs = |(node, lanes): (u32, Lanes<W>)| lanes.iter().map(move |lane| self.pair(origins[lane], node));
        let open = open.into_iter().flatten().flat_map(pairs).collect();
        (Findings { proved: vec![self.batch(origins, &proved, transposer)], open, unseen: 0 }, overlap)
    }

    fn skipped(&self, items: Range<usize>) -> Findings {
        let Some(asked) = &self.asked else {
            return Findings {
                unseen: items.len() as u64 * self.wanted.map_or(self.graph.nodes(), <[u32]>::len) as u64,
                ..Findings::default()
            };
        };
        let pairs = |&origin: &u32| asked.of(origin).iter().map(move |&other| self.pair(origin, other));
        Findings { open: self.origins[items].iter().flat_map(pairs).collect(), ..Findings::default() }
    }
}

impl FromOneEnd<'_> {
    fn wants(&self, node: u32) -> bool {
        self.wanted.is_none_or(|wanted| wanted.binary_search(&node).is_ok())
    }

    fn pair(&self, origin: u32, other: u32) -> Pair {
        self.origin.orient(origin, other).into()
    }

    fn batch<const W: usize>(&self, origins: &[u32], columns: &Columns<W>, transposer: &mut Transposer) -> Proved {
        let mut batch = Proved::with_room(columns.iter().map(|column| column.1.len()).sum());
        if self.origin == End::Source {
            let Ok(()) = transposer.rows(columns, |lane, targets| {
                batch.push(origins[lane], targets.iter().copied());
                Ok::<_, Infallible>(())
            });
        } else {
            columns.iter().for_each(|&(source, lanes)| batch.push(source, lanes.iter().map(|lane| origins[lane])));
        }
        batch
    }
}

/// Drops the pairs that some database misses, for as long as the rounds pay.
fn close<const W: usize>(databases: &mut Databases<W>, open: &mut Columns<W>, first_round: usize, watch: Watch) {
    let mut counts = Vec::new();
    for round in first_round.. {
        let lanes = open.iter().fold(Lanes::NONE, |lanes, column| lanes | column.1);
        let left = open.iter().map(|column| column.1.len()).sum::<usize>();
        let window = (left / (PAIRS_FOR_A_ROUND * lanes.len()).max(1)).clamp(*WINDOW.start(), *WINDOW.end());
        let closed = counts.len().checked_sub(window).map(|then| counts[then] - left);
        let is_idle = closed.is_some_and(|closed: usize| closed * LANES_FOR_A_PAIR < window * lanes.len());
        if left == 0 || is_idle || watch.is_late() {
            return;
        }
        counts.push(left);
        databases.build(lanes, round, None);
        keep(open, |node| databases.accepts(node));
    }
}

fn keep<const W: usize>(columns: &mut Columns<W>, kept: impl Fn(u32) -> Lanes<W>) {
    columns.retain_mut(|(node, lanes)| {
        *lanes = *lanes & kept(*node);
        !lanes.is_empty()
    });
}

/// The nodes in the origins' lists, each with the lanes of those that list it.
fn columns_of<const W: usize>(lists: &Adjacency<u32>, origins: &[u32], positions: &mut [u32]) -> Columns<W> {
    let mut columns = Columns::new();
    for (lane, node) in
        origins.iter().enumerate().flat_map(|(lane, &origin)| lists.of(origin).iter().map(move |&node| (lane, node)))
    {
        if positions[node as usize] == 0 {
            columns.push((node, Lanes::NONE));
            positions[node as usize] = columns.len() as u32;
        }
        columns[positions[node as usize] as usize - 1].1.insert(lane);
    }
    columns.iter().for_each(|column| positions[column.0 as usize] = 0);
    columns
}
