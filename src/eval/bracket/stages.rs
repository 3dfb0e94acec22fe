//! The stages with two pebbles, in which a source, a target or a pair is a bit lane.

use super::databases::Databases;
use super::layer::Layer;
use super::region::Region;
use super::sweep::Sweep;
use super::{Board, Pair, Task, Verdicts};
use crate::eval::Rows;
use crate::eval::lanes::{Lanes, Transposer, with_lanes};
use crate::rewrite::plan::End;
use crate::template::Model;
use itertools::Itertools;
use rayon::prelude::*;
use std::convert::Infallible;
use std::ops::Range;

/// A database costs about as much as this many lanes of the pairs layer, so it must close as many pairs.
const WORTH_IN_PAIRS: usize = 32;

impl Task<'_> {
    /// Returns a row for each origin that it got to, the open pairs, and the number of pairs that it never got to.
    pub(super) fn near_stage<const W: usize>(
        &self,
        board: &Board,
        origins: Range<u32>,
        is_enough: bool,
        before_solver: bool,
    ) -> (Rows, Vec<Pair>, u64) {
        let (near, links) = (board.near, &board.web.links.all);
        let layer = match self.layers {
            Some((_, model)) => Layer::nogoods(model, links, &[near], near.other()),
            None => Layer::runs(self.effects, links, near, |view| self.effects.sure(view)),
        };
        let far_end = self.ends[near.other() as usize].map(|node| board.web.position[node as usize]);
        let report = self.watch.stage("from one end", origins.len());
        let origins = origins.collect_vec();
        let blocks = origins.par_chunks(Lanes::<W>::COUNT).with_max_len(1).map(|block| {
            if self.watch.is_late() {
                return None;
            }
            let mut region = board.around(&board.web.whole, near, block.iter().copied());
            if let Some(far_end) = far_end {
                region = board.around(&region, near.other(), [far_end].into_iter());
            }
            let locals = block.iter().map(|&origin| region.local(origin)).collect_vec();
            let sweep = Sweep::<W>::new(&layer, region.nodes.len())
                .seeded(near, locals.iter().copied())
                .run(&region.edges, |_, _| true);
            let asked = (0..)
                .zip(&region.nodes)
                .filter(|&(_, &node)| far_end.is_none_or(|far_end| far_end == node))
                .map(|entry| entry.0);
            let used = Lanes::first(block.len());
            let mut rows = block.iter().map(|&origin| (origin, Vec::new())).collect_vec();
            let won = asked.clone().map(|node| (region.nodes[node as usize], sweep.won(node) & used)).collect_vec();
            let Ok(()) = Transposer::default().rows(&won, |lane, nodes| {
                rows[lane].1 = nodes.to_vec();
                Ok::<_, Infallible>(())
            });
            let mut open = Vec::new();
            if !is_enough {
                open = asked.map(|node| (node, !sweep.won(node) & used)).collect();
                Databases::of(&region, &board.unpacking, &board.choices).close(
                    &locals,
                    &mut open,
                    if before_solver { 1 } else { WORTH_IN_PAIRS },
                );
            }
            let pairs = open.iter().flat_map(|(node, lanes)| {
                lanes.iter().map(|lane| near.orient(block[lane], region.nodes[*node as usize]).into())
            });
            report(block.len());
            Some((rows, pairs.collect_vec()))
        });
        let (rows, open): (Vec<Rows>, Vec<Vec<Pair>>) = blocks.flatten_iter().unzip();
        let rows = rows.into_iter().flatten().collect_vec();
        let far_ends = if far_end.is_some() { 1 } else { board.web.original.len() };
        let unseen = (origins.len() - rows.len()) as u64 * far_ends as u64;
        (rows, open.concat(), unseen)
    }

    pub(super) fn far_stage(&self, board: &Board, model: &Model, mut open: Vec<Pair>) -> Verdicts {
        let (near, far) = (board.near as usize, board.near.other());
        open.par_sort_unstable_by_key(|pair| (pair[far as usize], pair[near]));
        let groups = open.chunk_by(|one, other| one[far as usize] == other[far as usize]).collect_vec();
        let layer = Layer::nogoods(model, &board.web.links.all, &[far], board.near);
        with_lanes!(groups.len(), W => self.play::<W>("from the other end", board, &layer, &groups))
    }

    pub(super) fn pairs_stage(&self, board: &Board, model: &Model, mut open: Vec<Pair>) -> Verdicts {
        open.par_sort_unstable_by_key(|pair| (pair[board.near as usize], *pair));
        let groups = open.chunks(1).collect_vec();
        let layer = Layer::nogoods(model, &board.web.links.all, &End::BOTH, End::Target);
        with_lanes!(groups.len(), W => self.play::<W>("from both ends", board, &layer, &groups))
    }

    /// Gives a lane to each group, whose pairs agree in the ends that the layer knows.
    fn play<const W: usize>(&self, stage: &'static str, board: &Board, layer: &Layer, groups: &[&[Pair]]) -> Verdicts {
        let report = self.watch.stage(stage, groups.len());
        let blocks = groups.par_chunks(Lanes::<W>::COUNT).with_max_len(1).map(|block| {
            let pairs = block.concat();
            if self.watch.is_late() {
                return Verdicts { proved: Vec::new(), open: pairs };
            }
            let verdicts = play_block::<W>(&board.between(&pairs), layer, block);
            report(block.len());
            verdicts
        });
        blocks.reduce(Verdicts::default, Verdicts::joined)
    }
}

fn play_block<const W: usize>(region: &Region, layer: &Layer, groups: &[&[Pair]]) -> Verdicts {
    let mut sweep = Sweep::<W>::new(layer, region.nodes.len());
    for end in End::BOTH {
        sweep = sweep.seeded(end, groups.iter().map(|group| region.local(group[0][end as usize])));
    }
    let (sweep, mut verdicts) = (sweep.run(&region.edges, |_, _| true), Verdicts::default());
    for (lane, group) in groups.iter().enumerate() {
        // If an end is outside the region, no run joins the two.
        for (pair, ends) in group.iter().filter_map(|pair| Some((*pair, region.locals(*pair)?))) {
            let is_won = sweep.won(ends[layer.checked as usize]).contains(lane);
            if is_won { verdicts.proved.push(pair) } else { verdicts.open.push(pair) }
        }
    }
    verdicts
}

impl Verdicts {
    pub(super) fn joined(mut self, other: Self) -> Self {
        self.proved.extend(other.proved);
        self.open.extend(other.open);
        self
    }
}
