//! The template for people: as text, JSON and DOT.

use super::{Effects, Problem, Template};
use crate::automata::{Letter, Nfa};
use crate::base::text::{counted, dot_string, one_line};
use crate::base::{Bits, Result};
use itertools::Itertools;
use serde_json::json;
use std::fmt;

/// A class of labels is shown by this many of its members.
const LABELS_SHOWN: usize = 8;

/// The constraint template B of a [`Problem`]. It displays as text.
#[derive(Debug)]
pub struct TemplateReport<'a> {
    problem: &'a Problem,
    template: Template,
}

impl Problem {
    /// B, made as small as the budget allows.
    ///
    /// # Errors
    /// If the effects or the template are past a limit.
    pub fn template(&self) -> Result<TemplateReport<'_>> {
        Ok(TemplateReport { problem: self, template: self.reduced_template()?.clone() })
    }

    /// B on every set of the query automaton's states.
    ///
    /// # Errors
    /// If the effects or the template are past a limit.
    pub fn full_template(&self) -> Result<TemplateReport<'_>> {
        let effects = Effects::literal(&self.automaton, &self.views, self.limits())?;
        Ok(TemplateReport { problem: self, template: Template::full(&effects, self.limits())? })
    }

    /// The query's automaton and the template's elements, a line each, for a reader of the names `q0` and `b0`.
    pub(crate) fn legend(&self, template: &Template) -> Vec<String> {
        let Nfa { initial, accepting, .. } = &self.automaton;
        let mut lines = vec![format!(
            "The query's automaton starts in {} and accepts in {}:",
            state_set(initial),
            state_set(accepting)
        )];
        lines.extend(
            self.transitions().map(|(from, labels, to)| format!("  q{from} -> q{to} on {}", one_line(&labels))),
        );
        lines.push(format!(
            "The template has {}, each a set of those states:",
            counted(template.elements.len(), "element")
        ));
        lines.extend((0..template.elements.len()).map(|element| format!("  {}", caption(template, element, "  "))));
        lines
    }

    fn transitions(&self) -> impl Iterator<Item = (usize, String, usize)> {
        self.automaton.bundles().into_iter().map(|((from, to), letters)| {
            let (backward, forward): (Vec<_>, Vec<_>) = letters.into_iter().partition(|letter| letter.is_backward());
            (
                from,
                [forward, backward]
                    .iter()
                    .filter(|letters| !letters.is_empty())
                    .map(|letters| self.label_set(letters, false))
                    .join("|"),
                to,
            )
        })
    }

    /// Letters of one direction, in spec syntax. An `operand` can stand beside any operator.
    pub(crate) fn label_set(&self, letters: &[Letter], operand: bool) -> String {
        let classes: Bits = letters.iter().map(|letter| letter.index()).collect();
        let negated = self.alphabet.unnamed.is_some_and(|unnamed| classes.contains(unnamed));
        let listed = (0..self.alphabet.len()).filter(|&class| classes.contains(class) != negated);
        let labels = listed.flat_map(|class| self.alphabet.members(class)).sorted().collect_vec();
        let names = labels.iter().take(LABELS_SHOWN).map(|&&label| self.spec.0.spell(&self.spec.0.labels[label]));
        let list = names
            .chain((labels.len() > LABELS_SHOWN).then(|| format!("… {} more", labels.len() - LABELS_SHOWN)))
            .join("|");
        let bare = labels.len() == 1 || (!operand && !negated && !letters[0].is_backward());
        let group = if bare { list } else { format!("({list})") };
        letters[0].written(&if labels.is_empty() {
            "_".to_owned()
        } else if negated {
            format!("!{group}")
        } else {
            group
        })
    }
}

fn state_set(states: &Bits) -> String {
    format!("{{{}}}", states.iter().map(|state| format!("q{state}")).join(", "))
}

fn caption(template: &Template, element: usize, separator: &str) -> String {
    let marks = ["start", "goal"].into_iter().zip(&template.model.unary).filter(|(_, set)| set.contains(element));
    [format!("b{element} = {}", state_set(&template.elements[element]))]
        .into_iter()
        .chain(marks.map(|mark| mark.0.to_owned()))
        .join(separator)
}

impl TemplateReport<'_> {
    /// The number of elements.
    pub fn size(&self) -> usize {
        self.template.elements.len()
    }

    /// The automaton, the elements as lists of states, and each relation as a list of elements or of pairs.
    pub fn to_json(&self) -> String {
        let (problem, model) = (self.problem, &self.template.model);
        let list = |set: &Bits| set.iter().collect_vec();
        let views = problem
            .spec
            .views()
            .zip(&model.binary)
            .map(|(name, relation)| (name.to_owned(), json!(relation.pairs().collect_vec())));
        let transitions =
            problem.transitions().map(|(from, labels, to)| json!({ "from": from, "labels": labels, "to": to }));
        let automaton = json!({
            "states": problem.automaton.states(),
            "initial": list(&problem.automaton.initial),
            "final": list(&problem.automaton.accepting),
            "transitions": transitions.collect_vec(),
        });
        let report = json!({
            "automaton": automaton,
            "elements": self.template.elements.iter().map(list).collect_vec(),
            "start": list(model.start()),
            "goal": list(model.goal()),
            "views": views.collect::<serde_json::Map<_, _>>(),
        });
        format!("{report}\n")
    }

    /// A drawing for Graphviz, with one edge for all the views that join two elements.
    pub fn to_dot(&self) -> String {
        let model = &self.template.model;
        let mut lines = vec![
            "digraph template {".to_owned(),
            "  rankdir=LR;".to_owned(),
            "  node [shape=box, style=rounded];".to_owned(),
        ];
        for element in 0..model.size {
            let bold = if model.start().contains(element) { ", penwidth=2" } else { "" };
            let double = if model.goal().contains(element) { ", peripheries=2" } else { "" };
            lines.push(format!(
                "  b{element} [label={}{bold}{double}];",
                dot_string(&caption(&self.template, element, "\n"))
            ));
        }
        for (from, to) in (0..model.size).cartesian_product(0..model.size) {
            let views = model.binary.iter().positions(|relation| relation.contains(from, to)).collect_vec();
            let names = || views.iter().map(|&view| one_line(self.problem.view_name(view))).join("\n");
            let label =
                if views.len() == model.binary.len() && views.len() > 1 { "every view".to_owned() } else { names() };
            lines.extend((!views.is_empty()).then(|| format!("  b{from} -> b{to} [label={}];", dot_string(&label))));
        }
        lines.join("\n") + "\n}\n"
    }
}

impl fmt::Display for TemplateReport<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.problem.legend(&self.template).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        for (name, relation) in self.problem.spec.views().zip(&self.template.model.binary) {
            writeln!(out, "View {}:", one_line(name))?;
            for from in (0..relation.size()).filter(|&from| !relation.row(from).is_empty()) {
                writeln!(out, "  b{from} -> {}", relation.row(from).iter().map(|to| format!("b{to}")).join(" "))?;
            }
        }
        Ok(())
    }
}
