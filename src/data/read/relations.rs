//! What the middle of a row may name: one of the spec's views, or any label.

use crate::base::text::{nearest, shown};
use crate::base::{Diagnostic, Phrase};
use crate::data::ReadOptions;
use crate::data::nodes::Nodes;
use crate::syntax::Spec;

#[derive(Clone, Copy, PartialEq, Eq)]
enum IfNew {
    Add,
    Skip,
    Refuse,
}

pub(super) struct Relations<'a> {
    pub spec: &'a Spec,
    pub names: &'a mut Nodes,
    if_new: IfNew,
    /// How many rows were skipped, and what the first of them named.
    skipped: Option<(usize, String)>,
}

impl<'a> Relations<'a> {
    pub fn views(spec: &'a Spec, names: &'a mut Nodes, options: &ReadOptions) -> Self {
        Self { spec, names, if_new: if options.ignore_unknown { IfNew::Skip } else { IfNew::Refuse }, skipped: None }
    }

    pub fn labels(spec: &'a Spec, names: &'a mut Nodes) -> Self {
        Self { spec, names, if_new: IfNew::Add, skipped: None }
    }

    pub fn noun(&self) -> &'static str {
        if self.takes_any() { "label" } else { "view" }
    }

    pub fn takes_any(&self) -> bool {
        self.if_new == IfNew::Add
    }

    pub fn refuses_unknown(&self) -> bool {
        self.if_new == IfNew::Refuse
    }

    /// Whether the spec has this view or label.
    pub fn is_known(&self, name: &str) -> bool {
        if self.takes_any() { self.spec.0.labels.contains(name) } else { self.spec.0.views.contains_key(name) }
    }

    /// The number for a name, or `None` if its row is to be skipped. An error has no place yet.
    pub fn number(&mut self, name: &str) -> Result<Option<u32>, Box<Diagnostic>> {
        if let Some(number) = self.names.find_exactly(name) {
            return Ok(Some(number));
        }
        match (self.spec.known_expansion(name, |name| self.is_known(name)), self.if_new) {
            (Some(term), _) => Ok(Some(self.names.intern(&term))),
            (_, IfNew::Add) => Ok(Some(self.names.intern(name))),
            (_, IfNew::Skip) => {
                self.skipped.get_or_insert_with(|| (0, name.to_owned())).0 += 1;
                Ok(None)
            }
            (_, IfNew::Refuse) => Err(self.unknown(name).into()),
        }
    }

    /// How many were skipped since the last call, and the first name among them.
    pub fn take_skipped(&mut self) -> Option<(usize, String)> {
        self.skipped.take()
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let nearest = nearest(name, self.spec.views());
        let advice = match (nearest, name.chars().find(|&c| is_invisible(c))) {
            (_, Some(c)) => format!("the name holds the invisible character U+{:04X}", c as u32),
            _ if self.spec.0.labels.contains(name) => {
                format!("this is a label, and tuples belong to views; {}", Phrase::Materialize)
            }
            _ => Phrase::IgnoreUnknown.to_string(),
        };
        let help = nearest.map_or(String::new(), |nearest| format!("the nearest is {}; ", shown(nearest))) + &advice;
        self.spec.0.unknown_view(name).help(help)
    }
}

fn is_invisible(c: char) -> bool {
    (c.is_whitespace() && !c.is_ascii()) || matches!(c, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
}
