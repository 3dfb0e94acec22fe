//! Maximal unions of conjunctive path queries.
//!
//! A word over the views has a relation on B: the values that the two ends of a walk on that word may take together.
//! A rule is sound exactly when the relations of its atoms leave its variables no values with x in `start` and y in
//! `goal`. The relations are finitely many, so the weakest sound rules are too.

mod by_skeleton;
mod by_variables;
mod conditions;
mod containment;
mod matcher;
mod monoid;
mod redundancy;
pub(super) mod skeleton;
pub(crate) mod union;
pub(crate) mod walks;

use super::{expansion, regular_automaton};
use crate::automata::{Automata, Letter};
use crate::base::{Error, Limit, Limits, Phrase, Result};
use crate::template::TemplateCache;
use crate::template::walks::walks_suffice;
use conditions::{Conditions, Languages};
use itertools::Itertools;
use matcher::Matcher;
use monoid::{Assignment, Constraint, Monoid};
use redundancy::Tests;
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

pub(crate) fn check_variables(variables: usize) -> Result<()> {
    if variables >= 2 { Ok(()) } else { Err(Error::invalid(Phrase::TooFewForConjunctive.to_string())) }
}

/// The maximal union with this many variables.
pub(crate) fn rules_with_variables(
    automata: &Automata,
    cache: &TemplateCache,
    variables: usize,
    limits: &Limits,
) -> Result<Listing> {
    if cache.effects().is_ok_and(walks_suffice) {
        let rules = Conjunction::of_path(regular_automaton(automata, cache, automata.limits())?);
        return Ok(Listing { rules, proved_irredundant: true });
    }
    let monoid = Monoid::of(&cache.reduced()?.model, &cache.effects()?.nullable, automata.two_way, limits)?;
    let rules = by_variables::rules(&monoid, variables, &mut limits.meter(Limit::Steps, WHAT))?;
    let (mut rules, mut tests) = (conjunctions(&monoid, rules, limits)?, Tests::new(limits));
    tests.drop_rules(&mut rules);
    // No rule is sound without one of its atoms, until another is narrowed.
    for index in Tests::new(&limits.for_a_test()).narrow_atoms(&mut rules) {
        tests.drop_atoms(&mut rules, index);
    }
    Ok(tests.finish(rules))
}

/// The maximal union with this skeleton.
pub(crate) fn rules_with_skeleton(automata: &Automata, cache: &TemplateCache, skeleton: &Skeleton) -> Result<Listing> {
    let (limits, monoid) = (
        automata.limits(),
        Monoid::of(&cache.reduced()?.model, &cache.effects()?.nullable, automata.two_way, automata.limits())?,
    );
    let rules = by_skeleton::rules(&monoid, skeleton, &mut limits.meter(Limit::Steps, WHAT))?;
    let (mut rules, mut tests) = (conjunctions(&monoid, rules, limits)?, Tests::new(limits));
    tests.drop_rules(&mut rules);
    (0..rules.len()).for_each(|index| tests.drop_atoms(&mut rules, index));
    Ok(tests.finish(rules))
}

/// The maximal union with this many variables, unlisted: it holds where each of these lists has an atom that does.
pub(crate) fn conditions_with_variables(
    automata: &Automata,
    cache: &TemplateCache,
    variables: usize,
) -> Result<Vec<Vec<PathAtom>>> {
    let (limits, monoid) = (
        automata.limits(),
        Monoid::of(&cache.reduced()?.model, &cache.effects()?.nullable, automata.two_way, automata.limits())?,
    );
    let mut meter = limits.meter(Limit::Steps, "the conditions of the conjunctive rewriting");
    let languages = Languages::new(&monoid, &monoid.everything(), &mut meter)?;
    let clauses = Conditions::new(&monoid, &languages, variables, &mut meter)?;
    let clause = |values: &Assignment| {
        let atoms = clauses.against(values).map(|nogood| languages.constraint(nogood));
        atoms.filter(|atom| !atom.language.members.is_empty()).collect_vec()
    };
    monoid.spelt_out(&clauses.assignments.iter().map(clause).sorted_by_key(Vec::len).collect_vec(), limits)
}

/// A shortest non-empty word of the query on whose graph no rule answers, or `None` if the union is exact.
pub(crate) fn missed_by_rules(
    automata: &Automata,
    rules: &[Conjunction],
    limits: &Limits,
) -> Result<Option<Vec<Letter>>> {
    let mut matchers = Vec::new();
    for rule in rules {
        let expand = |atom: &PathAtom| Ok(PathAtom { words: expansion(automata, &atom.words, limits)?, ..*atom });
        matchers.push(Matcher::new(&Conjunction { atoms: rule.atoms.iter().map(expand).collect::<Result<_>>()? }));
    }
    let Some(query) = Conjunction::of_path(automata.query.without_empty_word()).pop() else { return Ok(None) };
    let mut meter = limits.meter(Limit::Steps, "the test of whether the rules are exact");
    let words = containment::escape(&query, &matchers.iter().collect_vec(), &mut meter)?;
    Ok(words.map(|words| words.concat()))
}

fn conjunctions(monoid: &Monoid, rules: Vec<Vec<Constraint>>, limits: &Limits) -> Result<Vec<Conjunction>> {
    let rules = monoid::joined(rules, &mut limits.meter(Limit::Steps, WHAT))?;
    Ok(monoid.spelt_out(&rules, limits)?.into_iter().map(|atoms| Conjunction { atoms }.without_equalities()).collect())
}
