//! Containment of two-way paths. One path is contained in another if each of its words, laid out as a graph, is
//! matched by the other, which may walk to and fro on it.

use super::{Letter, Nfa};
use crate::base::bits::keep_minimal;
use crate::base::graph::Adjacency;
use crate::base::{Bits, Limit, Limits, Meter, Relation, Result};
use itertools::Itertools;

/// All that matters about the runs of an automaton on the part of a word that has been read.
#[derive(Clone)]
struct Summary {
    /// The states in which a run from the start can be at the current position.
    reached: Bits,
    /// The runs that step back from the current position and return to it; `None` if there are none.
    returns: Option<Relation>,
}

impl Summary {
    /// The summary one letter later. `turning` has the states with a move that undoes the letter.
    fn after(&self, nfa: &Nfa, letter: Letter, turning: &[usize], meter: &mut Meter) -> Result<Self> {
        let mut returns = Vec::new();
        for &state in turning {
            let behind: Bits = nfa.successors(state, letter.inverse()).collect();
            let wandered = self.returns.as_ref().map(|returns| returns.reach(&behind)).unwrap_or(behind);
            meter.spend(8 * wandered.len() + nfa.states() / 16)?;
            returns.extend(nfa.step(&wandered, letter).iter().filter(|&to| to != state).map(|to| (state, to)));
        }
        let closing = if returns.is_empty() { 0 } else { 8 * (nfa.states() + returns.len()) };
        meter.spend(20 + 8 * self.reached.len() + nfa.states() / 32 + closing)?;
        let mut reached = nfa.step(&self.reached, letter);
        let returns = (!returns.is_empty()).then(|| Relation::from_pairs(nfa.states(), returns).transitive_closure());
        if let Some(returns) = &returns {
            reached = returns.reach(&reached);
        }
        Ok(Self { reached, returns })
    }

    fn is_below(&self, other: &Self) -> bool {
        self.reached.is_subset(&other.reached)
            && self.returns.as_ref().is_none_or(|own| other.returns.as_ref().is_some_and(|other| own.is_subset(other)))
    }
}

/// A shortest word of `words` that `matcher` does not match by folding, or `None` if it matches them all.
pub(crate) fn missed_word(words: &Nfa, matcher: &Nfa, limits: &Limits) -> Result<Option<Vec<Letter>>> {
    let mut meter = limits.meter(Limit::Steps, "the containment test");
    let start = Summary { reached: matcher.initial.clone(), returns: None };
    let undoing = matcher.edges().map(|(from, letter, _)| (letter.inverse().code() as u32, from)).dedup();
    let turning =
        Adjacency::group(undoing.clone().map(|entry| entry.0 as usize + 1).max().unwrap_or(0), || undoing.clone());
    let step = |summary: &Summary, letter: Letter, meter: &mut Meter| {
        let turning = if letter.code() < turning.keys() { turning.of(letter.code() as u32) } else { &[] };
        Ok(vec![summary.after(matcher, letter, turning, meter)?])
    };
    shortest_word(
        words,
        vec![start],
        step,
        Summary::is_below,
        |summary| !summary.reached.intersects(&matcher.accepting),
        &mut meter,
    )
}

/// A shortest word of `words` on which `step` can take a value of `starts` to a `wanted` one.
///
/// A value that is `better` than another must lead to a wanted one whenever the other does.
pub(crate) fn shortest_word<V: Clone>(
    words: &Nfa,
    starts: Vec<V>,
    step: impl FnMut(&V, Letter, &mut Meter) -> Result<Vec<V>>,
    better: impl Fn(&V, &V) -> bool,
    wanted: impl Fn(&V) -> bool,
    meter: &mut Meter,
) -> Result<Option<Vec<Letter>>> {
    search_words(words, starts, step, better, |value, word, _| Ok(wanted(value).then(word)), meter)
}

/// Visits the values to which `step` takes `starts` on the accepted words, shortest words first, until a visit gives
/// a result. Each state keeps an antichain, so a value is left out if a word that is no longer had a `better` one.
pub(crate) fn search_words<V: Clone, T>(
    words: &Nfa,
    starts: Vec<V>,
    mut step: impl FnMut(&V, Letter, &mut Meter) -> Result<Vec<V>>,
    better: impl Fn(&V, &V) -> bool,
    mut visit: impl FnMut(&V, &dyn Fn() -> Vec<Letter>, &mut Meter) -> Result<Option<T>>,
    meter: &mut Meter,
) -> Result<Option<T>> {
    let mut best: Vec<Vec<V>> = vec![Vec::new(); words.states()];
    let mut queue = std::collections::VecDeque::new();
    let mut history: Vec<(Option<usize>, Letter)> = Vec::new();
    for state in words.initial.iter() {
        queue.extend(starts.iter().map(|value| (state, value.clone(), None::<usize>)));
    }
    while let Some((state, value, last)) = queue.pop_front() {
        let word = || {
            let mut word: Vec<_> = std::iter::successors(last, |&at| history[at].0).map(|at| history[at].1).collect();
            word.reverse();
            word
        };
        if words.accepting.contains(state)
            && let Some(result) = visit(&value, &word, meter)?
        {
            return Ok(Some(result));
        }
        for moves in words.moves(state).chunk_by(|one, other| one.0 == other.0) {
            for next in step(&value, moves[0].0, meter)? {
                for &(letter, to) in moves {
                    meter.spend(20 + 4 * best[to].len())?;
                    if keep_minimal(&mut best[to], next.clone(), &better) {
                        history.push((last, letter));
                        queue.push_back((to, next.clone(), Some(history.len() - 1)));
                    }
                }
            }
        }
    }
    Ok(None)
}
