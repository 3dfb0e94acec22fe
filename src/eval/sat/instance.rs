//! The search for a database in which the query misses a pair, as an incremental SAT instance.

use crate::base::sat::{Lit, Sat};
use crate::eval::Tuple;
use crate::template::{Effects, Transition};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A variable says that some run has a state at a node, and a selector that a tuple takes a choice. Nothing in it is
/// about one pair, so what the solver learns serves them all.
pub(crate) struct Instance<'a> {
    effects: &'a Effects,
    /// For each view, the transitions that it has for sure, and then the others of each choice.
    transitions: FxHashMap<usize, (Vec<Transition>, Vec<Vec<Transition>>)>,
    pub sat: Sat,
    states: FxHashMap<(u32, usize), Lit>,
    selectors: FxHashMap<Tuple, SmallVec<[Lit; 2]>>,
}

impl<'a> Instance<'a> {
    pub fn new(effects: &'a Effects) -> Self {
        let (transitions, states, selectors) = Default::default();
        Self { effects, transitions, sat: Sat::new(), states, selectors }
    }

    /// Adds a tuple, unless it is there already. Given a literal, the tuple counts only where that holds.
    pub fn add(&mut self, tuple: Tuple, present: Option<Lit>) {
        let Self { effects, transitions, sat, states, selectors } = self;
        if selectors.contains_key(&tuple) {
            return;
        }
        let (sure, choices) = transitions.entry(tuple.view).or_insert_with(|| effects.transitions(tuple.view));
        let own: SmallVec<_> = match (choices.len(), present) {
            (1, _) => SmallVec::new(),
            (2, None) => [sat.variable()].into_iter().flat_map(|second| [!second, second]).collect(),
            (count, _) => {
                let own: SmallVec<_> = (0..count).map(|_| sat.variable()).collect();
                sat.add(own.iter().copied().chain(present.map(|present| !present)));
                own
            }
        };
        let guarded = own.iter().map(|&selector| Some(selector)).zip(&*choices).chain([(present, &*sure)]);
        for (guard, transitions) in guarded {
            for transition in transitions {
                let [from, to] = [transition.from, transition.to].map(|(end, state)| {
                    *states.entry(([tuple.tail, tuple.head][end], state)).or_insert_with(|| sat.variable())
                });
                sat.add([!from, to].into_iter().chain(guard.map(|guard| !guard)));
            }
        }
        selectors.insert(tuple, own);
    }

    /// The assumptions that no run leads from the source to the target.
    pub fn missing(&mut self, [source, target]: [u32; 2]) -> Vec<Lit> {
        let Self { effects, sat, states, .. } = self;
        let mut at = |node, state| *states.entry((node, state)).or_insert_with(|| sat.variable());
        let first = effects.initial.iter().map(|state| at(source, state)).collect_vec();
        first.into_iter().chain(effects.accepting.iter().map(|state| !at(target, state))).collect()
    }

    /// The tuple's choice in the last model, if it has one there.
    pub fn choice(&self, tuple: Tuple) -> Option<usize> {
        self.selectors.get(&tuple)?.iter().position(|&selector| self.sat.holds(selector))
    }

    /// Whether the last model has the state at the node.
    pub fn has_state(&self, node: u32, state: usize) -> bool {
        self.states.get(&(node, state)).is_some_and(|&literal| self.sat.holds(literal))
    }
}
