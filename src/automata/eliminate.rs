//! Automata to short expressions, by state elimination.

use super::Nfa;
use super::expression::{Expression, Expressions};
use crate::base::{Limit, Limits, Result};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

/// Up to this many states, every order of elimination is tried.
const EVERY_ORDER: usize = 4;

/// A short path in spec syntax with exactly the automaton's words. `name` spells a letter's label or view.
pub(crate) fn to_path(nfa: &Nfa, name: &dyn Fn(usize) -> String, limits: &Limits) -> Result<String> {
    let mut paths = Vec::new();
    for nfa in [nfa.trimmed()].into_iter().chain(nfa.variants()) {
        let orders = (0..nfa.states()).permutations(nfa.states()).take_while(|_| nfa.states() <= EVERY_ORDER);
        for order in [None].into_iter().chain(orders.map(Some)) {
            let mut graph = Graph::new(&nfa);
            paths.push(graph.eliminate_all(order, limits).map(|whole| {
                // Names count as one character each, so that the choice does not depend on them.
                (graph.expressions.print(whole, &|_| "names".to_owned()).len(), graph.expressions.print(whole, name))
            }));
        }
    }
    let shortest = paths.into_iter().min_by_key(|path| path.as_ref().map_or(usize::MAX, |path| path.0));
    shortest.expect("an order was tried").map(|path| path.1)
}

/// An automaton whose edges are expressions. Its last two states are a new first and a new last one.
struct Graph {
    expressions: Expressions,
    leaving: Vec<BTreeMap<usize, Expression>>,
    entering: Vec<BTreeSet<usize>>,
}

impl Graph {
    fn new(nfa: &Nfa) -> Self {
        let (first, last) = (nfa.states(), nfa.states() + 1);
        let mut graph = Self {
            expressions: Expressions::new(),
            leaving: vec![BTreeMap::new(); last + 1],
            entering: vec![BTreeSet::new(); last + 1],
        };
        // A choice lists its parts in the order in which they were made.
        nfa.letters().into_iter().for_each(|letter| _ = graph.expressions.letter(letter));
        for ((from, to), letters) in nfa.bundles() {
            let letters = letters.into_iter().map(|letter| graph.expressions.letter(letter)).collect_vec();
            let choice = graph.expressions.choice(letters);
            graph.add(from, to, choice);
        }
        nfa.initial.iter().for_each(|state| graph.add(first, state, Expressions::EMPTY_WORD));
        nfa.accepting.iter().for_each(|state| graph.add(state, last, Expressions::EMPTY_WORD));
        graph
    }

    fn add(&mut self, from: usize, to: usize, expression: Expression) {
        let joined = self.leaving[from].get(&to).map_or(expression, |&old| self.expressions.choice([old, expression]));
        self.leaving[from].insert(to, joined);
        self.entering[to].insert(from);
    }

    fn eliminate_all(&mut self, order: Option<Vec<usize>>, limits: &Limits) -> Result<Expression> {
        let states = self.leaving.len() - 2;
        let mut meter = limits.meter(Limit::Steps, "turning the automaton into a path");
        let mut weights = (0..states).map(|state| Some(self.weight(state))).collect_vec();
        for turn in 0..states {
            let lightest =
                || (0..states).filter_map(|state| Some((weights[state]?, state))).min().map(|lightest| lightest.1);
            let state = order.as_ref().map(|order| order[turn]).or_else(lightest).expect("a state is left");
            let own_loop = self.leaving[state].remove(&state).unwrap_or(Expressions::NOTHING);
            let own_loop = self.expressions.star(own_loop);
            self.entering[state].remove(&state);
            let (sources, exits) =
                (std::mem::take(&mut self.entering[state]), std::mem::take(&mut self.leaving[state]));
            exits.keys().for_each(|&to| _ = self.entering[to].remove(&state));
            for &from in &sources {
                let entry = self.leaving[from].remove(&state).expect("the two tables agree");
                for (&to, &exit) in &exits {
                    let through = self.expressions.sequence([entry, own_loop, exit]);
                    self.add(from, to, through);
                    let length = self.expressions.length(self.leaving[from][&to]);
                    limits.check(Limit::PathLength, length, "the rewriting, written as a path,")?;
                    meter.spend(500 + length.min(2_000))?;
                }
            }
            weights[state] = None;
            for &neighbour in sources.iter().chain(exits.keys()).filter(|&&neighbour| neighbour < states) {
                weights[neighbour] = Some(self.weight(neighbour));
            }
        }
        Ok(self.leaving[states].get(&(states + 1)).copied().unwrap_or(Expressions::NOTHING))
    }

    /// The letters that eliminating a state adds, then those that it has, so that long chains are joined evenly.
    fn weight(&self, state: usize) -> (usize, usize) {
        let length = |expression: &Expression| self.expressions.length(*expression);
        let own_loop = self.leaving[state].get(&state).map_or(0, length);
        let entries = self.entering[state]
            .iter()
            .filter(|&&from| from != state)
            .map(|&from| length(&self.leaving[from][&state]))
            .collect_vec();
        let exits = self.leaving[state].iter().filter(|exit| *exit.0 != state).map(|exit| length(exit.1)).collect_vec();
        let (entering, leaving) = (entries.iter().sum::<usize>(), exits.iter().sum::<usize>());
        let copies = |count: usize| count.saturating_sub(1);
        let added = entering * copies(exits.len())
            + leaving * copies(entries.len())
            + own_loop * copies(entries.len() * exits.len());
        (added, entering + leaving)
    }
}
