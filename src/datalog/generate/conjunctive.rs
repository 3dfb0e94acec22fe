//! The maximal union of conjunctive path queries, as a program.

use super::draft::Draft;
use crate::automata::walk::Move;
use crate::automata::{Automata, Nfa};
use crate::base::Result;
use crate::datalog::{Literal, Pred, Var};
use crate::paths::conjunctive::union::{Conjunction, PathAtom};
use crate::paths::conjunctive::{conditions_with_variables, rules_with_variables};
use crate::plan::link::Link;
use crate::template::TemplateCache;
use itertools::Itertools;

/// The listed rules are the better program, but may be exponentially more than the clauses.
pub(crate) fn draft_conjunctive(
    automata: &Automata,
    cache: &TemplateCache,
    draft: &mut Draft,
    variables: usize,
) -> Result<Pred> {
    match rules_with_variables(automata, cache, variables, &automata.limits().for_a_test()) {
        Ok(listing) => draft.answer_by_rules(&listing.rules),
        Err(_) => draft.answer_by_clauses(&conditions_with_variables(automata, cache, variables)?, variables),
    }
}

fn var(variable: usize) -> Var {
    match variable {
        Conjunction::SOURCE => Var::S,
        Conjunction::TARGET => Var::T,
        _ => Var::Node(variable as u16),
    }
}

impl Draft {
    /// Derives `answer` with a rule for each of the union's, and a predicate for each path of several steps.
    fn answer_by_rules(&mut self, rules: &[Conjunction]) -> Result<Pred> {
        if let [only] = rules
            && let Some(words) = only.as_path()
        {
            return self.answer_by_walk(&words.smallest().relabelled(Move::along));
        }
        let bodies = self.path_atoms(rules.iter().map(|rule| &rule.atoms))?;
        self.section("Each rule joins paths that together make a pair certain.");
        let answer = self.answer();
        bodies.into_iter().try_for_each(|body| self.rule(answer.of([Var::S, Var::T]), body.concat()))?;
        Ok(answer)
    }

    /// Derives `answer` by passing the choices of nodes through one clause after another.
    fn answer_by_clauses(&mut self, clauses: &[Vec<PathAtom>], variables: usize) -> Result<Pred> {
        let clauses = self.path_atoms(clauses.iter())?;
        self.section(
            "Each stage keeps the nodes for which some path rules out one more choice of values in the template.",
        );
        let (columns, mut passed) = ((0..variables).map(var), None::<Literal>);
        for (index, clause) in clauses.into_iter().enumerate() {
            let stage = self.derived_in("stage", format!("stage{}", index + 1), columns.clone()).of(columns.clone());
            clause.into_iter().try_for_each(|atom| self.rule(stage.clone(), passed.iter().cloned().chain(atom)))?;
            passed = Some(stage.into());
        }
        let answer = self.answer();
        self.rule(answer.of([Var::S, Var::T]), passed)?;
        Ok(answer)
    }

    /// The literals for each atom of each list.
    fn path_atoms<'a>(&mut self, lists: impl Iterator<Item = &'a Vec<PathAtom>>) -> Result<Vec<Vec<Vec<Literal>>>> {
        self.section("The paths that the rules below ask for.");
        let mut paths = Vec::new();
        lists.map(|atoms| atoms.iter().map(|atom| self.path_atom(atom, &mut paths)).collect()).collect()
    }

    fn path_atom<'a>(&mut self, atom: &'a PathAtom, paths: &mut Vec<(&'a Nfa, Pred)>) -> Result<Vec<Literal>> {
        let (from, to) = (var(atom.from), var(atom.to));
        let words = &atom.words;
        let is_one_step = |(from, _, to)| words.initial.contains(from) && words.moves(to).is_empty();
        if !words.accepts_empty_word() && words.edges().all(is_one_step) {
            return self.link(
                &words.letters().into_iter().map(|step| Link::from(Move::along(step))).collect_vec(),
                from,
                to,
            );
        }
        let index = paths.iter().position(|path| path.0 == words).unwrap_or(paths.len());
        if index == paths.len() {
            paths.push((words, self.walk(&format!("path{}", index + 1), &words.smallest().relabelled(Move::along))?));
        }
        Ok(vec![paths[index].1.of([from, to]).into()])
    }
}
