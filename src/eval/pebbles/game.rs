//! The existential game with three or more pebbles, on bit matrices.
//!
//! A position is a node with one of its elements. Duplicator may hold a set of n - 1 positions for as long as every
//! node has a position that extends it to n, all of whose subsets she may hold.

use super::network::Network;
use crate::base::bits::ones;
use crate::base::{Limit, Limits, Relation, Result};
use crate::eval::Watch;
use itertools::Itertools;
use std::ops::Range;

struct Strategy {
    /// For each node, its positions.
    nodes: Vec<Range<usize>>,
    positions: usize,
    /// The words of a row.
    words: usize,
    /// For each sorted list of n - 2 positions, which may repeat, the positions that Duplicator may hold with them.
    table: Vec<u64>,
}

impl Network {
    /// Whether Spoiler wins; `None` past the deadline. Fewer pebbles are tried first, as they often do, and cost far
    /// less.
    pub fn is_refuted_by(
        &self,
        variables: usize,
        allowed: &[Relation],
        limits: &Limits,
        watch: Watch,
    ) -> Result<Option<bool>> {
        for variables in 3..=variables.min(self.domains.len()) {
            let verdict = Strategy::new(self, variables - 2, allowed, limits)?.spoiler_wins(variables - 2, watch);
            if verdict != Some(false) {
                return Ok(verdict);
            }
        }
        Ok(Some(false))
    }
}

impl Strategy {
    fn new(network: &Network, length: usize, allowed: &[Relation], limits: &Limits) -> Result<Self> {
        let ranges =
            network.domains.iter().scan(0, |next, domain| Some(std::mem::replace(next, *next + domain.len())..*next));
        let nodes = ranges.collect_vec();
        let positions = nodes.last().map_or(0, |last| last.end);
        let (rows, words) = (positions.saturating_pow(length as u32), positions.div_ceil(64));
        limits.check(Limit::Game, rows.saturating_mul(64 * words), "the game for one pair")?;

        let mut fitting = vec![u64::MAX; positions * words];
        for (node, domain) in network.domains.iter().enumerate() {
            for (position, element) in nodes[node].clone().zip(domain.iter()) {
                let rivals = nodes[node].clone().filter(|&rival| rival != position).chain(positions..64 * words);
                let clashes = network.constraints[node].iter().flat_map(|&(link, other)| {
                    let there = nodes[other].clone().zip(network.domains[other].iter());
                    there.filter(move |there| !allowed[link as usize].contains(element, there.1)).map(|there| there.0)
                });
                rivals.chain(clashes).for_each(|other| clear(&mut fitting[position * words..], other));
            }
        }
        let mut game = Self { nodes, positions, words, table: vec![0; rows * words] };
        for held in (0..positions).combinations_with_replacement(length) {
            if held.iter().array_combinations().all(|[one, other]| has(&fitting[one * words..], *other)) {
                let start = game.start(held.iter().copied());
                for (word, bits) in game.table[start..start + words].iter_mut().enumerate() {
                    *bits = held.iter().fold(u64::MAX, |all, position| all & fitting[position * words + word]);
                }
            }
        }
        Ok(game)
    }

    fn spoiler_wins(&mut self, length: usize, watch: Watch) -> Option<bool> {
        loop {
            let mut changed = false;
            for held in (0..self.positions).combinations_with_replacement(length) {
                if watch.is_late() {
                    return None;
                }
                changed |= self.revise(&held);
            }
            let is_lost =
                |position| self.row(self.start(std::iter::repeat_n(position, length))).iter().all(|&word| word == 0);
            if self.nodes.iter().any(|node| node.clone().all(is_lost)) {
                return Some(true);
            }
            if !changed {
                return Some(false);
            }
        }
    }

    /// Drops the positions that cannot be held with `held` because some node cannot be added to them.
    fn revise(&mut self, held: &[usize]) -> bool {
        let start = self.start(held.iter().copied());
        if self.row(start).iter().all(|&word| word == 0) {
            return false;
        }
        let (mut kept, mut supported) = (self.row(start).to_vec(), vec![0; self.words]);
        let mut others = Vec::new();
        for node in &self.nodes {
            supported.fill(0);
            for added in node.clone().filter(|&added| has(&kept, added)) {
                others.clear();
                others.extend((0..held.len()).map(|lifted| self.row(self.start_after_swap(held, lifted, added))));
                match others[..] {
                    [only] => supported.iter_mut().zip(only).for_each(|(word, other)| *word |= other),
                    _ => supported
                        .iter_mut()
                        .enumerate()
                        .for_each(|(index, word)| *word |= others.iter().fold(u64::MAX, |all, row| all & row[index])),
                }
            }
            kept.iter_mut().zip(&supported).for_each(|(word, supported)| *word &= supported);
        }
        let lost = kept
            .iter()
            .zip(self.row(start))
            .enumerate()
            .flat_map(|(index, (kept, all))| ones(all & !kept).map(move |bit| 64 * index + bit));
        let lost = lost.collect_vec();
        for &position in &lost {
            clear(&mut self.table[start..], position);
            for lifted in 0..held.len() {
                let other = self.start_after_swap(held, lifted, position);
                clear(&mut self.table[other..], held[lifted]);
            }
        }
        !lost.is_empty()
    }

    fn row(&self, start: usize) -> &[u64] {
        &self.table[start..start + self.words]
    }

    fn start(&self, sorted: impl Iterator<Item = usize>) -> usize {
        sorted.fold(0, |index, position| index * self.positions + position) * self.words
    }

    /// Where the row starts once the pebble `lifted` has moved to the position `added`.
    fn start_after_swap(&self, held: &[usize], lifted: usize, added: usize) -> usize {
        let staying = held[..lifted].iter().chain(&held[lifted + 1..]).copied();
        self.start(staying.merge([added]))
    }
}

fn has(row: &[u64], position: usize) -> bool {
    row[position / 64] >> (position % 64) & 1 == 1
}

fn clear(row: &mut [u64], position: usize) {
    row[position / 64] &= !(1 << (position % 64));
}
