//! Drops the rules that can never fire, and what the output does not need.

use super::{Literal, Pred, Program, Role, Rule};
use itertools::Itertools;

impl Program {
    /// Drops the rules that need a predicate which is empty on all inputs, and repeated rules.
    pub(crate) fn drop_dead_rules(&mut self) {
        let rules = self.rules().collect_vec();
        let mut waiting_for = rules.iter().map(|rule| rule.positive().count()).collect_vec();
        let mut readers = vec![Vec::new(); self.predicates.len()];
        for (index, rule) in rules.iter().enumerate() {
            rule.positive().for_each(|atom| readers[atom.pred.0].push(index));
        }
        let inputs = self.preds().filter(|(_, predicate)| predicate.role != Role::Derived).map(|(pred, _)| pred);
        let facts = rules.iter().filter(|rule| rule.positive().next().is_none()).map(|rule| rule.head.pred);
        let (mut pending, mut alive) = (inputs.chain(facts).collect_vec(), vec![false; self.predicates.len()]);
        while let Some(pred) = pending.pop() {
            if !std::mem::replace(&mut alive[pred.0], true) {
                for &reader in &readers[pred.0] {
                    waiting_for[reader] -= 1;
                    pending.extend((waiting_for[reader] == 0).then_some(rules[reader].head.pred));
                }
            }
        }
        for section in &mut self.sections {
            let useful = |rule: &Rule| rule.positive().all(|atom| alive[atom.pred.0] && *atom != rule.head);
            section.rules = section.rules.drain(..).filter(useful).unique().collect();
            for rule in &mut section.rules {
                rule.body.retain(|literal| !matches!(literal, Literal::Not(atom) if !alive[atom.pred.0]));
            }
        }
    }

    /// Drops the rules and predicates that the output does not depend on. The inputs all stay. Returns which did.
    pub(crate) fn drop_unused(&mut self) -> Vec<bool> {
        let mut reads = vec![Vec::new(); self.predicates.len()];
        for rule in self.rules() {
            reads[rule.head.pred.0].extend(rule.body.iter().filter_map(Literal::atom).map(|atom| atom.pred));
        }
        let mut needed = self
            .predicates
            .iter()
            .map(|predicate| matches!(predicate.role, Role::View(_) | Role::Marked(_)))
            .collect_vec();
        let mut pending = self.queries().map(|query| query.1).chain([self.output]).collect_vec();
        while let Some(pred) = pending.pop() {
            needed[pred.0] = true;
            pending.append(&mut reads[pred.0]);
        }
        let renamed = needed
            .iter()
            .scan(0, |next, &needed| Some(Pred(std::mem::replace(next, *next + usize::from(needed)))))
            .collect_vec();
        self.predicates = self
            .predicates
            .drain(..)
            .zip(&needed)
            .filter_map(|(predicate, &needed)| needed.then_some(predicate))
            .collect();
        self.output = renamed[self.output.0];
        self.queries.iter_mut().for_each(|(_, pred)| *pred = renamed[pred.0]);
        for section in &mut self.sections {
            section.rules.retain(|rule| needed[rule.head.pred.0]);
            section.rules.iter_mut().flat_map(Rule::atoms_mut).for_each(|atom| atom.pred = renamed[atom.pred.0]);
        }
        self.sections.retain(|section| !section.rules.is_empty());
        needed
    }
}

impl Rule {
    pub(crate) fn atoms_mut(&mut self) -> impl Iterator<Item = &mut super::Atom> {
        let body = self.body.iter_mut().filter_map(|literal| match literal {
            Literal::Holds(atom) | Literal::Not(atom) => Some(atom),
            Literal::Differ(..) => None,
        });
        [&mut self.head].into_iter().chain(body)
    }
}
