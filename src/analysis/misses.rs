//! A search for small extensions on which a method misses a certain answer.
//!
//! It refutes one countermodel after another, each time by a tuple that still leaves the method without the answer.
//! When no countermodel is left, the answer is certain and missed.

use super::small_graph::{LabelledEdge, SmallGraph, is_certain};
use crate::automata::Automata;
use crate::base::{Bits, Meter, Result};
use crate::template::TemplateCache;
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use std::cell::LazyCell;

const WHAT: &str = "the search for a certain answer that is missed";

/// The tuples that are tried against one countermodel, before an earlier tuple is given up.
const TRIES: usize = 6;

/// A pattern is tried with up to this many copies of each node.
const MOST_COPIES: usize = 4;

/// The rounds that come before any use of a pattern.
const FREE_ROUNDS: usize = 3;

/// After the first witness, this many more rounds look for a smaller one.
const ROUNDS_FOR_SMALLER: usize = 18;

/// Extensions on which the pair is certain though the method does not find it. Only the budget ends a search
/// that finds none.
pub(super) fn search_for_miss(
    automata: &Automata,
    cache: &TemplateCache,
    least_nodes: usize,
    finds: impl Fn(&SmallGraph, &mut Meter) -> Result<bool>,
) -> Result<SmallGraph> {
    cache.reduced()?;
    let (mut meter, mut shrinking, mut random) =
        (automata.limits().budget(WHAT), automata.limits().budget(WHAT), Rng::with_seed(0));
    let pattern = LazyCell::new(|| pattern(cache).ok().flatten());
    let (mut best, mut round, mut last_round) = (None::<SmallGraph>, 0, usize::MAX);
    while round < last_round {
        // The pattern is dear, and the smallest witnesses are found without it.
        let guide = if round >= FREE_ROUNDS && round % 3 != 2 { pattern.as_ref() } else { None };
        let supply = match guide {
            Some(pattern) => Ok(split(pattern, round)),
            None => every_tuple(automata, least_nodes, round, &mut meter),
        };
        match supply.and_then(|supply| pick_tuples(cache, &supply, &finds, &mut random, &mut meter)) {
            Ok(Some(mut found)) => {
                // A part that is still certain is still missed. Running out of budget only leaves it larger.
                let _ = found.shrink(|part| is_certain(automata, cache, part, &mut shrinking));
                best = best.into_iter().chain([found]).min_by_key(|witness| witness.edges.len());
                last_round = last_round.min(round + ROUNDS_FOR_SMALLER);
            }
            Ok(None) => {}
            Err(error) => return best.ok_or(error),
        }
        round += 1;
    }
    Ok(best.expect("only a witness sets a last round"))
}

/// Small witnesses read best, so the number of nodes grows slowly. Now and then, the pair is one node twice.
fn every_tuple(automata: &Automata, least_nodes: usize, round: usize, meter: &mut Meter) -> Result<SmallGraph> {
    let nodes = least_nodes.saturating_add(round % (2 + round.isqrt()));
    meter.spend(nodes.saturating_pow(2).saturating_mul(4 * automata.views.len()))?;
    let edges = iproduct!(0..nodes as u32, 0..automata.views.len(), 0..nodes as u32).collect();
    Ok(SmallGraph { nodes, edges, pair: [0, if round % 5 == 4 { 0 } else { nodes as u32 - 1 }] })
}

/// A least structure that has no countermodel though arc consistency does not show it. Pebbles see through its
/// loops and short cycles, but these grow longer where a node is split into copies.
fn pattern(cache: &TemplateCache) -> Result<Option<SmallGraph>> {
    let (template, mut meter) = (&cache.reduced()?.model, cache.limits().budget(WHAT));
    let Some(question) = template.question_beyond_arcs(&cache.effects()?.nullable, &mut meter)? else {
        return Ok(None);
    };
    let mut pattern = SmallGraph::of_pointed(&question);
    pattern.shrink(|part| Ok(part.countermodel(template, &Bits::new(), &mut meter)?.is_none()))?;
    Ok(Some(pattern))
}

/// One attempt, with tuples from the `supply`.
fn pick_tuples(
    cache: &TemplateCache,
    supply: &SmallGraph,
    finds: impl Fn(&SmallGraph, &mut Meter) -> Result<bool>,
    random: &mut Rng,
    meter: &mut Meter,
) -> Result<Option<SmallGraph>> {
    let (template, nullable) = (&cache.reduced()?.model, &cache.effects()?.nullable);
    let mut below = |bound: usize| random.u32(..bound as u32) as usize;
    let mut extensions = supply.with_edges(Vec::new());
    for _ in 0..16 * supply.nodes {
        let Some(map) = extensions.countermodel(template, nullable, meter)? else {
            let is_witness = extensions.names_its_pair() && !finds(&extensions, meter)?;
            return Ok(is_witness.then_some(extensions));
        };
        meter.spend(supply.edges.len())?;
        let refutes = |&(tail, view, head): &LabelledEdge| {
            (tail != head || !nullable.contains(view))
                && !template.binary[view].contains(map[tail as usize], map[head as usize])
        };
        let mut refuting = supply.edges.iter().copied().filter(refutes).collect_vec();
        let before = extensions.edges.len();
        for _ in 0..TRIES.min(refuting.len()) {
            extensions.edges.push(refuting.swap_remove(below(refuting.len())));
            if !finds(&extensions, meter)? {
                break;
            }
            extensions.edges.pop();
        }
        if extensions.edges.len() == before && before > 0 {
            extensions.edges.swap_remove(below(before));
        }
    }
    Ok(None)
}

/// The pattern with copies of its inner nodes, and in some rounds of its ends too.
fn split(pattern: &SmallGraph, round: usize) -> SmallGraph {
    let count = 2 + round / 3 % (MOST_COPIES - 1);
    pattern.with_copies(|node| if pattern.pair.contains(&node) && round.is_multiple_of(3) { 1 } else { count })
}
