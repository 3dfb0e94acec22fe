//! Makes automata small without changing their words.

use super::{Nfa, Symbol};
use crate::base::{Bits, OrderedSet, Relation};
use itertools::Itertools;

/// Each reduction is optional, and is left out where it would take more steps than this.
const EFFORT: usize = 20_000_000;

impl<L: Symbol> Nfa<L> {
    /// Merges states with the same future or the same past, and drops moves that a better one makes needless.
    pub fn reduced(&self) -> Self {
        let mirror = |nfa: Self| nfa.reversed(|letter| letter);
        let mut nfa = self.trimmed();
        loop {
            let smaller = nfa.merge_bisimilar().drop_simulated().trimmed();
            let smaller = mirror(mirror(smaller).merge_bisimilar().drop_simulated()).trimmed();
            if (smaller.states(), smaller.edge_count()) == (nfa.states(), nfa.edge_count()) {
                return smaller;
            }
            nfa = smaller;
        }
    }

    /// On a trimmed deterministic automaton, this gives the minimal one.
    pub fn merge_bisimilar(&self) -> Self {
        // Starting from the distance to acceptance tells the states of a long chain apart at once.
        let mut class = vec![0; self.states()];
        for (state, step) in self.reversed(|letter| letter).search_tree() {
            class[state] = step.map_or(1, |(nearer, _)| class[nearer] + 1);
        }
        let mut classes = 0;
        for _ in 0..=EFFORT / (self.states() + self.edge_count()).max(1) {
            let mut signatures = OrderedSet::default();
            let signature = |state: usize| {
                let moves = self.moves(state).iter().map(|&(letter, to)| (letter, class[to]));
                (class[state], moves.sorted_unstable().dedup().collect_vec())
            };
            class = (0..self.states()).map(|state| signatures.insert_full(signature(state)).0).collect();
            if std::mem::replace(&mut classes, signatures.len()) == signatures.len() {
                return self.renamed(classes, |state| Some(class[state]));
            }
        }
        self.clone()
    }

    /// Relates each state to those that it simulates, whose every word it therefore accepts. It is a preorder.
    pub fn simulation(&self) -> Relation {
        let states = self.states();
        let rounds = EFFORT / (states * (states + self.edge_count())).max(1);
        if rounds < 2 {
            return Relation::identity(states);
        }
        let mut order = Relation::from_rows(states, |state| match self.accepting.contains(state) {
            true => Bits::full(states),
            false => Bits::full(states).difference(&self.accepting),
        });
        for _ in 0..rounds {
            let mut changed = false;
            for strong in (0..states).rev() {
                let answers =
                    |&(letter, to): &(L, usize)| self.successors(strong, letter).any(|own| order.contains(own, to));
                let kept: Bits =
                    order.row(strong).iter().filter(|&weak| self.moves(weak).iter().all(answers)).collect();
                changed |= kept != *order.row(strong);
                *order.row_mut(strong) = kept;
            }
            if !changed {
                return order;
            }
        }
        Relation::identity(states)
    }

    fn drop_simulated(&self) -> Self {
        let order = self.simulation();
        let leader =
            |state: usize| order.row(state).iter().find(|&other| order.contains(other, state)).unwrap_or(state);
        let leaders = (0..self.states()).map(leader).collect_vec();
        let merged = self.renamed(self.states(), |state| Some(leaders[state]));
        let has_weaker = (0..self.states()).any(|state| order.row(state).len() > 1);
        let beats = |strong: usize, weak: usize| strong != weak && order.contains(strong, weak);
        let needed = |&(from, letter, to): &(usize, L, usize)| {
            !has_weaker || !merged.successors(from, letter).any(|other| beats(other, to))
        };
        let initial = merged.initial.iter().filter(|&state| !merged.initial.iter().any(|other| beats(other, state)));
        Self::new(merged.states(), initial.collect(), merged.accepting.clone(), merged.edges().filter(needed))
    }

    /// The same words, with each state bringing along those that it simulates.
    pub fn saturated(&self, order: &Relation) -> Self {
        let edges =
            self.edges().flat_map(|(from, letter, to)| order.row(to).iter().map(move |weak| (from, letter, weak)));
        Self::new(self.states(), order.image(&self.initial), self.accepting.clone(), edges)
    }
}
