//! Drops the rules and atoms that change no answer of a union.

use super::Listing;
use super::containment::escape;
use super::matcher::Matcher;
use super::union::{Conjunction, PathAtom};
use crate::base::{Limit, Limits};
use itertools::Itertools;

/// The same union with no rule that the others contain and, if `atoms` too, no atom that it can do without.
/// Whatever the budget leaves undecided stays.
pub(super) fn without_redundant(rules: Vec<Conjunction>, atoms: bool, limits: &Limits) -> Listing {
    let mut tests = Tests { limits, left: limits.get(Limit::Steps), all_decided: true };
    let mut rules = rules.into_iter().map(without_equalities).collect_vec();
    tests.drop_rules(&mut rules);
    if atoms {
        tests.drop_atoms(&mut rules);
        // A rule that has lost an atom may contain others.
        tests.drop_rules(&mut rules);
    }
    rules.iter_mut().for_each(put_in_order);
    Listing { rules, proved_irredundant: tests.all_decided }
}

struct Tests<'a> {
    limits: &'a Limits,
    /// Each test has the budget, and all together have this many more steps.
    left: u64,
    all_decided: bool,
}

impl Tests<'_> {
    /// Tries the largest rules first, and leaves the rest with the smallest first.
    fn drop_rules(&mut self, rules: &mut Vec<Conjunction>) {
        rules.sort_by_cached_key(|rule| {
            let edges: usize = rule.atoms.iter().map(|atom| atom.words.edge_count()).sum();
            (rule.variables().len(), rule.atoms.len(), rule.as_path().is_none(), edges)
        });
        let mut matchers = rules.iter().map(Matcher::new).collect_vec();
        for index in (0..rules.len()).rev() {
            if self.is_contained(&rules[index], &matchers[..index].iter().chain(&matchers[index + 1..]).collect_vec()) {
                rules.remove(index);
                matchers.remove(index);
            }
        }
    }

    fn drop_atoms(&mut self, rules: &mut [Conjunction]) {
        let matchers = rules.iter().map(Matcher::new).collect_vec();
        for (index, rule) in rules.iter_mut().enumerate() {
            let own_first = matchers[index..].iter().chain(&matchers[..index]).collect_vec();
            for atom in (0..rule.atoms.len()).rev() {
                let mut shorter = rule.clone();
                shorter.atoms.remove(atom);
                if self.is_contained(&shorter, &own_first) {
                    *rule = shorter;
                }
            }
        }
    }

    fn is_contained(&mut self, rule: &Conjunction, union: &[&Matcher]) -> bool {
        let allowed = self.limits.get(Limit::Budget).min(self.left);
        let mut meter = self.limits.clone().with(Limit::Budget, allowed).meter(Limit::Budget, "");
        let escaped = escape(rule, union, &mut meter);
        self.left -= allowed - meter.left();
        self.all_decided &= escaped.is_ok();
        matches!(escaped, Ok(None))
    }
}

/// Makes one variable of two that only the empty path joins, unless they are the source and the target.
fn without_equalities(mut rule: Conjunction) -> Conjunction {
    let merges = |atom: &PathAtom| atom.is_equality() && atom.from.max(atom.to) > Conjunction::TARGET;
    while let Some(index) = rule.atoms.iter().position(merges) {
        let PathAtom { from, to, .. } = rule.atoms.remove(index);
        let ends = rule.atoms.iter_mut().flat_map(|atom| [&mut atom.from, &mut atom.to]);
        ends.filter(|end| **end == from.max(to)).for_each(|end| *end = from.min(to));
    }
    rule.atoms.retain(|atom| atom.from != atom.to || !atom.words.accepts_empty_word());
    rule
}

/// Orders the atoms from the source towards the target, each joined to an earlier one if it can be.
fn put_in_order(rule: &mut Conjunction) {
    let rank = |variable: usize| if variable == Conjunction::TARGET { usize::MAX } else { variable };
    let mut rest = std::mem::take(&mut rule.atoms);
    rest.sort_by_cached_key(|atom| {
        let (from, to) = (rank(atom.from), rank(atom.to));
        (from.max(to), from.min(to), from, atom.words.letters())
    });
    let mut bound = vec![Conjunction::SOURCE];
    while !rest.is_empty() {
        let joined = rest.iter().position(|atom| bound.contains(&atom.from) || bound.contains(&atom.to));
        let atom = rest.remove(joined.unwrap_or(0));
        bound.extend([atom.from, atom.to]);
        rule.atoms.push(atom);
    }
}
