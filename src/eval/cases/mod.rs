//! The lower bound: the pairs that reasoning by cases proves from one end.
//!
//! Under `view A = a  view B = b  view E = a|b  query Q = a+|b+`, take A(1, 2), B(1, 2) and E(2, 3). From 1, node 2
//! gains the clauses `a*` and `b*`. With both, it passes `a+|b+` across the E tuple, so (1, 3) is an answer.

use super::lanes::Lanes;
use super::propagation::{Body, Columns, EdgeGroups, Fact, Premise, Propagation, Rules};
use crate::base::End;
use crate::template::clauses::{Case, Clauses, Derivation};

const ANSWER: Fact = Clauses::ANSWER as Fact;

/// The clauses of one end, as rules on a graph whose kinds of edge are the steps along the views.
pub(super) struct ClauseRules {
    rules: Rules,
    seeds: Vec<Fact>,
    of_an_answer: Vec<Fact>,
    origin: End,
    /// Whether one answer can be a premise for another.
    pub builds_on_answers: bool,
}

impl ClauseRules {
    pub fn new(clauses: &Clauses, views: usize, origin: End) -> Self {
        let rules = clauses.derivations.iter().flat_map(rules_of);
        let weaker = clauses.weaker_than_answer();
        Self {
            builds_on_answers: weaker.iter().any(|&clause| clauses.is_premise(clause)),
            of_an_answer: facts(&weaker),
            rules: Rules::new(clauses.sets.len(), 2 * views, rules),
            seeds: facts(&clauses.seeds),
            origin,
        }
    }

    pub fn facts(&self) -> usize {
        self.rules.facts()
    }
}

fn facts(clauses: &[usize]) -> Vec<Fact> {
    clauses.iter().map(|&clause| clause as Fact).collect()
}

/// A derivation that reads both nodes of its tuple is tried from whichever has changed.
fn rules_of(Derivation { head, step, cases }: &Derivation) -> Vec<(usize, Premise, Fact)> {
    let across = |case: &Case| case.across.as_ref().map_or(Body::NEVER, |clauses| Body::All(facts(clauses)));
    let turning = |case: &Case| Body::Any(facts(case.turning.as_slice()));
    let (plain, mixed): (Vec<_>, Vec<_>) = cases.iter().partition(|case| case.turning.is_none());
    let body = plain.first().map_or(Body::ALWAYS, |case| across(case));
    let onwards =
        Premise { body, either: mixed.iter().map(|case| [across(case), turning(case)]).collect(), stays: false };
    let back = (!mixed.is_empty()).then(|| Premise {
        body: Body::ALWAYS,
        either: cases.iter().map(|case| [turning(case), across(case)]).collect(),
        stays: true,
    });
    let rules = [(*step, onwards)].into_iter().chain(back.map(|premise| (step.inverse(), premise)));
    rules.map(|(step, premise)| (step.code(), premise, *head as Fact)).collect()
}

/// The clauses that nodes hold, with a lane for each origin.
pub(super) struct Cases<'a, const W: usize> {
    rules: &'a ClauseRules,
    held: Propagation<'a, W>,
}

impl<'a, const W: usize> Cases<'a, W> {
    pub fn new(rules: &'a ClauseRules, graph: &'a EdgeGroups) -> Self {
        Self { rules, held: Propagation::new(&rules.rules, graph, rules.origin == End::Source) }
    }

    /// `known` are certain answers that something else has proved.
    pub fn run(&mut self, origins: &[u32], known: &Columns<W>) {
        self.held.clear();
        self.held.seed(origins.iter().copied(), &self.rules.seeds);
        known.iter().for_each(|&(node, lanes)| self.held.add(node, &self.rules.of_an_answer, lanes));
        self.held.run();
    }

    /// The origins with which the node is an answer.
    #[inline]
    pub fn proved(&self, node: u32) -> Lanes<W> {
        self.held.at(node)[ANSWER as usize]
    }

    pub fn overlap(&self) -> usize {
        self.held.overlap()
    }

    pub fn all_proved(&self) -> Columns<W> {
        let columns = self.held.reached().iter().map(|&node| (node, self.proved(node)));
        columns.filter(|column| !column.1.is_empty()).collect()
    }
}
