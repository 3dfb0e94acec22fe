//! A relation on few elements, with the elements that it does not tell apart taken together.

use crate::base::{Bits, OrderedMap, Relation};

/// Sets of elements, and sets of classes, are single words.
pub(super) struct PowerStep {
    /// For each element, its class among the tails: those with the same successors.
    pub tail_class: Vec<usize>,
    /// For each element, its successors.
    pub successors: Vec<u64>,
    /// For each class of tails, the classes of heads that it leads to.
    pub rows: Vec<u64>,
    /// The elements of each class of heads: those with the same predecessors.
    pub heads: Vec<u64>,
}

impl PowerStep {
    pub fn new(relation: &Relation) -> Self {
        let classes = |relation: &Relation| {
            let mut classes = OrderedMap::<u64, u64>::default();
            (0..relation.size())
                .for_each(|element| *classes.entry(word(relation.row(element))).or_default() |= 1 << element);
            classes
        };
        let successors: Vec<_> = (0..relation.size()).map(|element| word(relation.row(element))).collect();
        let (tails, heads) = (classes(relation), Vec::from_iter(classes(&relation.converse()).into_values()));
        let row = |successors: &u64| word(&(0..heads.len()).filter(|&class| heads[class] & successors != 0).collect());
        Self {
            tail_class: successors.iter().map(|set| tails.get_index_of(set).expect("each has a class")).collect(),
            rows: tails.keys().map(row).collect(),
            successors,
            heads,
        }
    }

    /// The base in which a list of classes is read as a number.
    pub fn radix(&self) -> usize {
        self.rows.len().max(self.heads.len())
    }
}

pub(super) fn word(set: &Bits) -> u64 {
    set.iter().fold(0, |word, element| word | 1 << element)
}
