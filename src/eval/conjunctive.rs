//! The answers of the maximal union of conjunctive path queries, without listing its rules.
//!
//! All the walks between two nodes together allow them some pairs of values in B. A pair is an answer if, with n - 2
//! more nodes, no values are left that have the source in `start` and the target in `goal`.
//!
//! Take `view A = a  view B = b  view E = a|b  query Q = a/a|b/b`, with A(1, 2), B(1, 2) and E(2, 3). No single walk
//! forces (1, 3). But the two walks from 1 to 2 together leave node 2 only elements with both middle states, and from those
//! E leads to nothing in `goal`. So with node 2 as a third variable, the pair is an answer.

mod ties;

use super::reachability::answers_between;
use super::{Ends, Tuples, answers_on};
use crate::automata::{Automata, Nfa};
use crate::base::{Limit, Limits, Meter, Result};
use crate::paths::conjunctive::walks::ValueSets;
use crate::paths::regular_walk;
use crate::plan::{Method, Plan};
use crate::template::walks::{moves_of, walks_suffice};
use crate::template::{Effects, TemplateCache};
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use ties::Walks;

/// The upper bound tries this many of each view's choices.
const MOST_CHOICES: usize = 3;
const WHAT: &str = "the search for the nodes that make one pair an answer";

/// In any order.
pub(super) fn conjunctive_answers(
    automata: &Automata,
    cache: &TemplateCache,
    tuples: Tuples,
    variables: usize,
    ends: Ends,
) -> Result<Vec<(u32, u32)>> {
    if cache.effects().is_ok_and(walks_suffice) {
        return Ok(answers_between(&regular_walk(automata, cache)?, tuples, ends));
    }
    let candidates = upper_bound(cache.effects()?, tuples, ends);
    let walks = Walks::new(&cache.reduced()?.model, &cache.effects()?.nullable, automata.two_way, tuples);
    let scratch = || ValueSets::new(tuples.nodes);
    // With one more node at most, the work for a pair is linear and needs no limit.
    let unlimited = automata.limits().clone().with(Limit::Steps, u64::MAX);
    let test = |pairs: &[(u32, u32)], others: usize, limits: &Limits| {
        let verdicts = pairs.par_iter().map_init(scratch, |spread, &pair| {
            NodeSearch { walks: &walks, spread, meter: limits.meter(Limit::Steps, WHAT) }.is_answer(pair, others)
        });
        let verdicts = verdicts.collect::<Result<Vec<_>>>()?;
        let split = |wanted| pairs.iter().zip(&verdicts).filter(move |pair| *pair.1 == wanted).map(|pair| *pair.0);
        Result::<_>::Ok((split(true).collect_vec(), split(false).collect_vec()))
    };
    let (mut answers, mut open) = test(&candidates, variables.min(3) - 2, &unlimited)?;
    if variables > 3 && !open.is_empty() {
        // Trying every few nodes for a pair costs far more than finding a database without it.
        if ends == [None; 2] {
            let certain = answers_on(&Plan::new(automata, cache, &Method::Certain.into())?, tuples)?;
            open.retain(|pair| certain.binary_search(pair).is_ok());
        }
        answers.extend(test(&open, variables - 2, automata.limits())?.0);
    }
    Ok(answers)
}

/// The pairs that the query selects in each of a few databases, in which all of a view's tuples take one choice.
fn upper_bound(effects: &Effects, tuples: Tuples, ends: Ends) -> Vec<(u32, u32)> {
    let answers = |choice: usize| {
        let views = effects.choices.iter().enumerate();
        let edges = views.flat_map(|(view, own)| moves_of(&own[choice % own.len()].effect, view, &effects.nullable));
        answers_between(
            &Nfa::new(effects.states, effects.initial.clone(), effects.accepting.clone(), edges),
            tuples,
            ends,
        )
    };
    let mut bound = answers(0);
    for choice in 1..effects.choices.iter().map(Vec::len).max().unwrap_or(1).min(MOST_CHOICES) {
        let other = answers(choice);
        bound.retain(|pair| other.binary_search(pair).is_ok());
    }
    bound
}

