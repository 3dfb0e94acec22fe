//! The existential pebble game on the literal template, played by the book.

use crate::support::naive::{self, Step};
use crate::support::random::{Graph, Pairs, Spec};
use itertools::Itertools;
use std::collections::BTreeSet;

/// An automaton without empty moves. State 0 is the initial one.
struct Automaton {
    edges: BTreeSet<(usize, Step, usize)>,
    accepting: Vec<bool>,
}

impl Automaton {
    fn of(spec: &Spec) -> Self {
        let nfa = naive::Nfa::of(&spec.query);
        let closure = |state: usize| {
            let mut states = BTreeSet::from([state]);
            while let Some(edge) =
                nfa.edges.iter().find(|edge| edge.1.is_none() && states.contains(&edge.0) && !states.contains(&edge.2))
            {
                states.insert(edge.2);
            }
            states
        };
        let entered = [0]
            .into_iter()
            .chain(nfa.edges.iter().filter(|edge| edge.1.is_some()).map(|edge| edge.2))
            .unique()
            .collect_vec();
        let closures = entered.iter().map(|&state| closure(state)).collect_vec();
        // States that no word tells apart are merged, or the sets of them would be too many to play on.
        let mut class = vec![0; entered.len()];
        let future = |state: usize, class: &[usize]| {
            let leaving = nfa.edges.iter().filter(|edge| closures[state].contains(&edge.0));
            let moves = leaving
                .filter_map(|edge| Some((edge.1.clone()?, class[entered.iter().position(|&other| other == edge.2)?])));
            (closures[state].contains(&1), moves.collect::<BTreeSet<_>>())
        };
        for _ in &entered {
            let futures = (0..entered.len()).map(|state| future(state, &class)).collect_vec();
            class = futures.iter().map(|own| futures.iter().unique().position(|other| other == own).unwrap()).collect();
        }
        let futures = (0..entered.len()).map(|state| future(state, &class)).unique().collect_vec();
        let edges = futures
            .iter()
            .enumerate()
            .flat_map(|(from, own)| own.1.iter().map(move |(step, to)| (from, step.clone(), *to)));
        Self { edges: edges.collect(), accepting: futures.iter().map(|own| own.0).collect() }
    }

    /// Whether the runs on the word's path, from these sets at its ends, bring no new state to either end.
    fn is_closed(&self, word: &[Step], tail: usize, head: usize) -> bool {
        let mut sets = vec![0; word.len() + 1];
        (sets[0], sets[word.len()]) = (tail, head);
        loop {
            let before = sets.clone();
            for ((at, letter), (from, step, to)) in
                word.iter().enumerate().cartesian_product(&self.edges).filter(|(letter, edge)| letter.1.0 == edge.1.0)
            {
                let (here, there) = if letter.1 == step.1 { (at, at + 1) } else { (at + 1, at) };
                sets[there] |= (sets[here] >> from & 1) << to;
            }
            if sets == before {
                return (sets[0], sets[word.len()]) == (tail, head);
            }
        }
    }
}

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
        let automaton = Some(Automaton::of(spec)).filter(|automaton| automaton.accepting.len() <= most)?;
        let size = 1 << automaton.accepting.len();
        let relation = |view| {
            let words = naive::words(view, view.longest().unwrap());
            let holds = |tail, head| words.iter().any(|word| !word.is_empty() && automaton.is_closed(word, tail, head));
            (0..size).map(|tail| (0..size).map(|head| holds(tail, head)).collect()).collect()
        };
        let accepting = automaton.accepting.iter().positions(|&accepts| accepts).map(|state| 1 << state).sum();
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
