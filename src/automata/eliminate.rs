//! Automata to short expressions, by state elimination.

use super::Nfa;
use super::expression::{Expression, Expressions, Syntax};
use crate::base::{Limit, Limits, Meter, Result};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

/// Up to this many states, every order of elimination is tried.
const EVERY_ORDER: usize = 4;
const WHAT: &str = "turning the automaton into a path";
/// What putting one part into an expression counts for, in steps.
const STEPS_PER_PART: usize = 25;

/// A short path with exactly the automaton's words. `name` spells a letter's label or view.
pub(crate) fn to_path(nfa: &Nfa, syntax: Syntax, name: &dyn Fn(usize) -> String, limits: &Limits) -> Result<String> {
    let mut automata = [vec![nfa.trimmed()], nfa.variants()].concat();
    automata.sort_by_key(|nfa| (nfa.states(), nfa.edge_count()));
    automata.dedup();
    // Any path may take all the steps; the search for a shorter one has only the budget.
    let (mut meter, mut budget) = (limits.meter(Limit::Steps, WHAT), limits.meter(Limit::Budget, WHAT));
    let mut shortest = None::<Result<(usize, String)>>;
    for nfa in &automata {
        let orders = (0..nfa.states()).permutations(nfa.states()).take_while(|_| nfa.states() <= EVERY_ORDER);
        for order in [None].into_iter().chain(orders.map(Some)) {
            let mut graph = PathGraph::new(nfa);
            let meter = if let Some(Ok(_)) = shortest { &mut budget } else { &mut meter };
            let path = graph.eliminate_all(order, limits, meter).map(|whole| {
                // All names count alike, so that the choice does not depend on them.
                let print = |name| graph.expressions.print(whole, syntax, name);
                (print(&|_| "names".to_owned()).len(), print(name))
            });
            shortest =
                shortest.into_iter().chain([path]).min_by_key(|path| path.as_ref().map_or(usize::MAX, |path| path.0));
        }
    }
    shortest.expect("an order was tried").map(|path| path.1)
}

/// An automaton whose edges are expressions. Its last two states are a new first and a new last one.
struct PathGraph {
    expressions: Expressions,
    leaving: Vec<BTreeMap<usize, Expression>>,
    entering: Vec<BTreeSet<usize>>,
}

impl PathGraph {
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

    fn eliminate_all(&mut self, order: Option<Vec<usize>>, limits: &Limits, meter: &mut Meter) -> Result<Expression> {
        let states = self.leaving.len() - 2;
        let mut weights = (0..states).map(|state| self.weight(state)).collect_vec();
        let mut waiting: BTreeSet<_> = weights.iter().copied().zip(0..).collect();
        for turn in 0..states {
            let state = order.as_ref().map_or_else(|| waiting.first().expect("a state is left").1, |order| order[turn]);
            waiting.remove(&(weights[state], state));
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
                    meter.spend(100 + STEPS_PER_PART * std::mem::take(&mut self.expressions.work))?;
                }
            }
            for &neighbour in sources.iter().chain(exits.keys()).filter(|&&neighbour| neighbour < states) {
                meter.spend(10 * (self.entering[neighbour].len() + self.leaving[neighbour].len()))?;
                waiting.remove(&(weights[neighbour], neighbour));
                weights[neighbour] = self.weight(neighbour);
                waiting.insert((weights[neighbour], neighbour));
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
