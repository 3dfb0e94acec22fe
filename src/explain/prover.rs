//! For many answers of one query, tuples that alone force each: a shortest walk if there is one, else those of a proof by
//! cases, else those that the solver needs.

use super::derivations::CaseProver;
use super::forcing::{self, Finding};
use super::search::{Hops, Route, Trail};
use crate::automata::Letter;
use crate::automata::walk::{Move, MoveKind, Walk};
use crate::base::bits::keep_minimal;
use crate::base::{Bits, End, Limits, OrderedSet};
use crate::eval::{Pair, RelevantTuples, Tuple, Tuples};
use crate::template::Effects;
use crate::template::clauses::Clauses;
use crate::template::walks::horn_walk;
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::OnceLock;

/// Past so many states, only the walks that match in one way for all choices are looked for.
const MOST_STATES: usize = 4096;

/// Tuples, each as its view and its position there.
pub(super) type Premises = Vec<(usize, usize)>;

pub(crate) struct Prover<'a> {
    /// From each end.
    routes: [Route; 2],
    /// `None` if every answer has a walk.
    choices: Option<(&'a Effects, [CaseProver; 2])>,
    relevant: OnceLock<RelevantTuples>,
}

impl<'a> Prover<'a> {
    /// For a query whose certain answers are those of the walk.
    pub fn of_walk(walk: Walk) -> Self {
        let forward = Route::new(walk);
        let backward = forward.reversed();
        Self { routes: [forward, backward], choices: None, relevant: OnceLock::new() }
    }

    pub fn of_effects(effects: &'a Effects, limits: &Limits) -> Self {
        if effects.is_horn() {
            return Self::of_walk(horn_walk(effects));
        }
        let clauses = |end| Clauses::new(effects, end, limits).unwrap_or_else(|_| Clauses::of_sure_runs(effects, end));
        let cases = End::BOTH.map(|end| CaseProver::new(clauses(end), &effects.nullable));
        Self {
            choices: Some((effects, cases)),
            ..Self::of_walk(forcing_walk(effects).unwrap_or_else(|| horn_walk(effects)))
        }
    }

    /// The premises of each pair, or `None` if it is not certain.
    pub(super) fn prove(&self, tuples: Tuples, hops: &Hops, pairs: &[Pair]) -> Vec<Option<Premises>> {
        let mut proofs = vec![None; pairs.len()];
        let count = |end: usize| pairs.iter().map(|pair| pair[end]).dedup().count();
        let near = if count(1) < count(0) { End::Target } else { End::Source };
        by_origin(near, pairs, &mut proofs, |trail, origin, others| {
            let (mut arrivals, mut left) = (vec![None; others.len()], others.len());
            trail.search(&self.routes[near as usize], hops, [origin].into_iter(), |node, number| {
                if let Some(arrival @ None) = others.binary_search(&node).ok().map(|at| &mut arrivals[at]) {
                    (*arrival, left) = (Some(number), left - 1);
                }
                left == 0
            });
            let premises = |number: usize| {
                let mut walk = trail.way_back(&trail.arrivals[number]).map(|(_, hop)| hop.tuple()).collect_vec();
                if near == End::Source {
                    walk.reverse();
                }
                walk
            };
            arrivals.into_iter().map(|number| number.map(premises)).collect()
        });
        let Some((effects, cases)) = &self.choices else { return proofs };
        for end in [near, near.other()] {
            by_origin(end, pairs, &mut proofs, |_, origin, others| {
                let held = cases[end as usize].run(hops, origin, others.iter().copied());
                let from_source =
                    |proof: Premises| if end == End::Source { proof } else { proof.into_iter().rev().collect() };
                others.iter().map(|&other| held.proof(other).map(from_source)).collect()
            });
        }
        proofs.par_iter_mut().zip(pairs).filter(|own| own.0.is_none()).for_each(|(proof, &pair)| {
            let relevant = self.relevant.get_or_init(|| RelevantTuples::new(effects, tuples)).of(pair);
            let placed = |Tuple { tail, head, view }| {
                let hop = hops.of(tail).iter().find(|hop| hop.to == head && hop.step() == Letter::forward(view));
                hop.expect("it is one of the tuples").tuple()
            };
            if let Finding::Forced(forcing) = forcing::search(effects, tuples.nodes, relevant, pair) {
                *proof = Some(forcing.into_iter().map(placed).collect());
            }
        });
        proofs
    }
}

/// Gives `prove` each node at this end of a pair that has no proof yet, with the pairs' other ends, sorted.
fn by_origin(
    end: End,
    pairs: &[Pair],
    proofs: &mut [Option<Premises>],
    prove: impl Fn(&mut Trail, u32, &[u32]) -> Vec<Option<Premises>> + Sync,
) {
    let open = proofs.iter().positions(Option::is_none).map(|at| (end.orient(pairs[at][0], pairs[at][1]), at));
    let open = open.sorted_unstable().collect_vec();
    let groups = open.par_chunk_by(|one, other| one.0.0 == other.0.0);
    let found = groups.map_init(Trail::default, |trail, group| {
        prove(trail, group[0].0.0, &group.iter().map(|own| own.0.1).collect_vec())
    });
    for (proof, (_, at)) in found.collect::<Vec<_>>().into_iter().flatten().zip(&open) {
        proofs[*at] = proof;
    }
}

/// The walks that match whatever their tuples stand for. A state has the least sets of states that the choices can leave.
fn forcing_walk(effects: &Effects) -> Option<Walk> {
    let (mut states, mut edges) = (OrderedSet::from_iter([vec![effects.initial.clone()]]), Vec::new());
    let moves = Letter::all(effects.views(), true).cartesian_product([MoveKind::Cross, MoveKind::Turn]).collect_vec();
    for from in 0..MOST_STATES {
        let Some(sets) = states.get_index(from).cloned() else {
            let accepting =
                states.iter().positions(|sets| sets.iter().all(|set| set.intersects(&effects.accepting))).collect();
            return Some(Walk::new(states.len(), Bits::single(0), accepting, edges).trimmed());
        };
        for &(step, kind) in &moves {
            let mut next = Vec::new();
            for (effect, set) in effects.of(step.index()).cartesian_product(&sets) {
                let after = if kind == MoveKind::Cross {
                    effect.across(step).image(set)
                } else {
                    effect.turning(step).image(set).union(set)
                };
                keep_minimal(&mut next, after, Bits::is_subset);
            }
            next.sort_by_cached_key(|set| set.iter().collect_vec());
            if !next[0].is_empty() && (kind == MoveKind::Cross || next != sets) {
                let taken = Move { kind, step, skips_loops: effects.nullable.contains(step.index()) };
                (next.len() <= MOST_STATES / 16).then_some(())?;
                edges.push((from, taken, states.insert_full(next).0));
            }
        }
    }
    None
}
