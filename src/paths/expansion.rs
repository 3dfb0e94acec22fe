//! Paths over the views, expanded to labels and compared with the query.

use crate::automata::folding::missed_word;
use crate::automata::{Automata, Letter, Nfa};
use crate::base::{Bits, Limit, Limits, OrderedMap, Relation, Result};

const WHAT: &str = "the rewriting, expanded to labels,";

/// The words of labels that result from replacing each view in a word of `rewriting` by one of its own words.
pub(crate) fn expansion(automata: &Automata, rewriting: &Nfa, limits: &Limits) -> Result<Nfa> {
    let mut meter = limits.meter(Limit::Steps, WHAT);
    let (mut states, mut edges) = (rewriting.states(), Vec::new());
    // One copy of a view serves all the edges on it that enter one state. It is known by its first moves.
    let mut copies = OrderedMap::<(Letter, usize), Vec<(Letter, usize)>>::default();
    for (_, step, to) in rewriting.edges() {
        if copies.contains_key(&(step, to)) {
            continue;
        }
        let view = &automata.views[step.index()];
        let words = if step.is_backward() { view.inverse() } else { view.clone() }.without_empty_word();
        meter.spend(40 * words.edge_count())?;
        let inner: Vec<_> = (0..words.states())
            .filter(|&state| !words.initial.contains(state) && !words.moves(state).is_empty())
            .collect();
        let copy_of = |state: usize| inner.binary_search(&state).ok().map(|position| states + position);
        let mut first = Vec::new();
        for (tail, letter, head) in words.edges() {
            for head in copy_of(head).into_iter().chain(words.accepting.contains(head).then_some(to)) {
                match copy_of(tail) {
                    Some(tail) => edges.push((tail, letter, head)),
                    None => first.push((letter, head)),
                }
            }
        }
        copies.insert((step, to), first);
        states += inner.len();
        limits.check(Limit::States, states, WHAT)?;
    }
    let nullable = rewriting.edges().filter(|edge| automata.views[edge.1.index()].accepts_empty_word());
    let skips = Relation::from_pairs(rewriting.states(), nullable.map(|(from, _, to)| (from, to)));
    let mut accepting = Bits::new();
    for from in 0..rewriting.states() {
        let skipped = skips.reach(&Bits::single(from));
        if skipped.intersects(&rewriting.accepting) {
            accepting.insert(from);
        }
        for first in skipped.iter().flat_map(|state| rewriting.moves(state)).map(|entry| &copies[entry]) {
            meter.spend(40 * first.len())?;
            edges.extend(first.iter().map(|&(letter, to)| (from, letter, to)));
        }
    }
    Ok(Nfa::new(states, rewriting.initial.clone(), accepting, edges).reduced())
}

/// A shortest non-empty word of the query on whose graph `rewriting` does not answer, or `None` if it is exact.
pub(crate) fn missed_by(automata: &Automata, rewriting: &Nfa, limits: &Limits) -> Result<Option<Vec<Letter>>> {
    missed_word(&automata.query.without_empty_word(), &expansion(automata, rewriting, limits)?, limits)
}
