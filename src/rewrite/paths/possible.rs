//! The possibility rewriting: the walks over the views, some expansion of which the query matches.

use crate::automata::{Letter, Nfa};
use crate::base::{Bits, Limit, Meter, OrderedSet, Result};
use crate::rewrite::walk::{Move, Walk, moves_of};
use crate::template::{Problem, maximal_effects};

impl Problem {
    /// The query's automaton, with a move wherever some word of a view has a run.
    pub(crate) fn possible_walk(&self) -> Result<Walk> {
        let query = &self.automaton;
        let mut meter = self.limits().meter(Limit::Steps, "the product of the query with the views");
        let mut edges = Vec::new();
        for (view, words) in self.views.iter().enumerate() {
            if query.has_backward_step() || words.has_backward_step() {
                let effects = maximal_effects(query, words, self.limits())?;
                let any = effects.into_iter().reduce(|all, effect| all.union(&effect)).expect("a view has a word");
                edges.extend(moves_of(&any, view, &Bits::new()));
            } else {
                for from in 0..query.states() {
                    let ends = ends_of_runs(query, from, words, &mut meter)?;
                    edges.extend(ends.iter().map(|to| (from, Move::along(Letter::forward(view)), to)));
                }
            }
            if words.accepts_empty_word() {
                let steps = Letter::all(1, self.two_way).map(|step| Letter::new(view, step.is_backward()));
                edges.extend(steps.flat_map(|step| (0..query.states()).map(move |at| (at, Move::along(step), at))));
            }
        }
        Ok(Nfa::new(query.states(), query.initial.clone(), query.accepting.clone(), edges).reduced())
    }
}

/// The states to which some word of `words` takes the query from the state `from`.
fn ends_of_runs(query: &Nfa, from: usize, words: &Nfa, meter: &mut Meter) -> Result<Bits> {
    let mut pairs: OrderedSet<_> = words.initial.iter().map(|state| (from, state)).collect();
    let mut next = 0;
    while let Some(&(in_query, in_view)) = pairs.get_index(next) {
        for &(letter, view_to) in words.moves(in_view) {
            meter.spend(2)?;
            for query_to in query.successors(in_query, letter) {
                meter.spend(8)?;
                pairs.insert((query_to, view_to));
            }
        }
        next += 1;
    }
    Ok(pairs.into_iter().filter(|pair| words.accepting.contains(pair.1)).map(|pair| pair.0).collect())
}
