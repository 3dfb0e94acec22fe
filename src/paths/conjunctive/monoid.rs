//! The relations on B that words over the views have, and rules whose atoms are sets of them.

use super::union::PathAtom;
use crate::automata::{Letter, Nfa, explore};
use crate::base::{Bits, Limit, Limits, Meter, OrderedMap, OrderedSet, Relation, Result};
use crate::template::Model;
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
    pub fn of(model: &'a Model, nullable: &Bits, two_way: bool, limits: &Limits) -> Result<Self> {
        let (steps, letters) = (model.walking_steps(nullable), Letter::all(model.binary.len(), two_way).collect_vec());
        let mut meter = limits.meter(Limit::Steps, WHAT);
        let step = |relation: &Relation, step: Letter| {
            meter.spend(40 + model.size * (4 + model.size))?;
            Ok(Some(relation.then(&steps[step.code()])))
        };
        let identity = Relation::identity(model.size);
        let (automaton, relations) = explore(identity, &letters, step, |_| false, (limits, WHAT))?;
        let moving = automaton.edges().map(|edge| edge.2).collect();
        Ok(Self { model, two_way, relations, moving, automaton })
    }

    pub fn everything(&self) -> Bits {
        Bits::full(self.relations.len())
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
        meter.spend(variables.saturating_mul(variables).saturating_mul(20))?;
        let everything = Bits::full(self.model.size);
        let domains = [self.model.start(), self.model.goal()].into_iter().chain(std::iter::repeat(&everything));
        let domains = domains.take(variables).collect_vec();
        meter.spend(domains.iter().fold(20 * variables, |count, domain| count.saturating_mul(domain.len())))?;
        Ok(domains.iter().map(|domain| domain.iter()).multi_cartesian_product().map(Assignment::from_vec).collect())
    }

    /// The lists of atoms, with a minimal automaton for each atom.
    pub fn spelt_out(&self, lists: &[Vec<Constraint>], limits: &Limits) -> Result<Vec<Vec<PathAtom>>> {
        let mut meter = limits.meter(Limit::Steps, "minimising the automata of the conjunctive rewriting");
        let mut automata = OrderedMap::<&Bits, Nfa>::default();
        for members in lists.iter().flatten().map(|atom| &atom.language.members).unique() {
            meter.spend(40 * self.automaton.edge_count())?;
            let mut words = self.automaton.clone();
            words.accepting = members.clone();
            automata.insert(members, words.trimmed().merge_bisimilar());
        }
        let spelt = |Constraint { from, to, language }: &Constraint| PathAtom {
            from: *from,
            to: *to,
            words: automata[&language.members].clone(),
        };
        Ok(lists.iter().map(|list| list.iter().map(spelt).collect()).collect())
    }
}

/// The same union, in which rules that differ only in the words of one atom are one.
pub(super) fn joined(rules: Vec<Vec<Constraint>>, meter: &mut Meter) -> Result<Vec<Vec<Constraint>>> {
    let mut joined = Vec::<Vec<Constraint>>::new();
    for mut rule in rules {
        meter.spend(joined.len() * rule.len() * rule.len())?;
        while let Some((index, wider)) =
            joined.iter().enumerate().find_map(|(index, other)| Some((index, join(&rule, other)?)))
        {
            joined.remove(index);
            rule = wider;
        }
        joined.push(rule);
    }
    Ok(joined)
}

fn join(one: &[Constraint], other: &[Constraint]) -> Option<Vec<Constraint>> {
    let own = one.iter().positions(|atom| !other.contains(atom)).exactly_one().ok()?;
    let Constraint { from, to, language } = other.iter().filter(|atom| !one.contains(atom)).exactly_one().ok()?;
    ((one[own].from, one[own].to) == (*from, *to)).then(|| {
        let (mut joined, Language { members, allows }) = (one.to_vec(), &*one[own].language);
        joined[own].language =
            Rc::new(Language { members: members.union(&language.members), allows: allows.union(&language.allows) });
        joined
    })
}
