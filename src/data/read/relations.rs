//! What the middle of a row may name: one of the spec's views, or any label.

use crate::base::text::{nearest, shown};
use crate::base::{Diagnostic, Phrase};
use crate::data::ReadOptions;
use crate::data::nodes::Nodes;
use crate::data::terms::is_bare_iri;
use crate::syntax::{BARE_A, RDF_TYPE, Spec, as_iri};
use oxiri::Iri;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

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
    /// The spec's relative IRIs, by what they resolve to against the base.
    relative: FxHashMap<String, &'a str>,
    /// Whether one was named by an IRI without its brackets.
    pub has_bare_iri: bool,
}

impl<'a> Relations<'a> {
    pub fn views(spec: &'a Spec, names: &'a mut Nodes, options: &ReadOptions) -> Self {
        Self::new(spec, names, if options.ignore_unknown { IfNew::Skip } else { IfNew::Refuse }, spec.views(), options)
    }

    pub fn labels(spec: &'a Spec, names: &'a mut Nodes, options: &ReadOptions) -> Self {
        Self::new(spec, names, IfNew::Add, spec.0.labels.iter().map(String::as_str), options)
    }

    fn new(
        spec: &'a Spec,
        names: &'a mut Nodes,
        if_new: IfNew,
        known: impl Iterator<Item = &'a str>,
        options: &ReadOptions,
    ) -> Self {
        let base = Iri::parse(&*options.base).ok().filter(|base| base.contains('/'));
        let resolved =
            |name: &'a str| Some((format!("<{}>", base.as_ref()?.resolve(as_iri(name)?).ok()?.as_str()), name));
        let relative = known.filter_map(resolved).filter(|(resolved, name)| resolved != name).collect();
        Self { spec, names, if_new, skipped: None, relative, has_bare_iri: false }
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

    /// Whether the name is one of those, or another way to write one.
    pub fn names_one(&self, name: &str) -> bool {
        self.is_known(name) || self.meant_by(name).is_some()
    }

    /// The name of the spec's one view or label, if it has just one.
    pub fn only(&self) -> Option<&'a str> {
        let spec = &self.spec.0;
        let (count, first) = match self.takes_any() {
            true => (spec.labels.len(), spec.labels.first()),
            false => (spec.views.len(), spec.views.keys().next()),
        };
        first.filter(|_| count == 1).map(String::as_str)
    }

    /// What an unknown name stands for, by a prefix of the spec, by the base, or as an IRI without its brackets.
    fn meant_by(&self, name: &str) -> Option<Cow<'a, str>> {
        if !name.contains(':') || self.is_known(name) {
            return None;
        }
        let relative = |term: &str| self.relative.get(term).map(|&name| Cow::from(name));
        let bare = || {
            let term = Some(name).filter(|name| !name.starts_with('<')).map(|name| format!("<{name}>"))?;
            if self.is_known(&term) { Some(term.into()) } else { relative(&term) }
        };
        self.spec
            .known_expansion(name, |name| self.is_known(name))
            .map(Cow::from)
            .or_else(|| relative(name))
            .or_else(bare)
    }

    /// The number for a name, or `None` if its row is to be skipped. An error has no place yet.
    pub fn number(&mut self, name: &str) -> Result<Option<u32>, Box<Diagnostic>> {
        if let Some(number) = self.names.find_exactly(name) {
            return Ok(Some(number));
        }
        match (self.meant_by(name), self.if_new) {
            (Some(term), _) => {
                self.has_bare_iri = self.has_bare_iri || is_bare_iri(name);
                Ok(Some(self.names.intern(&term)))
            }
            (_, IfNew::Add) => Ok(Some(self.names.intern(name))),
            (_, IfNew::Skip) => {
                self.skipped.get_or_insert_with(|| (0, name.to_owned())).0 += 1;
                Ok(None)
            }
            (_, IfNew::Refuse) => Err(self.unknown(name).into()),
        }
    }

    /// As `number`, for the name of a file. That is no row, so it is not counted if it is skipped.
    pub fn number_of_file(&mut self, name: &str) -> Result<Option<u32>, Box<Diagnostic>> {
        let skipped = self.skipped.take();
        let number = self.number(name);
        self.skipped = skipped;
        number
    }

    /// How many were skipped since the last call, and the first name among them.
    pub fn take_skipped(&mut self) -> Option<(usize, String)> {
        self.skipped.take()
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let nearest = nearest(name, self.spec.views());
        let advice = match (nearest, name.chars().find(|&c| is_invisible(c))) {
            (_, Some(c)) => format!("the name holds the invisible character U+{:04X}", c as u32),
            _ if name == RDF_TYPE && self.is_known("a") => BARE_A.to_owned(),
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
