//! The plan where each view is one label. The tuples are then the smallest database, once the rules are applied to them,
//! and the certain answers are the queries' answers on that.

use super::{Method, Options};
use crate::automata::Nfa;
use crate::base::Result;
use crate::rules::{Implied, LabelSteps, LabelWalks, SpecRules};
use crate::syntax::Definition;

pub(crate) struct ClosurePlan<'a> {
    pub implied: &'a Implied,
    pub steps: LabelSteps,
    /// Over the labels, as they are written.
    pub queries: Vec<Nfa>,
}

impl<'a> ClosurePlan<'a> {
    /// Whether the views are labels, and the options ask for a rewriting that then has all the certain answers.
    pub fn fits(rules: &SpecRules, options: &Options) -> bool {
        let has_all = match options.method {
            Method::Regular | Method::Cases | Method::Quick | Method::Certain => true,
            Method::Datalog | Method::Conjunctive => options.variables >= 2,
            Method::Possible => false,
        };
        has_all && !options.boolean && !options.wants_definition() && Self::steps(rules).is_some()
    }

    /// `None` unless it fits.
    pub fn new<'q>(
        rules: &'a SpecRules,
        queries: impl Iterator<Item = &'q Definition>,
        options: &Options,
    ) -> Result<Option<Self>> {
        let Some(steps) = Self::steps(rules).filter(|_| Self::fits(rules, options)) else { return Ok(None) };
        let queries = queries.map(|query| rules.fed.hierarchy.automaton(query.path)).collect::<Result<_>>()?;
        Ok(Some(Self { implied: &rules.fed, steps, queries }))
    }

    pub fn walks(&self) -> Result<LabelWalks> {
        LabelWalks::new(self.implied, &self.steps, &self.queries)
    }

    fn steps(rules: &SpecRules) -> Option<LabelSteps> {
        LabelSteps::of_views(rules.fed.hierarchy.spec.0.labels.len(), &rules.views)
    }
}
