//! The template for people: as text, JSON and DOT.

use super::Template;
use crate::automata::{Automata, Nfa};
use crate::base::Bits;
use crate::base::text::{counted, dot_string, one_line};
use itertools::Itertools;
use serde_json::json;
use std::fmt;

/// What the parts of a drawing mean.
const KEY: [&str; 6] = [
    "A box is a set of states that the query's automaton may be in at a node.",
    "An arrow: a tuple of that view may lead from a node of the one kind to a node of the other.",
    "Thick border, start: the pair's source may be of this kind.",
    "Double border, goal: no match ends at a node of this kind.",
    "A pair is not certain if every node can be given a box so that each tuple follows an arrow,",
    "with the source in a start box and the target in a goal box.",
];
/// The legend of a larger automaton would dwarf the drawing, so it is left to the text.
const MOST_KEY_LINES: usize = 16;

/// The constraint template B of a [`Problem`](crate::Problem). It displays as text.
#[derive(Debug)]
pub struct TemplateReport<'a> {
    pub(crate) automata: &'a Automata,
    pub(crate) template: Template,
}

/// The query's automaton and the template's elements, a line each, for a reader of the names `q0` and `b0`.
pub(crate) fn legend(automata: &Automata, template: &Template) -> Vec<String> {
    let Nfa { initial, accepting, .. } = &automata.query;
    let mut lines = vec![format!(
        "The query's automaton starts in {} and accepts in {}:",
        state_set(initial),
        state_set(accepting)
    )];
    lines
        .extend(transitions(automata).map(|(from, labels, to)| format!("  q{from} -> q{to} on {}", one_line(&labels))));
    lines
        .push(format!("The template has {}, each a set of those states:", counted(template.elements.len(), "element")));
    lines.extend((0..template.elements.len()).map(|element| format!("  {}", caption(template, element, "  "))));
    lines
}

fn transitions(automata: &Automata) -> impl Iterator<Item = (usize, String, usize)> {
    automata.query.bundles().into_iter().map(|((from, to), letters)| {
        let (backward, forward): (Vec<_>, Vec<_>) = letters.into_iter().partition(|letter| letter.is_backward());
        (
            from,
            [forward, backward]
                .iter()
                .filter(|letters| !letters.is_empty())
                .map(|letters| automata.label_set(letters, false))
                .join("|"),
            to,
        )
    })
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
        let (automata, model) = (self.automata, &self.template.model);
        let list = |set: &Bits| set.iter().collect_vec();
        let views = automata
            .spec
            .views()
            .zip(&model.binary)
            .map(|(name, relation)| (name.to_owned(), json!(relation.pairs().collect_vec())));
        let transitions =
            transitions(automata).map(|(from, labels, to)| json!({ "from": from, "labels": labels, "to": to }));
        let automaton = json!({
            "states": automata.query.states(),
            "initial": list(&automata.query.initial),
            "final": list(&automata.query.accepting),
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

    /// A drawing for Graphviz, with one edge for all the views that join two elements, and a legend.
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
            let names = || views.iter().map(|&view| one_line(self.automata.view_name(view))).join("\n");
            let label =
                if views.len() == model.binary.len() && views.len() > 1 { "every view".to_owned() } else { names() };
            lines.extend((!views.is_empty()).then(|| format!("  b{from} -> b{to} [label={}];", dot_string(&label))));
        }
        // `\l` ends a line that is set flush left.
        let automaton =
            legend(self.automata, &self.template).into_iter().take_while(|line| !line.starts_with("The template"));
        let automaton = Some(automaton.collect_vec()).filter(|lines| lines.len() <= MOST_KEY_LINES).unwrap_or_default();
        let key = KEY.iter().map(|&line| line.to_owned()).chain(automaton).map(|line| dot_string(&line));
        let key = key.map(|line| format!("{}\\l", &line[1..line.len() - 1])).join("");
        lines.push(format!("  graph [labeljust=l, label=\"\\l{key}\"];"));
        lines.join("\n") + "\n}\n"
    }
}

impl fmt::Display for TemplateReport<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        legend(self.automata, &self.template).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        for (name, relation) in self.automata.spec.views().zip(&self.template.model.binary) {
            writeln!(out, "View {}:", one_line(name))?;
            for from in (0..relation.size()).filter(|&from| !relation.row(from).is_empty()) {
                writeln!(out, "  b{from} -> {}", relation.row(from).iter().map(|to| format!("b{to}")).join(" "))?;
            }
        }
        Ok(())
    }
}
