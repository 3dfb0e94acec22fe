//! Turns a draft into a safe program: binds what its rules leave open, and drops what they do not need.

use super::draft::{Draft, NODE_SECTION};
use crate::base::{End, Result};
use crate::datalog::{Literal, Pred, Program, Role, Rule, Section};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// How much of a draft is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kept {
    /// All of it, as the definition has it.
    Everything,
    /// What the outputs need. The query matches the empty path, so the nodes of every view are answers.
    NodesOfAllViews,
    /// The same, and a view that no step reads gives no nodes either.
    Needed,
}

impl Draft {
    /// The program for `output`, and for any `queries` that it has been given.
    pub(super) fn finish(mut self, output: Pred, kept: Kept) -> Result<Program> {
        let inputs = self.program.preds().filter(|(_, predicate)| predicate.role != Role::Derived);
        for (pred, columns) in inputs.map(|(pred, predicate)| (pred, predicate.columns.clone())).collect_vec() {
            for &column in &columns {
                self.rule_in(NODE_SECTION, self.node.of([column]), [pred.of(columns.iter().copied()).into()])?;
            }
        }
        let Self { mut program, node, ends, .. } = self;
        (program.output, program.optimised) = (output, kept != Kept::Everything);
        program.drop_dead_rules();
        give_empty_outputs_a_rule(&mut program);
        for (end, fixed) in End::BOTH.into_iter().zip(ends).filter_map(|(end, fixed)| Some((end, fixed?))) {
            match program.predicate(fixed).role {
                Role::Constant(_) => program.specialise(end.var(), fixed),
                _ => program.restrict(end.var(), fixed),
            }
        }
        for rule in program.sections.iter_mut().flat_map(|section| &mut section.rules) {
            rule.body.extend(rule.unbound().into_iter().map(|var| Literal::from(node.of([var]))));
        }
        // `node` is declared right after the views, so it keeps its number if it stays.
        if kept != Kept::Everything && program.drop_unused()[node.0] && kept == Kept::Needed {
            drop_nodes_of_unread_views(&mut program, node);
        }
        program.sections.retain(|section| !section.rules.is_empty());
        Ok(program)
    }
}

/// The outputs that no rule derives become one predicate, whose rule reads no view.
fn give_empty_outputs_a_rule(program: &mut Program) {
    let derived: FxHashSet<_> = program.rules().map(|rule| rule.head.pred).collect();
    let outputs = program.queries.iter_mut().map(|query| &mut query.1).chain([&mut program.output]);
    let mut empty = outputs.filter(|pred| !derived.contains(pred));
    let Some(&mut first) = empty.next() else { return };
    empty.for_each(|pred| *pred = first);
    let predicate = &mut program.predicates[first.0];
    if !program.queries.is_empty() {
        "no_answer".clone_into(&mut predicate.name);
    }
    let head = first.of(predicate.columns.iter().copied());
    let (comment, body) =
        ("No tuples can give an answer: this rule never fires.".to_owned(), vec![head.clone().into()]);
    program.sections.push(Section { comment, rules: vec![Rule { head, body }] });
}

/// A node that only such views have is on no path that the query can use, so it is in no answer.
fn drop_nodes_of_unread_views(program: &mut Program, node: Pred) {
    let is_node_rule = |rule: &Rule| rule.head.pred == node;
    let steps = program.rules().filter(|rule| !is_node_rule(rule)).flat_map(|rule| &rule.body);
    let read: FxHashSet<_> = steps.filter_map(|literal| Some(literal.atom()?.pred)).collect();
    let is_kept =
        |rule: &Rule| !is_node_rule(rule) || rule.positive().all(|atom| atom.pred > node || read.contains(&atom.pred));
    if program.rules().any(|rule| is_node_rule(rule) && is_kept(rule)) {
        program.sections.iter_mut().for_each(|section| section.rules.retain(is_kept));
    }
}
