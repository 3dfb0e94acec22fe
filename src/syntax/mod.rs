//! The front end: text to [`Spec`], with spans and diagnostics.

mod builder;
mod compose;
mod lexer;
mod misspellings;
mod parse;
pub(crate) mod path;

pub(crate) use builder::{BARE_A, RDF_TYPE};
pub use compose::{PathExpr, SpecBuilder};

use crate::base::text::{line_number, nearest, one_line, shown};
use crate::base::{Bits, Cause, Diagnostic, Error, Limit, Limits, OrderedMap, OrderedSet, Phrase, Result};
use builder::Builder;
use itertools::Itertools;
use lexer::Lexer;
use path::{PathId, Paths};
use std::ops::Range;
use std::sync::Arc;

/// A text with the name that messages call it by.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: text.to_owned() }
    }

    pub fn diagnostic(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(&self.name, &self.text, span)
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Error {
        self.diagnostic(span, message).help(help.into()).because(Cause::Syntax).into()
    }

    /// Refuses a `size` past the limit, giving the place `at`.
    fn check(&self, limits: &Limits, limit: Limit, size: usize, at: usize, what: &str) -> Result<()> {
        if size as u64 <= limits.get(limit) {
            return Ok(());
        }
        limits.check(limit, size, &self.diagnostic(at..at, what).to_string())
    }
}

/// A view or a query.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: String,
    /// Where the name is written.
    pub span: Range<usize>,
    pub path: PathId,
    /// Where the path is written.
    pub text: Range<usize>,
}

/// `rule PATH => LABEL`.
#[derive(Clone, Debug)]
pub(crate) struct LabelRule {
    pub path: PathId,
    pub label: path::LabelId,
    /// Where all of it is written.
    pub span: Range<usize>,
}

/// Views, queries and rules, as parsed from the spec language. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Spec(pub(crate) Arc<Parsed>);

#[derive(Debug)]
pub(crate) struct Parsed {
    pub source: Source,
    note: Option<Diagnostic>,
    warnings: Vec<Diagnostic>,
    pub limits: Limits,
    pub paths: Paths,
    pub labels: OrderedSet<String>,
    pub prefixes: OrderedMap<String, String>,
    pub lets: OrderedMap<String, PathId>,
    pub views: OrderedMap<String, Definition>,
    pub queries: OrderedMap<String, Definition>,
    pub rules: Vec<LabelRule>,
    base: Option<oxiri::Iri<String>>,
}

impl Spec {
    /// Parses a spec under the default limits. Messages call it `name`.
    ///
    /// # Errors
    /// If the text is not a spec, or is past a limit.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Self::parse_within(name, text, &Limits::default())
    }

    /// Parses a spec. The limits also hold for everything that is built from it.
    ///
    /// # Errors
    /// If the text is not a spec, or is past a limit.
    pub fn parse_within(name: &str, text: &str, limits: &Limits) -> Result<Self> {
        Self::parse_noted(name, text, limits, None)
    }

    /// `note` says how the text was decoded, if that was a guess.
    pub(crate) fn parse_noted(name: &str, text: &str, limits: &Limits, note: Option<Diagnostic>) -> Result<Self> {
        let source = Source::new(name, text);
        let built = parse::spec(&source, limits)?;
        let (warnings, limits) = ([built.warnings(), misspellings::warnings(&built, &source)].concat(), limits.clone());
        let Builder { paths, labels, prefixes, lets, views, queries, rules, base, .. } = built;
        Ok(Self(Arc::new(Parsed {
            source,
            note,
            warnings,
            limits,
            paths,
            labels,
            prefixes,
            lets,
            views,
            queries,
            rules,
            base,
        })))
    }

    /// The text that it was parsed from.
    pub fn text(&self) -> &str {
        &self.0.source.text
    }

    /// What the user may want to know about how the spec's file was read.
    pub fn notes(&self) -> &[Diagnostic] {
        self.0.note.as_slice()
    }

    /// What is allowed but probably not meant: a `let` that comes only after the uses of its name, and a label of a view
    /// or a rule that looks misspelt.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The views' names, in the order of their definitions. An IRI is named by its N-Triples term.
    pub fn views(&self) -> impl Iterator<Item = &str> {
        self.0.views.keys().map(String::as_str)
    }

    /// The queries' names, in the order of their definitions.
    pub fn queries(&self) -> impl Iterator<Item = &str> {
        self.0.queries.keys().map(String::as_str)
    }

    /// `prefix:name` as its N-Triples term, if the spec declares the prefix. Any other name is returned as it is.
    pub fn expand(&self, name: &str) -> String {
        let expanded = name.split_once(':').and_then(|(prefix, local)| Some((self.0.prefixes.get(prefix)?, local)));
        expanded.map_or_else(|| name.to_owned(), |(iri, local)| format!("<{iri}{local}>"))
    }

    /// Data may write an IRI as the spec does. This is the known view or label that an unknown name stands for that way.
    pub(crate) fn known_expansion(&self, name: &str, is_known: impl Fn(&str) -> bool) -> Option<String> {
        (name.contains(':') && !is_known(name)).then(|| self.expand(name)).filter(|term| is_known(term))
    }
}

