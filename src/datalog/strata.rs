//! The order in which predicates can be computed.

use super::{Pred, Program, Role, Rule};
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
}

impl Program {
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
