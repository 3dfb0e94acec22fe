//! The maximal union with n variables as a conjunction of choices: every assignment must break some nogood.

use super::monoid::{Assignment, Constraint, Language, Monoid};
use super::union::Conjunction;
use crate::base::bits::keep_minimal;
use crate::base::{Bits, Meter, Result};
use itertools::Itertools;
use std::rc::Rc;

/// Says that a walk between two variables rules out these two values for them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Nogood {
    pub ends: (usize, usize),
    pub values: (usize, usize),
}

impl Nogood {
    pub fn against(assignment: &Assignment, ends: (usize, usize)) -> Self {
        Self { ends, values: (assignment[ends.0], assignment[ends.1]) }
    }
}

/// For each two values, the words that rule them out.
pub(super) struct Languages(Vec<Vec<Rc<Language>>>);

impl Languages {
    /// Only words whose relation is `among` these count.
    pub fn new(monoid: &Monoid, among: &Bits, meter: &mut Meter) -> Result<Self> {
        let mut languages = vec![Vec::new(); monoid.model.size];
        for (from, to) in (0..monoid.model.size).cartesian_product(0..monoid.model.size) {
            let members = monoid.select(|relation| !relation.contains(from, to), meter)?;
            languages[from].push(monoid.language(members.intersection(among), meter)?);
        }
        Ok(Self(languages))
    }

    pub fn of(&self, nogood: Nogood) -> &Rc<Language> {
        &self.0[nogood.values.0][nogood.values.1]
    }

    pub fn constraint(&self, nogood: Nogood) -> Constraint {
        Constraint { from: nogood.ends.0, to: nogood.ends.1, language: self.of(nogood).clone() }
    }

    /// Whether every walk that proves the one nogood proves the other.
    pub fn implies(&self, one: Nogood, other: Nogood) -> bool {
        one.ends == other.ends && !self.of(one).allows.contains(other.values.0, other.values.1)
    }
}

pub(super) struct Conditions {
    pub variables: usize,
    /// The pairs of variables that an atom may join.
    pub pairs: Vec<(usize, usize)>,
    /// Whatever rules these out rules out every assignment.
    pub assignments: Vec<Assignment>,
}

impl Conditions {
    pub fn new(monoid: &Monoid, languages: &Languages, variables: usize, meter: &mut Meter) -> Result<Self> {
        let every_assignment = monoid.assignments(variables, meter)?;
        // An atom that may be turned round points away from the source and towards the target.
        let rank = |variable| if variable == Conjunction::TARGET { variables } else { variable };
        let pairs = (0..variables).cartesian_product(0..variables);
        let pairs = pairs.filter(|&(from, to)| !monoid.two_way || rank(from) <= rank(to));
        let pairs =
            pairs.sorted_by_key(|&(from, to)| (from.max(to).max(Conjunction::TARGET), from == to)).collect_vec();
        let is_harder = |one: &Assignment, other: &Assignment| {
            pairs.iter().all(|&ends| languages.implies(Nogood::against(one, ends), Nogood::against(other, ends)))
        };
        let mut assignments = Vec::new();
        for assignment in every_assignment {
            meter.spend(4 * assignments.len())?;
            keep_minimal(&mut assignments, assignment, is_harder);
        }
        Ok(Self { variables, pairs, assignments })
    }

    /// The nogoods that the assignment would break.
    pub fn against(&self, assignment: &Assignment) -> impl Iterator<Item = Nogood> {
        self.pairs.iter().map(|&ends| Nogood::against(assignment, ends))
    }
}
