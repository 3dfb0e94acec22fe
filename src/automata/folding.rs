//! Containment of two-way paths. One path is contained in another if each of its words, laid out as a graph, is
//! matched by the other, which may walk to and fro on it.

use super::{Letter, Nfa};
use crate::base::bits::keep_minimal;
use crate::base::{Bits, Limit, Limits, Meter, Relation, Result};

/// All that matters about the runs of an automaton on the part of a word that has been read.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Summary {
    /// The states in which a run from the start can be at the current position.
    pub reached: Bits,
    /// The states from which a run at the current position can accept at an end that was marked earlier.
    pub finishing: Bits,
    /// The runs that step back from the current position and return to it; `None` if there are none.
    returns: Option<Relation>,
}

impl Summary {
    pub fn new(reached: Bits) -> Self {
        Self { reached, finishing: Bits::new(), returns: None }
    }

    /// Lets runs start at the current position.
    pub fn mark_start(&mut self, nfa: &Nfa) {
        self.reached = self.returns.as_ref().map_or_else(|| nfa.initial.clone(), |returns| returns.reach(&nfa.initial));
    }

    /// Lets runs accept at the current position.
    pub fn mark_end(&mut self, nfa: &Nfa) {
        let earlier = self.returns.as_ref().map(|returns| returns.preimage(&nfa.accepting));
        self.finishing = nfa.accepting.union(&earlier.unwrap_or_default());
    }

    /// The summary one letter later.
    pub fn after(&self, nfa: &Nfa, letter: Letter, meter: &mut Meter) -> Result<Self> {
        let back = (0..nfa.states()).map(|state| (state, nfa.successors(state, letter.inverse()).collect::<Bits>()));
        let (mut returns, mut finishing) = (Vec::new(), Bits::new());
        for (state, behind) in back.filter(|(_, behind)| !behind.is_empty()) {
            if behind.intersects(&self.finishing) {
                finishing.insert(state);
            }
            let wandered = self.returns.as_ref().map(|returns| returns.reach(&behind)).unwrap_or(behind);
            meter.spend(8 * wandered.len())?;
            returns.extend(nfa.step(&wandered, letter).iter().filter(|&to| to != state).map(|to| (state, to)));
        }
        meter.spend(4 * (nfa.states() + returns.len()) + 20)?;
        let mut reached = nfa.step(&self.reached, letter);
        let returns = (!returns.is_empty()).then(|| Relation::from_pairs(nfa.states(), returns).transitive_closure());
        if let Some(returns) = &returns {
            reached = returns.reach(&reached);
            finishing.union_with(&returns.preimage(&finishing));
        }
        Ok(Self { reached, finishing, returns })
    }

    fn is_below(&self, other: &Self) -> bool {
        self.reached.is_subset(&other.reached)
            && self.returns.as_ref().is_none_or(|own| other.returns.as_ref().is_some_and(|other| own.is_subset(other)))
    }
}

/// A shortest word of `words` that `matcher` does not match by folding, or `None` if it matches them all.
pub(crate) fn missed_word(words: &Nfa, matcher: &Nfa, limits: &Limits) -> Result<Option<Vec<Letter>>> {
    let mut meter = limits.meter(Limit::Steps, "the containment test");
    let start = Summary::new(matcher.initial.clone());
    let step = |summary: &Summary, letter, meter: &mut Meter| Ok(vec![summary.after(matcher, letter, meter)?]);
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
