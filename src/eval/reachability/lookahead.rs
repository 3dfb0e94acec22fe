//! Fetches what the next sources will need. Their lists are made depth first, with one cache miss after another, so
//! this goes ahead breadth first, where the misses overlap. It changes no answer.

use super::closures::Closures;
use super::product::{Product, Start, Vertex};
use crate::base::prefetch;

/// So many sources are looked at together.
pub(super) const SOURCES: usize = 128;
/// With fewer nodes than this, most of the product is in the cache anyway.
pub(super) const LEAST_NODES: usize = 1 << 18;
/// What is fetched for more vertices than this would push other things out before it is used.
const MOST_VERTICES: usize = 1024;
/// A hub may come up many times, so it must cost no more than another vertex.
const MOST_EDGES: usize = 16;
const STEPS: usize = 2;

pub(super) fn fetch(product: &Product, closures: &Closures, ranks: &[u32], sources: &[Start]) {
    let sources = &sources[..sources.len().min(SOURCES)];
    product.prefetch_edges(sources.iter().map(|start| start.0));
    let mut unlisted: Vec<Vertex> = sources.iter().flat_map(|&start| product.entries(start)).collect();
    let mut next = Vec::with_capacity(MOST_VERTICES);
    for _ in 0..STEPS {
        next.clear();
        unlisted.iter().for_each(|&vertex| next.extend(product.first_successors(vertex, MOST_EDGES)));
        next.truncate(MOST_VERTICES);
        unlisted = closures.prefetch_lists(product, &next);
        unlisted.iter().for_each(|vertex| prefetch(ranks, vertex.0 as usize));
        product.prefetch_edges(unlisted.iter().map(|vertex| vertex.0));
    }
}
