//! The maximal union of conjunctive path queries, as a program.

use super::union::{Conjunction, PathAtom};
use crate::automata::Nfa;
use crate::base::Result;
use crate::datalog::{Literal, Pred, Var};
use crate::rewrite::draft::Draft;
use crate::rewrite::link::Link;
use crate::rewrite::walk::Move;
use crate::template::Problem;
use itertools::Itertools;

impl Problem {
    pub(crate) fn draft_conjunctive(&self, draft: &mut Draft, variables: usize) -> Result<Pred> {
        draft.answer_by_rules(&self.rules_with_variables(variables)?.rules)
    }
}

impl Draft {
    /// Derives `answer` with a rule for each of the union's, and a predicate for each path of several steps.
    pub(crate) fn answer_by_rules(&mut self, rules: &[Conjunction]) -> Result<Pred> {
        if let [only] = rules
            && let Some(words) = only.as_path()
        {
            return self.answer_by_walk(&words.smallest().relabelled(Move::along));
        }
        let (mut paths, mut bodies) = (Vec::new(), Vec::new());
        self.section("The paths that the rules below ask for.");
        for rule in rules {
            let atoms = rule.atoms.iter().map(|atom| self.path_atom(atom, &mut paths));
            bodies.push(atoms.flatten_ok().collect::<Result<Vec<_>>>()?);
        }
        self.section("Each rule joins paths that together make a pair certain.");
        let answer = self.derived("answer", [Var::S, Var::T]);
        bodies.into_iter().try_for_each(|body| self.rule(answer.of([Var::S, Var::T]), body))?;
        Ok(answer)
    }

    fn path_atom<'a>(&mut self, atom: &'a PathAtom, paths: &mut Vec<(&'a Nfa, Pred)>) -> Result<Vec<Literal>> {
        let [from, to] = [atom.from, atom.to].map(|variable| match variable {
            Conjunction::SOURCE => Var::S,
            Conjunction::TARGET => Var::T,
            _ => Var::Node(variable as u16),
        });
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