impl Parsed {
    /// The query with this name or, given none, the only one.
    pub fn query(&self, name: Option<&str>) -> Result<&Definition> {
        let names = || self.queries.keys().map(String::as_str);
        let problem = match (name, self.queries.len()) {
            (_, 0) => Diagnostic::new("the spec has no query").help("add a line like `query Q = a+`"),
            (None, 1) => return Ok(&self.queries[0]),
            (None, _) => Diagnostic::new(format!("the spec has several queries: {}", names().map(shown).join(", ")))
                .help(Phrase::PickAQuery)
                .because(Cause::SeveralQueries { names: names().map(String::from).collect() }),
            (Some(name), _) => match self.queries.get(name) {
                Some(query) => return Ok(query),
                None => {
                    let nearest = nearest(name, names());
                    Diagnostic::new(format!("the spec has no query {}", shown(name)))
                        .help(format!("the nearest is {}", shown(nearest.unwrap_or_default())))
                        .because(Cause::UnknownQuery { name: name.to_owned(), nearest: nearest.map(String::from) })
                }
            },
        };
        Err(problem.in_file(&self.source.name).into())
    }

    /// Says that there is no view of this name.
    pub fn unknown_view(&self, name: &str) -> Diagnostic {
        let nearest = nearest(name, self.views.keys().map(String::as_str)).map(String::from);
        Diagnostic::new(format!("the spec has no view {}", shown(name)))
            .because(Cause::UnknownView { name: name.to_owned(), nearest })
    }

    pub fn require_views(&self) -> Result<()> {
        let problem = Diagnostic::new("the spec has no view").help("add a line like `view V = a/b`");
        if self.views.is_empty() { Err(problem.in_file(&self.source.name).into()) } else { Ok(()) }
    }

    /// The spec with only these queries and the rules with these numbers, one definition a line and without comments.
    pub fn listing(&self, queries: &[&Definition], rules: &Bits) -> Vec<String> {
        use lexer::Token;
        let starts =
            queries.iter().map(|query| query.span.start).chain(rules.iter().map(|rule| self.rules[rule].span.start));
        let (starts, mut lines, mut end_of_last) = (starts.collect::<OrderedSet<_>>(), Vec::<(bool, String)>::new(), 0);
        for (start, token, end) in Lexer::new(&self.source, &self.limits).map_while(Result::ok) {
            if token.is_keyword() {
                lines.push((!matches!(token, Token::Query | Token::Rule), String::new()));
            }
            if let Some((bears, line)) = lines.last_mut().filter(|_| token != Token::Sign(';')) {
                *bears |= starts.contains(&start);
                let gap = if start > end_of_last && !line.is_empty() { " " } else { "" };
                line.extend([gap, &one_line(&self.source.text[start..end])]);
            }
            end_of_last = end;
        }
        lines.into_iter().filter_map(|(bears, line)| bears.then_some(line)).collect()
    }

    /// The line that a rule starts on, and its text on one line.
    pub fn quote_rule(&self, rule: usize) -> (usize, String) {
        let (text, span) = (&self.source.text, self.rules[rule].span.clone());
        (line_number(text.as_bytes(), span.start), one_line(&text[span].split_whitespace().join(" ")))
    }

    /// An IRI without its brackets, and with each prefix that fits it.
    pub fn other_spellings(&self, name: &str) -> impl Iterator<Item = String> {
        as_iri(name).into_iter().flat_map(|iri| {
            let prefixed = self
                .prefixes
                .iter()
                .filter_map(|(prefix, start)| Some(format!("{prefix}:{}", iri.strip_prefix(start)?)));
            [iri.to_owned()].into_iter().chain(prefixed)
        })
    }

    /// How to write a label or a view's name, here or at the end of this spec.
    pub fn spell(&self, name: &str) -> String {
        let hidden = self.lets.contains_key(name) || (name == "a" && !self.prefixes.is_empty());
        if hidden { quote(name) } else { spell(name) }
    }

    /// Parses a path whose labels are the views, numbered as they are here.
    pub fn path_over_views(&self, source: &Source) -> Result<(Paths, PathId)> {
        let mut builder = Builder::new(source, &self.limits);
        (builder.labels, builder.closed) = (self.views.keys().cloned().collect(), true);
        (builder.prefixes, builder.base) = (self.prefixes.clone(), self.base.clone());
        let path = parse::path(source, &self.limits, &mut builder)?;
        Ok((builder.paths, path))
    }
}

/// Parses a path that stands outside any spec, and lists its labels.
pub(crate) fn parse_path(source: &Source, limits: &Limits) -> Result<(Paths, OrderedSet<String>, PathId)> {
    let mut builder = Builder::new(source, limits);
    let path = parse::path(source, limits, &mut builder)?;
    Ok((builder.paths, builder.labels, path))
}

/// By default, a plain name stands for this IRI followed by the name, in data and in SPARQL alike.
pub(crate) const DEFAULT_BASE: &str = "urn:rpqc:";

/// The IRI in a name that is one.
pub(crate) fn as_iri(name: &str) -> Option<&str> {
    name.strip_prefix('<')?.strip_suffix('>').filter(|iri| iri.chars().all(lexer::fits_in_iri))
}

/// How to write a label where no `let` and no prefix is in force.
pub(crate) fn spell(name: &str) -> String {
    let word = !name.is_empty()
        && name.chars().all(lexer::is_word_character)
        && !name.starts_with('-')
        && lexer::reserved(name).is_none();
    if word || as_iri(name).is_some() { name.to_owned() } else { quote(name) }
}

fn quote(name: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u{:04X}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", name.chars().map(escape).join(""))
}
