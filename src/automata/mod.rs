//! Finite automata: built from paths, made small, compared, and turned back into paths.

pub(crate) mod alphabet;
mod build;
mod determinise;
pub(crate) mod eliminate;
pub(crate) mod expression;
pub(crate) mod folding;
mod nfa;
mod reduce;
mod spec;
pub(crate) mod walk;

pub(crate) use alphabet::{Alphabet, Letter};
pub(crate) use build::{from_paths, over_labels, over_views};
pub(crate) use determinise::explore;
pub(crate) use nfa::{Nfa, Symbol};
pub(crate) use spec::{Automata, check_views, unmatched_labels};