/// A value for each chosen node.
type Values = SmallVec<[usize; 4]>;

/// Looks for a few nodes that can have no values. Choosing a node twice, or one that is tied to no other, is no help.
struct NodeSearch<'a> {
    walks: &'a Walks<'a>,
    spread: &'a mut ValueSets,
    meter: Meter<'a>,
}

impl NodeSearch<'_> {
    fn is_answer(&mut self, (source, target): (u32, u32), others: usize) -> Result<bool> {
        let (model, near) = (self.walks.model, self.walks.around(source, self.spread));
        let starts = near.values.intersection(model.start());
        if source == target {
            let solutions = starts.intersection(model.goal()).iter().map(|value| smallvec![value]).collect_vec();
            return self.can_refute(&mut vec![source], &solutions, others, &mut FxHashSet::default());
        }
        let goals = self.walks.around(target, self.spread).values.intersection(model.goal());
        let tie = near.ties.binary_search_by_key(&target, |tie| tie.0).ok().map(|at| &near.ties[at].1);
        let pairs = starts.iter().cartesian_product(goals.iter());
        let allowed = pairs.filter(|&(start, goal)| tie.is_none_or(|tie| tie.contains(start, goal)));
        let solutions = allowed.map(|(start, goal)| smallvec![start, goal]).collect_vec();
        self.can_refute(&mut vec![source, target], &solutions, others, &mut FxHashSet::default())
    }

    /// Whether so many `others` leave the chosen nodes none of their solutions. Each set with a `tried` node has been.
    fn can_refute(
        &mut self,
        chosen: &mut Vec<u32>,
        solutions: &[Values],
        others: usize,
        tried: &mut FxHashSet<u32>,
    ) -> Result<bool> {
        if solutions.is_empty() || others == 0 {
            return Ok(solutions.is_empty());
        }
        // This also bounds the depth of the recursion.
        self.meter.spend(100 * chosen.len())?;
        let walks = self.walks;
        let around = chosen.iter().map(|&node| walks.around(node, self.spread)).collect_vec();
        // Nodes that no walk from a chosen one reaches can all take the empty set of states, and those that reach none
        // can take the full set. So each side has a node of every refutation, and the smaller side will do.
        let size = |side: &usize| around.iter().map(|near| near.sides[*side].len()).sum::<usize>();
        let side = (0..around[0].sides.len()).min_by_key(size).expect("there is a network");
        let mut rests = around.iter().map(|near| &near.ties[..]).collect_vec();
        let (mut ties, mut tried_here) = (Vec::new(), Vec::new());
        for &next in around.iter().map(|near| &near.sides[side]).kmerge().dedup() {
            self.meter.spend(4 * chosen.len())?;
            if chosen.contains(&next) || tried.contains(&next) {
                continue;
            }
            ties.clear();
            for (position, rest) in rests.iter_mut().enumerate() {
                if rest.first().is_some_and(|tie| tie.0 < next) {
                    *rest = &rest[rest.partition_point(|tie| tie.0 < next)..];
                }
                if let Some(((_, tie), later)) = rest.split_first().filter(|(tie, _)| tie.0 == next) {
                    ties.push((position, &**tie));
                    *rest = later;
                }
            }
            let own = &walks.around(next, self.spread).values;
            let left = |solution: &Values| {
                let mut left = own.clone();
                ties.iter().for_each(|&(position, tie)| left.intersect_with(tie.row(solution[position])));
                left
            };
            if solutions.iter().all(|solution| left(solution).is_empty()) {
                return Ok(true);
            }
            if others > 1 {
                self.meter.spend(solutions.len() * own.len() * (2 + chosen.len()))?;
                let mut longer = Vec::new();
                for solution in solutions {
                    longer.extend(left(solution).iter().map(|value| solution.iter().copied().chain([value]).collect()));
                }
                chosen.push(next);
                if self.can_refute(chosen, &longer, others - 1, tried)? {
                    return Ok(true);
                }
                chosen.pop();
                tried.insert(next);
                tried_here.push(next);
            }
        }
        tried_here.iter().for_each(|node| _ = tried.remove(node));
        Ok(false)
    }
}
