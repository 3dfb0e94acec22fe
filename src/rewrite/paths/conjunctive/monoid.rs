//! The relations on B that words over the views have, and rules whose atoms are sets of them.

use super::union::{Conjunction, PathAtom};
use crate::automata::{Letter, Nfa, explore};
use crate::base::{Bits, Limit, Limits, Meter, OrderedMap, OrderedSet, Relation, Result};
use crate::template::{Model, Problem};
use itertools::Itertools;
use smallvec::SmallVec;
use std::rc::Rc;

const WHAT: &str = "the automaton of the relations that words of views have on the template";

pub(super) struct Monoid<'a> {
    pub model: &'a Model,
    pub two_way: bool,
    pub relations: OrderedSet<Relation>,
    /// The numbers of those that a non-empty word has.
    pub moving: Bits,
    /// Deterministic. A word leads to the number of its relation.
    automaton: Nfa,
}

/// The words whose relation is one of some.
#[derive(PartialEq, Eq)]
pub(super) struct Language {
    pub members: Bits,
    /// The union of those relations. A rule is sound for every choice of words if it is for these unions.
    pub allows: Relation,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Constraint {
    pub from: usize,
    pub to: usize,
    pub language: Rc<Language>,
}

/// An element of B for each variable.
pub(super) type Assignment = SmallVec<[usize; 4]>;

impl Constraint {
    pub fn allows(&self, values: &Assignment) -> bool {
        self.language.allows.contains(values[self.from], values[self.to])
    }
}

impl<'a> Monoid<'a> {
    pub fn of(problem: &'a Problem) -> Result<Self> {
        let (model, limits) = (&problem.reduced_template()?.model, problem.limits());
        let steps = model.walking_steps(&problem.effects()?.nullable);
        let mut meter = limits.meter(Limit::Steps, WHAT);
        let step = |relation: &Relation, step: Letter| {
            meter.spend(40 + model.size * (4 + model.size))?;
            Ok(Some(relation.then(&steps[step.code()])))
        };
        let identity = Relation::identity(model.size);
        let (automaton, relations) = explore(identity, &problem.view_steps(), step, |_| false, (limits, WHAT))?;
        let moving = automaton.edges().map(|edge| edge.2).collect();
        Ok(Self { model, two_way: problem.two_way, relations, moving, automaton })
    }

    /// The numbers of the relations that pass a test.
    pub fn select(&self, test: impl Fn(&Relation) -> bool, meter: &mut Meter) -> Result<Bits> {
        meter.spend(2 * self.relations.len())?;
        Ok(self.relations.iter().positions(test).collect())
    }

    pub fn language(&self, members: Bits, meter: &mut Meter) -> Result<Rc<Language>> {
        let size = self.model.size;
        meter.spend(size * (4 + 2 * members.len()))?;
        let mut allows = Relation::empty(size);
        for member in members.iter() {
            (0..size).for_each(|from| allows.row_mut(from).union_with(self.relations[member].row(from)));
        }
        Ok(Rc::new(Language { members, allows }))
    }

    /// All that a sound rule must rule out: the assignments with the source in `start` and the target in `goal`.
    pub fn assignments(&self, variables: usize, meter: &mut Meter) -> Result<Vec<Assignment>> {
        let everything = Bits::full(self.model.size);
        let domains = [self.model.start(), self.model.goal()].into_iter().chain(std::iter::repeat(&everything));
        let domains = domains.take(variables).collect_vec();
        meter.spend(domains.iter().fold(20 * variables, |count, domain| count.saturating_mul(domain.len())))?;
        Ok(domains.iter().map(|domain| domain.iter()).multi_cartesian_product().map(Assignment::from_vec).collect())
    }

    /// The rules with a minimal automaton for each atom. Rules that differ in one atom's words alone become one.
    pub fn spelt_out(&self, rules: Vec<Vec<Constraint>>, limits: &Limits) -> Result<Vec<Conjunction>> {
        let mut meter = limits.meter(Limit::Steps, "minimising the automata of the conjunctive rewriting");
        let plain = |atom: Constraint| (atom.from, atom.to, atom.language.members.clone());
        let mut joined = Vec::<Vec<(usize, usize, Bits)>>::new();
        for rule in rules {
            let mut rule = rule.into_iter().map(plain).collect_vec();
            meter.spend(joined.len() * rule.len() * rule.len())?;
            while let Some((index, wider)) =
                joined.iter().enumerate().find_map(|(index, other)| Some((index, join(&rule, other)?)))
            {
                joined.remove(index);
                rule = wider;
            }
            joined.push(rule);
        }
        let mut automata = OrderedMap::<&Bits, Nfa>::default();
        for (_, _, members) in joined.iter().flatten() {
            if !automata.contains_key(members) {
                meter.spend(40 * self.automaton.edge_count())?;
                let mut words = self.automaton.clone();
                words.accepting = members.clone();
                automata.insert(members, words.trimmed().merge_bisimilar());
            }
        }
        let atom =
            |(from, to, members): &(_, _, Bits)| PathAtom { from: *from, to: *to, words: automata[members].clone() };
        Ok(joined.iter().map(|rule| Conjunction { atoms: rule.iter().map(atom).collect() }).collect())
    }
}

/// The one rule that says what two do, if they differ only in the words of one atom.
fn join(one: &[(usize, usize, Bits)], other: &[(usize, usize, Bits)]) -> Option<Vec<(usize, usize, Bits)>> {
    let own = one.iter().positions(|atom| !other.contains(atom)).exactly_one().ok()?;
    let (from, to, members) = other.iter().filter(|atom| !one.contains(atom)).exactly_one().ok()?;
    ((one[own].0, one[own].1) == (*from, *to)).then(|| {
        let mut joined = one.to_vec();
        joined[own].2.union_with(members);
        joined
    })
}
