//! The kernel for linear programs: reachability in the product of the tuples with a walk's states.
//!
//! While sources reach little, each gets its targets from those of its successors, or else from a search, so the cost
//! follows the answers. Once that has taken as long as visiting the whole product would, its strongly connected
//! components are collapsed and sources become bit lanes.

mod closures;
mod condensed;
mod product;
mod scan;

use super::lanes::with_lanes;
use super::{Ends, Rows, Tuples, rows_of};
use crate::rewrite::plan::End;
use crate::rewrite::walk::{Move, Walk};
use closures::Closures;
use condensed::{Condensed, Spread};
use product::{Product, Search};
use std::convert::Infallible;
use std::sync::OnceLock;

/// A search of this many steps costs no more than its share of a block of lanes.
const FAIR_STEPS: usize = 256;

/// A walk on some tuples, ready to answer for any sources.
pub(super) struct Walker {
    product: Product,
    condensed: OnceLock<Condensed>,
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Scratch {
    closures: Closures,
    spread: Spread,
    /// The steps by which searches have been longer than is fair, less those by which they have been shorter.
    debt: usize,
}

impl Walker {
    pub fn new(walk: &Walk, tuples: Tuples) -> Self {
        Self { product: Product::new(walk, tuples), condensed: OnceLock::new() }
    }

    /// Calls `each`, in order, with the position of every source that has answers, and the sorted ranks of its targets.
    pub fn rows<E>(
        &self,
        sources: &[u32],
        ranks: &[u32],
        scratch: &mut Scratch,
        mut each: impl FnMut(usize, &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        let Scratch { closures, spread, debt } = scratch;
        for (position, &source) in sources.iter().enumerate() {
            if *debt > self.product.size() || self.condensed.get().is_some() {
                let condensed = self.condensed.get_or_init(|| Condensed::new(&self.product));
                let (rest, each) = (&sources[position..], |offset, targets: &[u32]| each(position + offset, targets));
                return with_lanes!(rest.len(), W => condensed.rows::<W, E>(rest, ranks, spread, each));
            }
            let (targets, steps) = closures.of(&self.product, ranks, source);
            *debt = (*debt + steps).saturating_sub(FAIR_STEPS);
            if !targets.is_empty() {
                each(position, targets)?;
            }
        }
        Ok(())
    }
}

/// The answers of a walk when one end is fixed, or both.
pub(super) fn rows_between(walk: &Walk, tuples: Tuples, ends: Ends) -> Option<Rows> {
    let near = End::BOTH.into_iter().find(|&end| ends[end as usize].is_some())?;
    let (origin, wanted) = (ends[near as usize]?, ends[near.other() as usize]);
    let walk = if near == End::Source { walk.clone() } else { walk.reversed(Move::back) };
    let mut reached = scan::reached(&walk, tuples, origin).unwrap_or_else(|| {
        let (product, mut reached) = (Product::new(&walk, tuples), Vec::new());
        product.search(product.initial.iter().map(|&state| (origin, state)), &mut Search::default(), |node| {
            reached.push(node)
        });
        reached
    });
    reached.retain(|&node| wanted.is_none_or(|wanted| wanted == node));
    Some(match near {
        End::Source => vec![(origin, reached)],
        End::Target => rows_of(reached.into_iter().map(|source| (source, origin)).collect()),
    })
}

/// The answers of a walk, sorted.
pub(crate) fn walk_answers(walk: &Walk, tuples: Tuples) -> Vec<(u32, u32)> {
    let (nodes, mut answers) = ((0..tuples.nodes as u32).collect::<Vec<_>>(), Vec::new());
    let Ok(()) = Walker::new(walk, tuples).rows(&nodes, &nodes, &mut Scratch::default(), |source, targets| {
        answers.extend(targets.iter().map(|&target| (source as u32, target)));
        Ok::<_, Infallible>(())
    });
    answers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::Letter;
    use crate::rewrite::walk::Gait;
    use fastrand::Rng;
    use std::collections::BTreeSet;

    /// With `onwards`, it follows the tuples in their own direction alone, so it makes no cycle where they have none.
    fn random_walk(random: &mut Rng, onwards: bool) -> Walk {
        let states = random.usize(1..4);
        let mut some_states = || (0..random.usize(1..3)).map(|_| random.usize(..states)).collect();
        let (initial, accepting) = (some_states(), some_states());
        let edges = (0..3 * states).map(|_| {
            let gait = [Gait::Cross, Gait::Cross, Gait::Turn, Gait::Loop][random.usize(..if onwards { 1 } else { 4 })];
            let step = Letter::new(random.usize(..2), !onwards && random.bool());
            (random.usize(..states), Move { gait, step, skips_loops: random.u8(..4) == 0 }, random.usize(..states))
        });
        Walk::new(states, initial, accepting, edges)
    }

    fn searched(product: &Product, source: u32) -> BTreeSet<u32> {
        let (entries, mut targets) = (product.initial.iter().map(|&state| (source, state)), BTreeSet::new());
        product.search(entries, &mut Search::default(), |target| _ = targets.insert(target));
        targets
    }

    #[test]
    fn kept_lists_give_what_single_searches_do() {
        let mut answers = 0;
        for seed in 0..400 {
            let random = &mut Rng::with_seed(seed);
            let (walk, mut ranks) = (random_walk(random, seed % 4 > 0), (0..60).collect::<Vec<_>>());
            random.shuffle(&mut ranks);
            // Node 59 is a hub, and the tuples lead to smaller nodes.
            let mut tuple = |tail: u32| (tail.min(59), random.u32(..tail.min(59)));
            let views: [Vec<_>; 2] = [(); 2].map(|()| (1..85).map(&mut tuple).collect());
            let (product, mut closures) =
                (Product::new(&walk, Tuples { nodes: 60, views: &views }), Closures::default());
            for &source in &ranks {
                let expected: BTreeSet<_> =
                    searched(&product, source).iter().map(|&node| ranks[node as usize]).collect();
                assert!(closures.of(&product, &ranks, source).0.iter().eq(&expected), "seed {seed}");
                answers += expected.len();
            }
        }
        assert!(answers > 50_000, "{answers}");
    }

    #[test]
    fn scanning_gives_what_a_search_does_on_one_thread_and_on_several() {
        let mut scanned = 0;
        for seed in 0..600 {
            let random = &mut Rng::with_seed(seed);
            let (walk, nodes) = (random_walk(random, false), if seed % 100 == 0 { 40_000 } else { 30 });
            let length = if nodes > 30 { 150_000 } else { random.usize(..90) };
            let views = [(); 2].map(|()| (0..length).map(|_| (random.u32(..nodes), random.u32(..nodes))).collect());
            let tuples = Tuples { nodes: nodes as usize, views: &views };
            if let Some(reached) = scan::reached(&walk, tuples, 0) {
                assert!(BTreeSet::from_iter(reached) == searched(&Product::new(&walk, tuples), 0), "seed {seed}");
                scanned += 1;
            }
        }
        assert!(scanned > 550, "{scanned}");
    }
}
