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
}
