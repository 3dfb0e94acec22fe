//! The order in which predicates can be computed.

use super::{Literal, Pred, Program, Role, Rule};
use crate::base::graph::{Adjacency, components};
use itertools::Itertools;

/// Derived predicates that depend on each other, and otherwise only on earlier strata.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stratum<'a> {
    /// Sorted.
    pub preds: Vec<Pred>,
    /// Those that derive them.
    pub rules: Vec<&'a Rule>,
}

impl Stratum<'_> {
    pub(crate) fn derives(&self, pred: Pred) -> bool {
        self.preds.binary_search(&pred).is_ok()
    }

    /// The positions of those of the rule's positive atoms that this stratum derives.
    pub(crate) fn recursive_atoms(&self, rule: &Rule) -> Vec<usize> {
        rule.positive().positions(|atom| self.derives(atom.pred)).collect()
    }

    /// The most recursive atoms in one rule: 0 without recursion, and 1 if it is linear.
    pub(crate) fn degree(&self) -> usize {
        self.rules.iter().map(|rule| self.recursive_atoms(rule).len()).max().unwrap_or(0)
    }
}

impl Program {
    /// Whether it is linear, and has no negation. An SQL planner can take that as one query.
    pub(crate) fn is_walk(&self) -> bool {
        let negates = |rule: &Rule| rule.body.iter().any(|literal| matches!(literal, Literal::Not(_)));
        !self.rules().any(negates) && self.strata().iter().all(|stratum| stratum.degree() <= 1)
    }

    /// The rules in an order in which they can be run, each stratum to its fixed point.
    pub fn strata(&self) -> Vec<Stratum<'_>> {
        let reads = Adjacency::group(self.predicates.len(), || {
            self.rules().flat_map(|rule| {
                rule.body.iter().filter_map(|literal| Some((rule.head.pred.0 as u32, literal.atom()?.pred.0 as u32)))
            })
        });
        let (mut strata, mut stratum_of) = (Vec::new(), vec![0; self.predicates.len()]);
        components(&reads, self.rules().map(|rule| rule.head.pred.0 as u32), |members| {
            if self.predicates[members[0] as usize].role == Role::Derived {
                members.iter().for_each(|&member| stratum_of[member as usize] = strata.len());
                strata.push(Stratum {
                    preds: members.iter().map(|&member| Pred(member as usize)).sorted().collect(),
                    rules: Vec::new(),
                });
            }
        });
        self.rules().for_each(|rule| strata[stratum_of[rule.head.pred.0]].rules.push(rule));
        strata
    }
}
