//! Makes automata small without changing their words.

use super::{Nfa, Symbol};
use crate::base::{Bits, OrderedMap, OrderedSet, Relation};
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
        let before = self.reversed(|letter| letter);
        let (mut class, mut sizes) = (vec![0; self.states()], vec![self.states()]);
        // Only a state that leads to one whose class has changed can differ from the rest of its own.
        let (mut doubtful, mut effort) = ((0..self.states()).collect_vec(), 0);
        while !doubtful.is_empty() {
            let mut groups = OrderedMap::<_, Vec<usize>>::default();
            for &state in &doubtful {
                let moves = self.moves(state).iter().map(|&(letter, to)| (letter, class[to]));
                let signature = (self.accepting.contains(state), moves.sorted_unstable().dedup().collect_vec());
                groups.entry((class[state], signature)).or_default().push(state);
                effort += 1 + self.moves(state).len();
            }
            if effort > EFFORT + 32 * self.edge_count() {
                return self.clone();
            }
            doubtful.clear();
            // The largest group comes last, and keeps the class if no other state is left in it.
            for ((old, _), members) in groups.sorted_by(|_, one, _, other| one.len().cmp(&other.len())) {
                if members.len() < sizes[old] {
                    sizes[old] -= members.len();
                    members.iter().for_each(|&state| class[state] = sizes.len());
                    sizes.push(members.len());
                    doubtful.extend(members.iter().flat_map(|&state| before.moves(state)).map(|entry| entry.1));
                }
            }
            doubtful.sort_unstable();
            doubtful.dedup();
        }
        let order: OrderedSet<usize> = class.iter().copied().collect();
        self.renamed(order.len(), |state| order.get_index_of(&class[state]))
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Refines all classes at once until none splits.
    fn classes(nfa: &Nfa<u8>) -> usize {
        let mut class = vec![0; nfa.states()];
        for _ in 0..=nfa.states() {
            let future =
                |state| nfa.moves(state).iter().map(|&(letter, to)| (letter, class[to])).sorted().dedup().collect_vec();
            let mut signatures = OrderedSet::default();
            class = (0..nfa.states())
                .map(|state| signatures.insert_full((nfa.accepting.contains(state), future(state))).0)
                .collect();
        }
        class.iter().unique().count()
    }

    #[test]
    fn merging_leaves_a_state_for_each_class_and_the_same_words() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..500 {
            let states = random.usize(1..12);
            let edges = (0..random.usize(..2 * states))
                .map(|_| (random.usize(..states), random.u8(..2), random.usize(..states)))
                .collect_vec();
            let nfa = Nfa::new(states, Bits::single(0), (0..states).filter(|_| random.u8(..4) > 0).collect(), edges);
            let merged = nfa.merge_bisimilar();
            assert_eq!(merged.states(), classes(&nfa));
            assert_eq!(merged.first_words(30, 200), nfa.first_words(30, 200));
        }
    }

    #[test]
    fn two_long_chains_that_accept_everywhere_become_one() {
        let length = 9_000;
        let edges = (0..2 * length - 2).map(|state| (state, 0_u8, state + 2));
        assert_eq!(
            Nfa::new(2 * length, Bits::full(2), Bits::full(2 * length), edges).merge_bisimilar().states(),
            length
        );
    }
}
