//! The possibility rewriting: the walks over the views, some expansion of which the query matches.

use crate::automata::walk::{Move, MoveKind, Walk};
use crate::automata::{Automata, Letter, Nfa};
use crate::base::{Bits, Limit, Meter, OrderedSet, Result};
use crate::template::maximal_effects;
use crate::template::walks::moves_of;

/// The query's automaton, with a move wherever some word of a view has a run.
pub(crate) fn possible_walk(automata: &Automata) -> Result<Walk> {
    let query = &automata.query;
    let mut meter = automata.limits().meter(Limit::Steps, "the product of the query with the views");
    let mut edges = Vec::new();
    for (view, words) in automata.views.iter().enumerate() {
        if query.has_backward_step() || words.has_backward_step() {
            let effects = maximal_effects(query, words, automata.limits())?;
            let any = effects.into_iter().reduce(|all, effect| all.union(&effect)).expect("a view has a word");
            edges.extend(moves_of(&any, view, &Bits::new()));
        } else {
            for from in 0..query.states() {
                let ends = ends_of_runs(query, from, words, &mut meter)?;
                edges.extend(ends.iter().map(|to| (from, Move::along(Letter::forward(view)), to)));
            }
        }
        if words.accepts_empty_word() {
            let steps = Letter::all(1, automata.two_way).map(|step| Letter::new(view, step.is_backward()));
            edges.extend(steps.flat_map(|step| (0..query.states()).map(move |at| (at, Move::along(step), at))));
        }
    }
    Ok(Nfa::new(query.states(), query.initial.clone(), query.accepting.clone(), edges).reduced())
}

/// The walk as words over the views, and whether they may select more pairs. No word stays where it is, so a
/// turn becomes a step along the view and a step back, which may be along another tuple.
pub(super) fn possible_automaton(automata: &Automata) -> Result<(Nfa, bool)> {
    let walk = possible_walk(automata)?;
    let (mut states, mut edges) = (walk.states(), Vec::new());
    for (from, Move { kind, step, .. }, to) in walk.edges() {
        if kind == MoveKind::Cross {
            edges.push((from, step, to));
        } else {
            edges.extend([(from, step, states), (states, step.inverse(), to)]);
            states += 1;
        }
    }
    let words = Nfa::new(states, walk.initial.clone(), walk.accepting.clone(), edges);
    Ok((words.reduced(), states > walk.states()))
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
