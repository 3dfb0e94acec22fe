//! Maximal unions of conjunctive path queries.
//!
//! A word over the views has a relation on B: the values that the two ends of a walk on that word may take together.
//! A rule is sound exactly when the relations of its atoms leave its variables no values with x in `start` and y in
//! `goal`. The relations are finitely many, so the weakest sound rules are too.

mod by_skeleton;
mod by_variables;
mod containment;
mod matcher;
mod monoid;
mod program;
mod redundancy;
pub(super) mod skeleton;
pub(crate) mod union;
pub(crate) mod walks;

use crate::automata::Letter;
use crate::base::{Limit, Limits, Result};
use crate::rewrite::Method;
use crate::template::Problem;
use itertools::Itertools;
use matcher::Matcher;
use monoid::Monoid;
use skeleton::Skeleton;
use union::{Conjunction, PathAtom};

const WHAT: &str = "the search for the rules of the conjunctive rewriting";

/// The rules of a maximal union.
#[derive(Debug)]
pub(crate) struct Listing {
    pub rules: Vec<Conjunction>,
    /// Whether the budget sufficed to prove that no rule and no atom is redundant.
    pub proved_irredundant: bool,
}

impl Problem {
    /// The maximal union with this many variables.
    pub(crate) fn rules_with_variables(&self, variables: usize) -> Result<Listing> {
        let limits = self.limits();
        if self.is_proved_perfect(&Method::Regular.into()) {
            return Ok(Listing {
                rules: Conjunction::of_path(self.regular_automaton(limits)?),
                proved_irredundant: true,
            });
        }
        let monoid = Monoid::of(self)?;
        let rules = by_variables::rules(&monoid, variables, &mut limits.meter(Limit::Steps, WHAT))?;
        // These rules have no atom that they would be sound without.
        Ok(redundancy::without_redundant(monoid.spelt_out(rules, limits)?, false, limits))
    }

    /// The maximal union with this skeleton.
    pub(crate) fn rules_with_skeleton(&self, skeleton: &Skeleton) -> Result<Listing> {
        let (limits, monoid) = (self.limits(), Monoid::of(self)?);
        let rules = by_skeleton::rules(&monoid, skeleton, &mut limits.meter(Limit::Steps, WHAT))?;
        Ok(redundancy::without_redundant(monoid.spelt_out(rules, limits)?, true, limits))
    }

    /// A shortest non-empty word of the query on whose graph no rule answers, or `None` if the union is exact.
    pub(crate) fn missed_by_rules(&self, rules: &[Conjunction], limits: &Limits) -> Result<Option<Vec<Letter>>> {
        let mut matchers = Vec::new();
        for rule in rules {
            let expand = |atom: &PathAtom| Ok(PathAtom { words: self.expansion(&atom.words, limits)?, ..*atom });
            matchers.push(Matcher::new(&Conjunction { atoms: rule.atoms.iter().map(expand).collect::<Result<_>>()? }));
        }
        let Some(query) = Conjunction::of_path(self.automaton.without_empty_word()).pop() else { return Ok(None) };
        let mut meter = limits.meter(Limit::Steps, "the test of whether the rules are exact");
        let words = containment::escape(&query, &matchers.iter().collect_vec(), &mut meter)?;
        Ok(words.map(|words| words.concat()))
    }
}
