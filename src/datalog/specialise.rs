//! Specialises a program to one source or one target.

use super::{Pred, Program, Role, Var};
use itertools::Itertools;

impl Program {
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
