//! Specialises a program to some sources or some targets.

use super::{Pred, Program, Role, Var};
use itertools::Itertools;

impl Program {
    /// Lets the parameter `end` range only over the facts of `among`. Each rule that does not take it from a column of
    /// its own gets that condition first, so nothing is derived for any other node.
    pub(crate) fn restrict(&mut self, end: Var, among: Pred) {
        let keeps =
            self.predicates.iter().map(|own| own.role == Role::Derived && own.columns.contains(&end)).collect_vec();
        for rule in self.sections.iter_mut().flat_map(|section| &mut section.rules) {
            if rule.vars().contains(&end) && !rule.positive().any(|atom| keeps[atom.pred.0]) {
                rule.body.insert(0, among.of([end]).into());
            }
        }
    }

    /// Fixes the parameter `end` to the one fact of `constant`. No derived predicate but an output keeps a column for it.
    pub(crate) fn specialise(&mut self, end: Var, constant: Pred) {
        let is_output = self.preds().map(|(pred, _)| self.is_output(pred)).collect_vec();
        let dropped = self.predicates.iter_mut().enumerate().map(|(index, predicate)| {
            let column = predicate.columns.iter().position(|&column| column == end);
            let column = column.filter(|_| predicate.role == Role::Derived && !is_output[index])?;
            predicate.columns.remove(column);
            Some(column)
        });
        let dropped = dropped.collect_vec();
        for rule in self.sections.iter_mut().flat_map(|section| &mut section.rules) {
            for atom in rule.atoms_mut() {
                if let Some(column) = dropped[atom.pred.0] {
                    atom.vars.remove(column);
                }
            }
            if rule.vars().contains(&end) && !rule.positive().any(|atom| is_output[atom.pred.0]) {
                rule.body.insert(0, constant.of([end]).into());
            }
        }
    }
}
