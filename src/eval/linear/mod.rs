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
