//! The grammar's actions: names are resolved and label sets computed as each part is read.

use super::lexer::Name;
use super::path::{LabelId, LabelSet, Path, PathId, Paths, Steps};
use super::{Definition, LabelRule, Source};
use crate::base::text::{nearest, shown};
use crate::base::{Diagnostic, Limit, Limits, Meter, OrderedMap, OrderedSet, Result};
use itertools::Itertools;
use oxiri::Iri;
use std::ops::Range;

/// What to say if `a` was meant as it is in SPARQL.
pub(crate) const BARE_A: &str = "a bare `a` means rdf:type only after a PREFIX line; add one";
pub(crate) const RDF_TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    View,
    Query,
    Let,
}

pub(crate) struct Builder<'a> {
    source: &'a Source,
    limits: &'a Limits,
    set_work: Meter<'a>,
    pub paths: Paths,
    pub labels: OrderedSet<String>,
    pub prefixes: OrderedMap<String, String>,
    pub lets: OrderedMap<String, PathId>,
    pub views: OrderedMap<String, Definition>,
    pub queries: OrderedMap<String, Definition>,
    pub rules: Vec<LabelRule>,
    /// What relative IRIs are resolved against.
    pub base: Option<Iri<String>>,
    /// Whether `labels` is complete, as it is for a path over the views.
    pub closed: bool,
    /// The `let`s that no path has used so far, and whose names were labels above them, each with its place.
    late_lets: OrderedMap<String, Range<usize>>,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a Source, limits: &'a Limits) -> Self {
        Self {
            source,
            limits,
            set_work: limits.meter(Limit::Steps, "computing the label sets"),
            paths: Paths::default(),
            labels: OrderedSet::default(),
            prefixes: OrderedMap::default(),
            lets: OrderedMap::default(),
            views: OrderedMap::default(),
            queries: OrderedMap::default(),
            rules: Vec::new(),
            base: None,
            closed: false,
            late_lets: OrderedMap::default(),
        }
    }

    pub fn prefix(&mut self, prefix: Name, span: Range<usize>, iri: Name, iri_span: Range<usize>) -> Result<()> {
        let help = "write `PREFIX ex: <http://example.org/>`";
        match (prefix, iri) {
            (Name::Prefixed(prefix, local), Name::Iri(iri)) if local.is_empty() => {
                self.prefixes.insert(prefix, self.absolute(iri));
                Ok(())
            }
            (Name::Prefixed(_, local), _) if local.is_empty() => {
                Err(self.source.error(iri_span, "expected an IRI", help))
            }
            _ => Err(self.source.error(span, "expected a prefix that ends in `:`", help)),
        }
    }

    pub fn base(&mut self, iri: Name, span: Range<usize>) -> Result<()> {
        let base = if let Name::Iri(iri) = iri { Iri::parse(self.absolute(iri)).ok() } else { None };
        let help = "write `BASE <http://example.org/>`";
        self.base = Some(base.ok_or_else(|| self.source.error(span, "expected an absolute IRI", help))?);
        Ok(())
    }

    fn absolute(&self, iri: String) -> String {
        self.base.as_ref().and_then(|base| base.resolve(&iri).ok()).map_or(iri, Iri::into_inner)
    }

    pub fn rule(&mut self, mut path: PathId, label: Name, label_span: Range<usize>, span: Range<usize>) -> Result<()> {
        self.check_size(path, span.start)?;
        let step = self.label(label, label_span.clone())?;
        let Some(label) = self.single_label(step) else {
            let help = "to mean the label of that name, put it in quotes";
            return Err(self.source.error(label_span, "a rule implies one label, and this `let` names more", help));
        };
        // `a+ => a` says what `a/a => a` does, which is regular.
        if let Path::Repeat { path: repeated, least: 1, most: None } = *self.paths.get(path)
            && self.single_label(repeated) == Some(label)
        {
            path = self.paths.sequence(vec![repeated; 2]);
        }
        self.rules.push(LabelRule { path, label, span });
        Ok(())
    }

    fn single_label(&self, path: PathId) -> Option<LabelId> {
        let Path::Step(LabelSet { negated: false, listed }, _) = self.paths.get(path) else { return None };
        listed.iter().copied().exactly_one().ok()
    }

    /// `view x` is short for `view x = x`.
    pub fn define_as_itself(&mut self, kind: Kind, name: Name, span: Range<usize>) -> Result<()> {
        if kind == Kind::Let {
            return Err(self.source.error(span, "expected `=` after this name", "write `let NAME = PATH`"));
        }
        let path = self.label(name.clone(), span.clone())?;
        self.define(kind, name, span.clone(), path, span)
    }

    pub fn define(
        &mut self,
        kind: Kind,
        name: Name,
        span: Range<usize>,
        path: PathId,
        text: Range<usize>,
    ) -> Result<()> {
        self.check_size(path, span.start)?;
        if kind == Kind::Let {
            let Name::Word(word) = name else {
                return Err(self.source.error(span, "`let` names a path with a plain word", "write `let step = a/b`"));
            };
            if self.labels.get_index_of(&word).is_some_and(|label| self.is_used(label)) {
                self.late_lets.insert(word.clone(), span);
            }
            self.lets.insert(word, path);
            return Ok(());
        }
        let name = self.resolve(name, &span)?;
        let (defined, noun) = if kind == Kind::View { (&mut self.views, "view") } else { (&mut self.queries, "query") };
        if defined.contains_key(&name) {
            let message = format!("there is already a {noun} called {}", shown(&name));
            return Err(self.source.error(span, message, "rename one of them, or join their paths with `|`"));
        }
        defined.insert(name.clone(), Definition { name, span, path, text });
        Ok(())
    }

    /// Only the newest paths are looked at, so that many `let`s cannot make parsing quadratic.
    fn is_used(&self, label: LabelId) -> bool {
        let newest = [&self.queries, &self.views].into_iter().flat_map(|defined| defined.values().rev().take(32));
        let paths = newest.map(|definition| definition.path).chain(self.lets.values().rev().take(32).copied());
        paths
            .filter(|&path| self.paths.size(path) < 1_000)
            .flat_map(|path| self.paths.mentions(path))
            .any(|used| used.0 == label)
    }

    /// What is allowed but probably not meant: a `let` that comes only after the uses of its name.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let warning = |(name, span): (&String, &Range<usize>)| {
            let message = format!("this `let` comes after every use of {}, which is a plain label there", shown(name));
            self.source.diagnostic(span.clone(), message).help("a `let` holds from its line on; move it up")
        };
        self.late_lets.iter().sorted_by_key(|late| late.1.start).take(10).map(warning).collect()
    }

    pub fn check_size(&self, path: PathId, at: usize) -> Result<()> {
        self.source.check(self.limits, Limit::Expansion, self.paths.size(path), at, "the path, written out,")
    }

    pub fn label(&mut self, name: Name, span: Range<usize>) -> Result<PathId> {
        if let Name::Word(word) = &name
            && let Some(&path) = self.lets.get(word)
        {
            self.late_lets.swap_remove(word);
            return Ok(path);
        }
        let name = self.resolve(name, &span)?;
        if self.closed && !self.labels.contains(&name) {
            let nearest = nearest(&name, self.labels.iter().map(String::as_str)).unwrap_or_default();
            let help = format!("a rewriting is written in views; the nearest is {}", shown(nearest));
            return Err(self.source.error(span, format!("the spec has no view {}", shown(&name)), help));
        }
        let listed = [self.labels.insert_full(name).0].into();
        Ok(self.paths.step(LabelSet { negated: false, listed }, Some(span)))
    }

    pub fn any_label(&mut self) -> PathId {
        self.paths.step(LabelSet::default().complement(), None)
    }

    pub fn complement(&mut self, (path, span): (PathId, Range<usize>)) -> Result<PathId> {
        // SPARQL's `!()` excludes no label.
        if matches!(self.paths.get(path), Path::Sequence(parts) if parts.is_empty()) {
            return Ok(self.any_label());
        }
        let steps = self.steps(path, span, '!')?;
        Ok(self.paths.steps(steps.map(|labels| labels.map(LabelSet::complement))))
    }

    pub fn intersection(&mut self, parts: Vec<(PathId, Range<usize>)>) -> Result<PathId> {
        if let [(only, _)] = parts[..] {
            return Ok(only);
        }
        let (mut shared, mut mentioned) = ([(); 2].map(|()| LabelSet::default().complement()), [false; 2]);
        for (path, span) in parts {
            for (way, labels) in self.steps(path, span, '&')?.into_iter().enumerate() {
                mentioned[way] |= labels.is_some();
                shared[way] = std::mem::take(&mut shared[way]).intersection(labels.unwrap_or_default());
            }
        }
        let [forwards, backwards] = shared;
        Ok(self.paths.steps([mentioned[0].then_some(forwards), mentioned[1].then_some(backwards)]))
    }

    fn steps(&mut self, path: PathId, span: Range<usize>, operator: char) -> Result<Steps> {
        // Each label of a set is a node in a tree, which costs many plain steps.
        self.set_work.spend(self.paths.size(path).saturating_mul(16))?;
        self.paths.as_steps(path).ok_or_else(|| {
            let message = format!("`{operator}` takes sets of single labels, and this is a longer path");
            self.source.error(span, message, "a set is written like `a`, `(a|^b)`, `_` or `!a`")
        })
    }

    /// The text that a name stands for. An IRI's is its N-Triples term.
    fn resolve(&self, name: Name, span: &Range<usize>) -> Result<String> {
        match name {
            Name::Word(word) if word == "a" && !self.prefixes.is_empty() && !self.is_known("a") => {
                Ok(RDF_TYPE.to_owned())
            }
            Name::Word(text) | Name::Quoted(text) => Ok(text),
            Name::Iri(iri) => Ok(format!("<{}>", self.absolute(iri))),
            Name::Prefixed(prefix, local) => match self.prefixes.get(&prefix) {
                Some(iri) => Ok(format!("<{iri}{local}>")),
                None if self.source.text[span.end..].starts_with("//") => {
                    let help = "write it like `<http://example.org/a>`";
                    Err(self.source.error(span.clone(), "an IRI needs angle brackets", help))
                }
                None => {
                    let help = format!(
                        "in a spec, add `PREFIX {prefix}: <IRI>` above it; or write the IRI in full, or the label in quotes"
                    );
                    Err(self.source.error(span.clone(), format!("the prefix `{prefix}:` is not declared"), help))
                }
            },
        }
    }

    fn is_known(&self, name: &str) -> bool {
        self.closed && self.labels.contains(name)
    }
}
