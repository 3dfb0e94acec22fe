//! The kernel for linear programs: reachability in the product of the tuples with a walk's states.
//!
//! While sources reach little, each gets its targets from those of its successors, or else from a search, so the cost
//! follows the answers. Once that has taken as long as visiting the whole product would, its strongly connected
//! components are collapsed, and the same is tried on them. If that too takes long, sources become bit lanes.
//!
//! Take the walk `A/B*`, with A(1, 2) and B(2, 3). Its states are "before A" and "after A", and the second accepts. The
//! product has the edges (1, before) → (2, after) → (3, after). So the targets of (3, after) are {3}, those of (2, after)
//! are {2, 3}, and source 1 takes that list as it is.

mod closures;
mod components;
mod condensed;
mod fixed;
mod joint;
mod lookahead;
mod product;
mod scan;
#[cfg(test)]
mod tests;

use super::lanes::with_lanes;
use super::sort::sort_distinct;
use super::{Ends, Tuples, pairs_of};
use crate::automata::walk::Walk;
use crate::base::checkpoint;
use closures::{Closures, Reach};
use components::Components;
use condensed::{Condensed, Spread};
pub(super) use fixed::{FEW_ORIGINS, rows_between};
use itertools::Itertools;
pub(super) use product::Start;
use product::{Product, Search};
use std::convert::Infallible;
use std::sync::OnceLock;

/// A search of this many steps costs no more than its share of a block of lanes.
const FAIR_STEPS: usize = 256;

/// A walk on some tuples, ready to answer for any sources.
pub(super) struct Walker {
    product: Product,
    components: OnceLock<Components>,
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Scratch {
    way: Way,
    closures: Closures,
    search: Search,
    found: Vec<u32>,
    spread: Spread,
    /// The steps by which searches have been longer than is fair, less those by which they have been shorter.
    debt: usize,
}

/// How a thread finds targets. It goes on to the next way when the one that it has proves slow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Way {
    #[default]
    Vertices,
    Components,
    Lanes,
}

impl Walker {
    pub fn new(walk: &Walk, tuples: Tuples) -> Self {
        Self { product: Product::new(walk, tuples), components: OnceLock::new() }
    }

    /// The walks share the states that have the same future, and with them the lists of targets.
    pub fn of_several(walks: &[Walk], tuples: Tuples) -> Self {
        if let [only] = walks {
            return Self::new(only, tuples);
        }
        let (walk, initial) = joint::joined(walks);
        Self { product: Product::of_several(&walk, &initial, tuples), components: OnceLock::new() }
    }

    pub fn walks(&self) -> usize {
        self.product.walks()
    }

    /// Calls `each`, in order, with the position of every start that has answers, and the sorted ranks of its targets.
    pub fn rows<E>(
        &self,
        sources: &[Start],
        ranks: &[u32],
        scratch: &mut Scratch,
        mut each: impl FnMut(usize, &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        let Scratch { way, closures, search, found, spread, debt } = scratch;
        let condensed = || Condensed {
            product: &self.product,
            components: self.components.get_or_init(|| Components::new(&self.product)),
        };
        for (position, &source) in sources.iter().enumerate() {
            checkpoint();
            let is_slow = *debt > self.product.size();
            if *way == Way::Vertices && (is_slow || self.components.get().is_some()) {
                (*way, *closures, *debt) = (Way::Components, Closures::default(), 0);
            } else if is_slow {
                *way = Way::Lanes;
            }
            if position % lookahead::SOURCES == 0 && ranks.len() >= lookahead::LEAST_NODES {
                match way {
                    Way::Vertices => lookahead::for_vertices(&self.product, closures, ranks, &sources[position..]),
                    Way::Components => lookahead::for_components(condensed(), closures, ranks, &sources[position..]),
                    Way::Lanes => {}
                }
            }
            let listed = match way {
                Way::Vertices => closures.of(&self.product, ranks, source).or_else(|| {
                    // Each of several walks would search the same cycles again.
                    *debt += if self.product.walks() > 1 { self.product.size() + FAIR_STEPS } else { 0 };
                    found.clear();
                    let steps = self.product.search(source, search, |target| found.push(ranks[target as usize]));
                    sort_distinct(found, ranks.len());
                    Some((&found[..], steps))
                }),
                // Lanes too spend a step or two on each answer.
                Way::Components => closures
                    .of(&condensed(), ranks, source)
                    .map(|(targets, steps)| (targets, steps.saturating_sub(2 * targets.len()))),
                Way::Lanes => None,
            };
            let Some((targets, steps)) = listed else {
                *way = Way::Lanes;
                let (rest, each) = (&sources[position..], |offset, targets: &[u32]| each(position + offset, targets));
                return with_lanes!(rest.len(), W => condensed().rows::<W, E>(rest, ranks, spread, each));
            };
            *debt = (*debt + steps).saturating_sub(FAIR_STEPS);
            if !targets.is_empty() {
                each(position, targets)?;
            }
        }
        Ok(())
    }
}

/// The answers of a walk, sorted.
pub(crate) fn walk_answers(walk: &Walk, tuples: Tuples) -> Vec<(u32, u32)> {
    let (nodes, mut answers) = ((0..tuples.nodes as u32).collect::<Vec<_>>(), Vec::new());
    let starts = nodes.iter().map(|&node| (node, 0)).collect_vec();
    let Ok(()) = Walker::new(walk, tuples).rows(&starts, &nodes, &mut Scratch::default(), |source, targets| {
        answers.extend(targets.iter().map(|&target| (source as u32, target)));
        Ok::<_, Infallible>(())
    });
    answers
}

/// The same between the ends that are fixed.
pub(super) fn answers_between(walk: &Walk, tuples: Tuples, ends: Ends) -> Vec<(u32, u32)> {
    match rows_between(walk, tuples, ends, None) {
        Some(rows) => pairs_of(&rows).sorted_unstable().collect(),
        None => walk_answers(walk, tuples),
    }
}
