//! A rule's words, by where they have the label that they imply.

use crate::automata::{Letter, Nfa};
use crate::base::Bits;
use itertools::iproduct;

/// Those words of a rule that have a step of the rule's own class at the same ends.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub rule: usize,
    /// The member of the class that they imply.
    pub(super) implies: Letter,
    /// Whether their first step is of the class, and whether their last is.
    pub own_ends: [bool; 2],
    /// What lies between those: steps of lower classes. It has the empty word only between two such ends.
    pub middle: Nfa,
}

impl Body {
    /// The words that are just one of the `members` say no more than that those are equivalent, and are left out.
    pub(super) fn all_of(rule: usize, implies: Letter, path: &Nfa, members: &[Letter]) -> Vec<Self> {
        let is_own = |edge: &(usize, Letter, usize)| members.binary_search(&edge.1).is_ok();
        let after_own: Bits =
            path.edges().filter(is_own).filter(|edge| path.initial.contains(edge.0)).map(|edge| edge.2).collect();
        let before_own: Bits =
            path.edges().filter(is_own).filter(|edge| path.accepting.contains(edge.2)).map(|edge| edge.0).collect();
        let parts =
            iproduct!([(false, &path.initial), (true, &after_own)], [(false, &path.accepting), (true, &before_own)]);
        let body = |((first, initial), (last, accepting)): ((bool, &Bits), (bool, &Bits))| {
            let lower =
                Nfa::new(path.states(), initial.clone(), accepting.clone(), path.edges().filter(|edge| !is_own(edge)));
            let middle =
                if first != last && lower.accepts_empty_word() { lower.without_empty_word() } else { lower.trimmed() };
            (middle.states() > 0).then_some(Self { rule, implies, own_ends: [first, last], middle })
        };
        parts.filter(|(start, end)| !start.1.is_empty() && !end.1.is_empty()).filter_map(body).collect()
    }
}

/// A step of the class that a regular rule could not have, and whether that is because it is in the middle of a word.
/// Otherwise it goes the wrong way. The path is trimmed, and implies the `members`.
pub(super) fn fault_in(path: &Nfa, members: &[Letter]) -> Option<(Letter, bool)> {
    let entered: Bits = path.edges().map(|edge| edge.2).collect();
    path.edges().find_map(|(from, step, to)| {
        match [step, step.inverse()].map(|step| members.binary_search(&step).is_ok()) {
            [true, _] => (entered.contains(from) && !path.moves(to).is_empty()).then_some((step, true)),
            [false, is_inverse] => is_inverse.then_some((step, false)),
        }
    })
}
