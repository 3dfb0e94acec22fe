//! The stages that play on the template.

use super::Stages;
use super::blocks::{self, Stage, on_all_threads};
use crate::base::{End, Result};
use crate::eval::databases::Relevance;
use crate::eval::pebbles::{ArcConsistency, Game, LinkGraph};
use crate::eval::propagation::Propagation;
use crate::eval::{Pair, Verdicts};
use crate::template::Model;
use itertools::Itertools;
use rayon::prelude::*;
use std::ops::Range;

struct TwoPebbles<'a> {
    game: &'a ArcConsistency,
    data: &'a LinkGraph,
    background: Propagation<'a, 1>,
    /// The pairs of each lane.
    groups: Vec<&'a [Pair]>,
}

impl Stages<'_> {
    fn link_graph(&self) -> &LinkGraph {
        self.links.get_or_init(|| LinkGraph::new(&self.graph))
    }

    /// Proves the pairs that two pebbles win if they know these ends, and leaves the others open.
    pub(super) fn by_two_pebbles(&self, model: &Model, known: &[End], mut pairs: Vec<Pair>) -> Verdicts {
        if self.is_idle(&pairs) {
            return Verdicts::open(pairs);
        }
        let (data, origin) = (self.link_graph(), known[0]);
        pairs.par_sort_unstable_by_key(|pair| origin.orient(pair[0], pair[1]));
        let groups = pairs.chunk_by(|one, other| known.iter().all(|&end| one[end as usize] == other[end as usize]));
        let game = ArcConsistency::new(model, data, known, origin.other());
        let stage = TwoPebbles { game: &game, data, background: game.background(data), groups: groups.collect() };
        let facts = self.graph.nodes() * game.facts();
        blocks::run(&stage, "with two pebbles", stage.groups.len(), facts, self.watch).into_iter().sum()
    }

    /// Proves the pairs that so many pebbles win, and leaves one open only at the deadline.
    pub(super) fn by_game(
        &self,
        model: &Model,
        variables: usize,
        mut pairs: Vec<Pair>,
        are_certain: bool,
    ) -> Result<Verdicts> {
        if self.is_idle(&pairs) {
            return Ok(Verdicts::open(pairs));
        }
        pairs.par_sort_unstable();
        let (watch, relevance) = (self.watch, Relevance::new(self.plan.effects));
        let (data, report) = (self.link_graph(), watch.stage("with more pebbles", pairs.len()));
        let worker = || (relevance.on(&self.graph), Game::new(model, data, variables, self.plan.cache.limits(), watch));
        let played = on_all_threads(&pairs.chunks(64).collect_vec(), worker, |(relevant, game), block| {
            let (tuples, mut verdicts) =
                (if watch.is_late() { Vec::new() } else { relevant(block) }, Verdicts::default());
            for (lane, &pair) in block.iter().enumerate() {
                match if watch.is_late() { None } else { game.is_won(pair, (&tuples, lane), are_certain)? } {
                    Some(is_won) => verdicts.proved.extend(is_won.then_some(pair)),
                    None => verdicts.open.push(pair),
                }
                report(1);
            }
            Ok(verdicts)
        });
        played.into_iter().sum()
    }
}

impl Stage for TwoPebbles<'_> {
    type Worker<'a, const W: usize>
        = Propagation<'a, W>
    where
        Self: 'a;
    type Output = Verdicts;

    fn worker<const W: usize>(&self) -> Propagation<'_, W> {
        self.game.on(self.data).over(&self.background)
    }

    fn block<'a, const W: usize>(&'a self, facts: &mut Propagation<'a, W>, items: Range<usize>) -> (Verdicts, usize) {
        let (groups, mut verdicts) = (&self.groups[items], Verdicts::default());
        for (&pair, is_won) in groups.iter().copied().flatten().zip(self.game.play(facts, groups)) {
            if is_won { verdicts.proved.push(pair) } else { verdicts.open.push(pair) }
        }
        (verdicts, facts.overlap())
    }

    fn skipped(&self, items: Range<usize>) -> Verdicts {
        Verdicts::open(self.groups[items].concat())
    }
}
