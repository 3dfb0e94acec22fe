//! Subset constructions.

use super::{Nfa, Symbol};
use crate::base::{Bits, Limit, Limits, OrderedSet, Result};
use std::hash::Hash;

/// The deterministic automaton whose states are the values that `step` reaches from `start`, and those values.
/// `step` gives `None` for a value that can never be accepted.
pub(crate) fn explore<S: Eq + Hash, L: Symbol>(
    start: S,
    letters: &[L],
    mut step: impl FnMut(&S, L) -> Result<Option<S>>,
    accepts: impl Fn(&S) -> bool,
    (limits, what): (&Limits, &str),
) -> Result<(Nfa<L>, OrderedSet<S>)> {
    let mut states = OrderedSet::from_iter([start]);
    let (mut edges, mut from) = (Vec::new(), 0);
    while from < states.len() {
        for &letter in letters {
            if let Some(next) = step(&states[from], letter)? {
                edges.push((from, letter, states.insert_full(next).0));
            }
        }
        limits.check(Limit::States, states.len(), what)?;
        from += 1;
    }
    let accepting = (0..states.len()).filter(|&state| accepts(&states[state])).collect();
    Ok((Nfa::new(states.len(), Bits::single(0), accepting, edges), states))
}

impl<L: Symbol> Nfa<L> {
    /// The smallest of a few automata for the same words: reduced, deterministic, and deterministic backwards.
    pub fn smallest(&self) -> Self {
        self.variants().into_iter().min_by_key(|nfa| (nfa.states(), nfa.edge_count())).expect("there is always one")
    }

    pub fn variants(&self) -> Vec<Self> {
        let reduced = self.reduced();
        let mirror = |nfa: &Self| nfa.reversed(|letter| letter).trimmed();
        let deterministic = reduced.small_deterministic();
        let backwards = mirror(&reduced).small_deterministic().map(|nfa| mirror(&nfa));
        let others = deterministic.into_iter().chain(backwards).flat_map(|nfa| [nfa.reduced(), nfa]);
        [reduced].into_iter().chain(others).collect()
    }

    /// The minimal deterministic automaton, unless the way to it is much larger than this one.
    pub fn small_deterministic(&self) -> Option<Self> {
        let limits = Limits::default().with(Limit::States, 4 * self.states() as u64 + 64);
        let mut meter = limits.meter(Limit::Budget, "");
        let step = |states: &Bits, letter| {
            meter.spend(8 * states.len())?;
            Ok(Some(self.step(states, letter)).filter(|next| !next.is_empty()))
        };
        let accepts = |states: &Bits| states.intersects(&self.accepting);
        let (nfa, _) = explore(self.initial.clone(), &self.letters(), step, accepts, (&limits, "")).ok()?;
        Some(nfa.trimmed().merge_bisimilar())
    }
}
