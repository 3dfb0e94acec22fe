//! The rules with a given skeleton. Each atom has one walk, which must rule out all that the rule asks of that atom.

use super::monoid::{Assignment, Constraint, Monoid};
use super::skeleton::Skeleton;
use crate::base::{Meter, Relation, Result};
use itertools::Itertools;

/// Sound rules, none of whose atoms could take another word, that together have every sound choice of words.
pub(super) fn rules(monoid: &Monoid, skeleton: &Skeleton, meter: &mut Meter) -> Result<Vec<Vec<Constraint>>> {
    let assignments = monoid.assignments(skeleton.variables.len(), meter)?;
    let every_word = monoid.language(monoid.everything(), meter)?;
    let loosest = skeleton.atoms.iter().map(|&(from, to)| Constraint { from, to, language: every_word.clone() });
    // The pending rules share no choice of words.
    let (mut pending, mut found) = (vec![loosest.collect_vec()], Vec::<Vec<Constraint>>::new());
    while let Some(mut rule) = pending.pop() {
        meter.spend(rule.len() * (assignments.len() + found.len() * (2 + monoid.relations.len() / 256)))?;
        if found.iter().any(|wider| is_within(&rule, wider)) {
            continue;
        }
        let Some(values) = assignments.iter().find(|values| rule.iter().all(|atom| atom.allows(values))) else {
            found.push(widened(rule, monoid, &assignments, meter)?);
            continue;
        };
        // One branch for each atom that can be the first to rule these values out.
        for index in 0..rule.len() {
            let Constraint { from, to, language } = rule[index].clone();
            let ruling_out = monoid.select(|relation| !relation.contains(values[from], values[to]), meter)?;
            if ruling_out.intersects(&language.members) {
                rule[index].language = monoid.language(language.members.intersection(&ruling_out), meter)?;
                pending.push(rule.clone());
                rule[index].language = monoid.language(language.members.difference(&ruling_out), meter)?;
            }
        }
    }
    Ok(found)
}

fn is_within(rule: &[Constraint], wider: &[Constraint]) -> bool {
    rule.iter().zip(wider).all(|(atom, wider)| atom.language.members.is_subset(&wider.language.members))
}

/// Gives each atom in turn every word that rules out what the others allow.
fn widened(
    mut rule: Vec<Constraint>,
    monoid: &Monoid,
    assignments: &[Assignment],
    meter: &mut Meter,
) -> Result<Vec<Constraint>> {
    let size = monoid.model.size;
    for index in 0..rule.len() {
        meter.spend(assignments.len() * rule.len() + monoid.relations.len() * size)?;
        let Constraint { from, to, .. } = rule[index];
        let others = rule[..index].iter().chain(&rule[index + 1..]);
        let mut harmless = Relation::full(size);
        for values in assignments.iter().filter(|values| others.clone().all(|atom| atom.allows(values))) {
            harmless.row_mut(values[from]).remove(values[to]);
        }
        rule[index].language =
            monoid.language(monoid.select(|relation| relation.is_subset(&harmless), meter)?, meter)?;
    }
    Ok(rule)
}
