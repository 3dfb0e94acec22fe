//! A rewriting as a drawing for Graphviz.

use super::conjunctive::union::Conjunction;
use super::report::{PathOrRules, Rewriting};
use crate::automata::Nfa;
use crate::base::Result;
use crate::base::text::dot_string;
use itertools::Itertools;

impl Rewriting<'_> {
    /// A drawing for Graphviz: the automaton of a path, or a graph for each rule with its atoms as the edges.
    /// An automaton can be drawn even if it is too long to write as a path.
    ///
    /// # Errors
    /// If the path of an atom is past a limit.
    pub fn to_dot(&self) -> Result<String> {
        let lines = match &self.body {
            PathOrRules::Path { words, .. } => self.draw_automaton(words),
            PathOrRules::Rules(listing) => {
                let rules = listing.rules.iter().enumerate().map(|(index, rule)| self.draw_rule(index + 1, rule));
                rules.flatten_ok().collect::<Result<_>>()?
            }
        };
        let body = lines.iter().map(|line| format!("  {line}\n")).join("");
        Ok(format!("digraph rewriting {{\n  rankdir=LR;\n  node [shape=circle];\n{body}}}\n"))
    }

    fn draw_automaton(&self, words: &Nfa) -> Vec<String> {
        let mut lines = vec!["start [shape=point];".to_owned()];
        lines.extend(words.accepting.iter().map(|state| format!("r{state} [shape=doublecircle];")));
        lines.extend(words.initial.iter().map(|state| format!("start -> r{state};")));
        for ((from, to), steps) in words.bundles() {
            let label = steps.iter().map(|step| step.written(&self.automata.spelt_view(step.index()))).join("\n");
            lines.push(format!("r{from} -> r{to} [label={}];", dot_string(&label)));
        }
        lines
    }

    fn draw_rule(&self, number: usize, rule: &Conjunction) -> Result<Vec<String>> {
        let mut lines = vec![format!("subgraph cluster_{number} {{"), format!("  label=\"rule {number}\";")];
        for variable in rule.variables() {
            let shape = if variable <= Conjunction::TARGET { ", shape=doublecircle" } else { "" };
            lines.push(format!("  v{number}_{variable} [label={}{shape}];", dot_string(&self.variable(variable))));
        }
        for (atom, [_, path, _]) in rule.atoms.iter().zip(self.atoms(rule)?) {
            lines.push(format!("  v{number}_{} -> v{number}_{} [label={}];", atom.from, atom.to, dot_string(&path)));
        }
        lines.push("}".to_owned());
        Ok(lines)
    }
}
