//! Conjunctive path queries. A union of them is a list.

use crate::automata::Nfa;
use itertools::Itertools;

/// Says that a walk on one of the words leads from one variable to another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PathAtom {
    pub from: usize,
    pub to: usize,
    /// Trimmed, and with at least one word.
    pub words: Nfa,
}

/// The body of a rule whose head is the variables `SOURCE` and `TARGET`. The others need not be numbered without gaps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conjunction {
    pub atoms: Vec<PathAtom>,
}

impl PathAtom {
    /// Whether the only word is the empty one.
    pub fn is_equality(&self) -> bool {
        self.words.edge_count() == 0
    }
}

impl Conjunction {
    pub const SOURCE: usize = 0;
    pub const TARGET: usize = 1;

    /// A path as a union: one rule, or none if it has no word.
    pub fn of_path(words: Nfa) -> Vec<Self> {
        let atom = PathAtom { from: Self::SOURCE, to: Self::TARGET, words: words.trimmed() };
        if atom.words.states() == 0 { Vec::new() } else { vec![Self { atoms: vec![atom] }] }
    }

    /// The path from the source to the target, if the rule says no more.
    pub fn as_path(&self) -> Option<&Nfa> {
        match &self.atoms[..] {
            [PathAtom { from: Self::SOURCE, to: Self::TARGET, words }] => Some(words),
            _ => None,
        }
    }

    /// The source, the target and the other variables, in order.
    pub fn variables(&self) -> Vec<usize> {
        let ends = self.atoms.iter().flat_map(|atom| [atom.from, atom.to]);
        ends.chain([Self::SOURCE, Self::TARGET]).sorted_unstable().dedup().collect()
    }

    /// Makes one variable of two that only the empty path joins, unless they are the source and the target.
    pub fn without_equalities(mut self) -> Self {
        let merges = |atom: &PathAtom| atom.is_equality() && atom.from.max(atom.to) > Self::TARGET;
        while let Some(index) = self.atoms.iter().position(merges) {
            let PathAtom { from, to, .. } = self.atoms.remove(index);
            let ends = self.atoms.iter_mut().flat_map(|atom| [&mut atom.from, &mut atom.to]);
            ends.filter(|end| **end == from.max(to)).for_each(|end| *end = from.min(to));
        }
        self.atoms.retain(|atom| atom.from != atom.to || !atom.words.accepts_empty_word());
        self
    }

    /// Orders the atoms from the source towards the target, each joined to an earlier one if it can be.
    pub fn put_in_order(&mut self) {
        let rank = |variable: usize| if variable == Self::TARGET { usize::MAX } else { variable };
        let mut rest = std::mem::take(&mut self.atoms);
        rest.sort_by_cached_key(|atom| {
            let (from, to) = (rank(atom.from), rank(atom.to));
            (from.max(to), from.min(to), from, atom.words.letters())
        });
        let mut bound = vec![Self::SOURCE];
        while !rest.is_empty() {
            let joined = rest.iter().position(|atom| bound.contains(&atom.from) || bound.contains(&atom.to));
            let atom = rest.remove(joined.unwrap_or(0));
            bound.extend([atom.from, atom.to]);
            self.atoms.push(atom);
        }
    }
}
