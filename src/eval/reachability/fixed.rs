//! The answers of a walk from some fixed ends, at a cost that follows what those reach.

use super::product::{Product, Search};
use super::{Scratch, Walker, scan};
use crate::automata::walk::{Move, Walk};
use crate::base::{End, checkpoint};
use crate::data::kept::KeptIndexes;
use crate::eval::{Ends, Rows, Tuples, near_end, rows_of};
use itertools::Itertools;
use rayon::prelude::*;
use std::convert::Infallible;
use std::sync::OnceLock;

/// Up to so many origins get a search each. More share their work, as all the sources of a graph do.
pub(in crate::eval) const FEW_ORIGINS: usize = 16;
/// The origins that a thread takes at a time, if they are many.
const SHARE: usize = 4096;

/// A walk that has been asked before. The second question builds its index, which then serves all the later ones.
struct KeptProduct {
    walk: Walk,
    product: OnceLock<Product>,
}

/// `None` unless an end is fixed. `kept` must be of these tuples.
pub(in crate::eval) fn rows_between(
    walk: &Walk,
    tuples: Tuples,
    ends: Ends,
    kept: Option<&KeptIndexes>,
) -> Option<Rows> {
    let near = near_end(ends)?;
    let (origins, wanted) = (ends[near as usize]?, ends[near.other() as usize]);
    let walk = if near == End::Source { walk.clone() } else { walk.reversed(Move::back) };
    let mut rows = if origins.len() <= FEW_ORIGINS {
        one_by_one(&walk, tuples, origins, kept)
    } else {
        together(&walk, tuples, origins)
    };
    for (row, wanted) in rows.iter_mut().filter_map(|row| Some((row, wanted?))) {
        row.1.retain(|node| wanted.binary_search(node).is_ok());
    }
    let turned = |(target, sources): (u32, Vec<u32>)| sources.into_iter().map(move |source| (source, target));
    Some(if near == End::Source { rows } else { rows_of(rows.into_iter().flat_map(turned).collect()) })
}

fn one_by_one(walk: &Walk, tuples: Tuples, origins: &[u32], kept: Option<&KeptIndexes>) -> Rows {
    let new = || KeptProduct { walk: walk.clone(), product: OnceLock::new() };
    let known = kept.and_then(|kept| kept.find_or_note(|own: &KeptProduct| own.walk == *walk, new));
    if let (&[origin], None) = (origins, &known)
        && let Some(reached) = scan::reached(walk, tuples, origin)
    {
        return vec![(origin, reached)];
    }
    let fresh = OnceLock::new();
    let product = known.as_ref().map_or(&fresh, |known| &known.product).get_or_init(|| Product::new(walk, tuples));
    let row = |search: &mut Search, &origin: &u32| {
        let mut reached = Vec::new();
        checkpoint();
        product.search((origin, 0), search, |node| reached.push(node));
        (origin, reached)
    };
    origins.par_iter().map_init(Search::default, row).collect()
}

fn together(walk: &Walk, tuples: Tuples, origins: &[u32]) -> Rows {
    let (walker, nodes) = (Walker::new(walk, tuples), (0..tuples.nodes as u32).collect_vec());
    let rows = |scratch: &mut Scratch, origins: &[u32]| {
        let (starts, mut rows) = (origins.iter().map(|&origin| (origin, 0)).collect_vec(), Vec::new());
        let Ok(()) = walker.rows(&starts, &nodes, scratch, |position, reached| {
            rows.push((origins[position], reached.to_vec()));
            Ok::<_, Infallible>(())
        });
        rows
    };
    origins.par_chunks(SHARE).map_init(Scratch::default, rows).flatten_iter().collect()
}
