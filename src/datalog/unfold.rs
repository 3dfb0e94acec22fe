//! Writes steps out in the rules that take them. A planner can then follow an index into each view's own table, where
//! it would otherwise compute the union of the views first.

use super::{Literal, Program, Role, Rule, Var};
use itertools::Itertools;

/// The variables of a step that are not in its head are renamed from here on, where no rule has any.
const FIRST_FRESH: u16 = 1 << 15;

impl Program {
    /// The same program, with each rule that takes one step replaced by a rule for each way to take it. A step is a
    /// predicate whose rules read only views.
    pub(crate) fn unfolded(&self) -> Self {
        let reads_views = |rule: &&Rule| {
            let is_tuple = |literal: &Literal| match literal {
                Literal::Holds(atom) => matches!(self.predicate(atom.pred).role, Role::View(_)),
                _ => matches!(literal, Literal::Differ(..)),
            };
            rule.head.vars.iter().all_unique() && rule.body.iter().all(is_tuple)
        };
        let mut steps = self.rules().into_group_map_by(|rule| rule.head.pred);
        steps.retain(|_, rules| rules.iter().all(reads_views));
        let unfold = |rule: Rule| {
            let taken = rule.body.iter().enumerate().filter_map(|(at, literal)| match literal {
                Literal::Holds(atom) => Some((at, &atom.vars, steps.get(&atom.pred)?)),
                _ => None,
            });
            let Some((at, arguments, ways)) = taken.exactly_one().ok() else { return vec![rule.clone()] };
            let with = |way: &&Rule| {
                let body = way.body.iter().map(|literal| renamed(literal, &way.head.vars, arguments));
                let mut rule = rule.clone();
                rule.body.splice(at..=at, body);
                rule
            };
            ways.iter().map(with).collect()
        };
        let mut program = self.clone();
        for section in &mut program.sections {
            section.rules = section.rules.drain(..).flat_map(unfold).collect();
        }
        program.drop_unused();
        program
    }
}

fn renamed(literal: &Literal, parameters: &[Var], arguments: &[Var]) -> Literal {
    let rename = |var: &Var| match (parameters.iter().position(|parameter| parameter == var), var) {
        (Some(at), _) => arguments[at],
        (None, Var::Node(index)) => Var::Node(FIRST_FRESH + index),
        (None, _) => Var::Node(FIRST_FRESH - 1 - u16::from(*var == Var::S)),
    };
    match literal {
        Literal::Holds(atom) => Literal::Holds(atom.pred.of(atom.vars.iter().map(rename))),
        Literal::Not(atom) => Literal::Not(atom.pred.of(atom.vars.iter().map(rename))),
        Literal::Differ(one, other) => Literal::Differ(rename(one), rename(other)),
    }
}
