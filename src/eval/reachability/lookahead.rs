//! Fetches what the next sources will need. Their lists are made depth first, with one cache miss after another, so
//! this goes ahead breadth first, where the misses overlap. It changes no answer.

use super::closures::Closures;
use super::components::Components;
use super::condensed::Condensed;
use super::product::{Product, Start, Vertex};
use crate::base::prefetch;
use itertools::Itertools;

/// So many sources are looked at together.
pub(super) const SOURCES: usize = 128;
/// With fewer nodes than this, most of the product is in the cache anyway.
pub(super) const LEAST_NODES: usize = 1 << 18;
/// What is fetched for more vertices than this would push other things out before it is used.
const MOST_VERTICES: usize = 1024;
/// A hub may come up many times, so it must cost no more than another vertex.
const MOST_EDGES: usize = 16;
const STEPS: usize = 2;
/// Cycles are mostly small cliques, which this many steps cover.
const STEPS_IN_COMPONENTS: usize = 3;

pub(super) fn for_vertices(product: &Product, closures: &Closures, ranks: &[u32], sources: &[Start]) {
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

pub(super) fn for_components(graph: Condensed, closures: &Closures, ranks: &[u32], sources: &[Start]) {
    let (sources, Condensed { product, components }) = (&sources[..sources.len().min(SOURCES)], graph);
    sources.iter().map(|start| start.0).dedup().for_each(|node| components.prefetch_marks(product, node));
    let mut next = sources.iter().flat_map(|&start| graph.entries(start)).collect_vec();
    for _ in 0..STEPS_IN_COMPONENTS {
        let unlisted = closures.prefetch_lists(&graph, &next);
        components.targets.prefetch(unlisted.iter().copied());
        components.edges.prefetch(unlisted.iter().copied());
        next.clear();
        for component in unlisted {
            components.targets.of(component).iter().take(MOST_EDGES).for_each(|&node| prefetch(ranks, node as usize));
            next.extend(components.edges.of(component).iter().take(MOST_EDGES));
        }
        next.truncate(MOST_VERTICES);
    }
}

/// For the search for components, which is about to start from this node and the next ones.
pub(super) fn for_the_search(product: &Product, components: &Components, first: u32) {
    let is_new = |&node: &u32| !product.all_entries(node).any(|entry| components.has_reached(product, entry));
    let mut nodes = (first..product.nodes() as u32).take(SOURCES).filter(is_new).collect_vec();
    for _ in 0..STEPS_IN_COMPONENTS {
        nodes = nodes.iter().flat_map(|&node| product.neighbours(node).take(MOST_EDGES)).take(MOST_VERTICES).collect();
        nodes.iter().for_each(|&node| components.prefetch_marks(product, node));
        product.prefetch_edges(nodes.iter().copied());
    }
}
