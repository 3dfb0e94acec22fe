//! The existential pebble game on the literal template, played by the book.

use super::automaton::Automaton;
use crate::support::naive;
use crate::support::random::{Graph, Pairs, Spec};
use itertools::Itertools;
use std::collections::BTreeSet;

/// B on all sets of states, as bit masks.
pub struct Template {
    size: usize,
    accepting: usize,
    views: Vec<Vec<Vec<bool>>>,
    nullable: Vec<bool>,
}

/// Nodes with their elements, sorted.
type Position = Vec<(usize, usize)>;

impl Template {
    /// `None` if the automaton has more states than `most`. The views must be finite.
    pub fn of(spec: &Spec, most: usize) -> Option<Self> {
        let automaton = Some(Automaton::of(&spec.query)).filter(|automaton| automaton.accepting.len() <= most)?;
        let size = 1 << automaton.accepting.len();
        let relation = |view| {
            let words = naive::words(view, view.longest().unwrap());
            let holds = |tail, head| {
                words.iter().any(|word| !word.is_empty() && automaton.spread(word, [tail, head]) == [tail, head])
            };
            (0..size).map(|tail| (0..size).map(|head| holds(tail, head)).collect()).collect()
        };
        let accepting = automaton.accepting_set();
        let nullable = spec.views.iter().map(|view| view.is_nullable()).collect();
        Some(Self { size, accepting, views: spec.views.iter().map(relation).collect(), nullable })
    }

    pub fn datalog(&self, tuples: &Graph, pebbles: usize) -> Pairs {
        pairs(tuples)
            .filter(|&(source, target)| self.strategy(tuples, pebbles, [Some(source), Some(target)]).is_empty())
            .collect()
    }

    pub fn quick(&self, tuples: &Graph) -> Pairs {
        let keeps = |ends, node, mark: &dyn Fn(usize) -> bool| {
            let strategy = self.strategy(tuples, 2, ends);
            (0..self.size).any(|element| mark(element) && strategy.contains(&vec![(node, element)]))
        };
        let survives = |(source, target)| {
            keeps([Some(source), None], target, &|element| self.is_goal(element))
                && keeps([None, Some(target)], source, &is_start)
        };
        pairs(tuples).filter(|&pair| !survives(pair)).collect()
    }

    fn is_goal(&self, element: usize) -> bool {
        element & self.accepting == 0
    }

    /// Duplicator's largest winning strategy, by its positions with a pebble to spare. It is empty if she has none.
    fn strategy(&self, tuples: &Graph, pebbles: usize, [source, target]: [Option<usize>; 2]) -> BTreeSet<Position> {
        let tuples =
            tuples.0.iter().map(|(tail, view, head)| (*tail, view[1..].parse::<usize>().unwrap(), *head)).collect_vec();
        let nodes = tuples.iter().flat_map(|tuple| [tuple.0, tuple.2]).unique().sorted().collect_vec();
        let is_homomorphism = |position: &Position| {
            let element = |node| position.iter().find(|pebble| Some(pebble.0) == node).map(|pebble| pebble.1);
            let fits = |&(tail, view, head): &(usize, usize, usize)| {
                (tail == head && self.nullable[view])
                    || element(Some(tail))
                        .zip(element(Some(head)))
                        .is_none_or(|(tail, head)| self.views[view][tail][head])
            };
            element(source).is_none_or(is_start)
                && element(target).is_none_or(|element| self.is_goal(element))
                && tuples.iter().all(fits)
        };
        let placings = |nodes: Vec<usize>| {
            nodes.into_iter().map(|node| (0..self.size).map(move |element| (node, element))).multi_cartesian_product()
        };
        let positions = (0..pebbles).flat_map(|count| nodes.iter().copied().combinations(count)).flat_map(placings);
        let mut strategy: BTreeSet<Position> = positions.filter(is_homomorphism).collect();
        loop {
            let parts_stay = |position: &Position| {
                (0..position.len())
                    .all(|lifted| strategy.contains(&[&position[..lifted], &position[lifted + 1..]].concat()))
            };
            let extends = |position: &Position, node: usize| {
                (0..self.size).map(|element| position.iter().copied().merge([(node, element)]).collect()).any(
                    |longer: Position| {
                        if longer.len() < pebbles {
                            strategy.contains(&longer)
                        } else {
                            is_homomorphism(&longer) && parts_stay(&longer)
                        }
                    },
                )
            };
            let is_safe = |position: &&Position| {
                parts_stay(position)
                    && nodes
                        .iter()
                        .all(|&node| position.iter().any(|pebble| pebble.0 == node) || extends(position, node))
            };
            let kept: BTreeSet<Position> = strategy.iter().filter(is_safe).cloned().collect();
            if kept.len() == strategy.len() {
                return kept;
            }
            strategy = kept;
        }
    }
}

fn is_start(element: usize) -> bool {
    element & 1 == 1
}

fn pairs(tuples: &Graph) -> impl Iterator<Item = (usize, usize)> {
    let nodes = tuples.nodes().into_iter().collect_vec();
    nodes.clone().into_iter().cartesian_product(nodes)
}
