//! Automata without empty moves, over any letters.

use super::Letter;
use crate::base::{Bits, OrderedMap};
use itertools::Itertools;
use std::hash::Hash;

/// What an automaton can read.
pub(crate) trait Symbol: Copy + Ord + Hash {}
impl<T: Copy + Ord + Hash> Symbol for T {}

/// Invariant: each state's moves are sorted and distinct.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nfa<L = Letter> {
    moves: Vec<Vec<(L, usize)>>,
    pub initial: Bits,
    pub accepting: Bits,
}

impl<L: Symbol> Nfa<L> {
    pub fn new(
        states: usize,
        initial: Bits,
        accepting: Bits,
        edges: impl IntoIterator<Item = (usize, L, usize)>,
    ) -> Self {
        let mut moves = vec![Vec::new(); states];
        edges.into_iter().for_each(|(from, letter, to)| moves[from].push((letter, to)));
        for list in &mut moves {
            list.sort_unstable();
            list.dedup();
        }
        Self { moves, initial, accepting }
    }

    pub fn states(&self) -> usize {
        self.moves.len()
    }

    pub fn edge_count(&self) -> usize {
        self.moves.iter().map(Vec::len).sum()
    }

    pub fn moves(&self, state: usize) -> &[(L, usize)] {
        &self.moves[state]
    }

    pub fn edges(&self) -> impl Iterator<Item = (usize, L, usize)> + Clone + '_ {
        self.moves.iter().enumerate().flat_map(|(from, list)| list.iter().map(move |&(letter, to)| (from, letter, to)))
    }

    /// The letters on the edges between each two states, in the order of the states.
    pub fn bundles(&self) -> Vec<((usize, usize), Vec<L>)> {
        let grouped = self.edges().map(|(from, letter, to)| ((from, to), letter)).into_group_map();
        grouped.into_iter().sorted_unstable().collect()
    }

    pub fn letters(&self) -> Vec<L> {
        self.edges().map(|edge| edge.1).sorted_unstable().dedup().collect()
    }

    pub fn successors(&self, state: usize, letter: L) -> impl Iterator<Item = usize> + Clone + '_ {
        let list = &self.moves[state];
        let first = list.partition_point(|entry| entry.0 < letter);
        list[first..].iter().take_while(move |entry| entry.0 == letter).map(|entry| entry.1)
    }

    pub fn step(&self, states: &Bits, letter: L) -> Bits {
        states.iter().flat_map(|state| self.successors(state, letter)).collect()
    }

    pub fn accepts_empty_word(&self) -> bool {
        self.initial.intersects(&self.accepting)
    }

    /// The automaton of the mirrored words, each letter changed by `turn`.
    pub fn reversed(&self, turn: impl Fn(L) -> L) -> Self {
        let edges = self.edges().map(|(from, letter, to)| (to, turn(letter), from));
        Self::new(self.states(), self.accepting.clone(), self.initial.clone(), edges)
    }

    pub fn relabelled<M: Symbol>(&self, change: impl Fn(L) -> M) -> Nfa<M> {
        let edges = self.edges().map(|(from, letter, to)| (from, change(letter), to));
        Nfa::new(self.states(), self.initial.clone(), self.accepting.clone(), edges)
    }

    /// Renames each state, which merges those that get one name and drops those that get none.
    pub fn renamed(&self, states: usize, name: impl Fn(usize) -> Option<usize>) -> Self {
        let edges = self.edges().filter_map(|(from, letter, to)| Some((name(from)?, letter, name(to)?)));
        let set = |set: &Bits| set.iter().filter_map(&name).collect();
        Self::new(states, set(&self.initial), set(&self.accepting), edges)
    }

    /// The reachable states in breadth-first order, each with the state and letter that first led to it.
    pub fn search_tree(&self) -> OrderedMap<usize, Option<(usize, L)>> {
        let mut tree: OrderedMap<_, _> = self.initial.iter().map(|state| (state, None)).collect();
        let mut next = 0;
        while let Some((&state, _)) = tree.get_index(next) {
            for &(letter, to) in &self.moves[state] {
                tree.entry(to).or_insert(Some((state, letter)));
            }
            next += 1;
        }
        tree
    }

    /// Only the states on a way from an initial to an accepting one, numbered in breadth-first order.
    pub fn trimmed(&self) -> Self {
        let finishing = self.reversed(|letter| letter).search_tree();
        let mut useful = self.search_tree();
        useful.retain(|state, _| finishing.contains_key(state));
        self.renamed(useful.len(), |state| useful.get_index_of(&state))
    }

    /// The same words without the empty one. The one initial state is never entered again.
    pub fn without_empty_word(&self) -> Self {
        let start = self.states();
        let first = self.initial.iter().flat_map(|state| &self.moves[state]).map(|&(letter, to)| (start, letter, to));
        Self::new(start + 1, Bits::single(start), self.accepting.clone(), self.edges().chain(first)).trimmed()
    }

    /// The accepted words by length, at most `count` of them, looking at no more than `effort` prefixes.
    pub fn first_words(&self, count: usize, effort: usize) -> Vec<Vec<L>> {
        let mut prefixes = std::collections::VecDeque::from([(Vec::new(), self.initial.clone())]);
        let (mut words, mut seen) = (Vec::new(), 0);
        while let Some((word, states)) = prefixes.pop_front().filter(|_| words.len() < count) {
            let letters = states.iter().flat_map(|state| &self.moves[state]).map(|entry| entry.0).sorted().dedup();
            for letter in letters.take(effort.saturating_sub(seen)) {
                prefixes.push_back(([&word[..], &[letter]].concat(), self.step(&states, letter)));
                seen += 1;
            }
            if states.intersects(&self.accepting) {
                words.push(word);
            }
        }
        words
    }
}

impl Nfa {
    /// The automaton of the same paths, walked from their other end.
    pub fn inverse(&self) -> Self {
        self.reversed(Letter::inverse)
    }

    pub fn has_backward_step(&self) -> bool {
        self.edges().any(|edge| edge.1.is_backward())
    }
}
