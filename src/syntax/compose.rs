//! Specs and paths put together by a program, which need not know how names are quoted.

use super::{Spec, spell};
use crate::base::{Limits, Result};
use itertools::Itertools;
use std::fmt;
use std::ops::{BitOr, Div};

/// How tightly a path's outermost operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Alternatives,
    Sequence,
    Inverse,
    Repetition,
    Atom,
}

/// A path, built with `/` for one after another, `|` for either, and the methods below. It displays in spec syntax.
///
/// ```
/// use rpqc::PathExpr;
///
/// let path = (PathExpr::label("part of") | PathExpr::iri("urn:is-a").inverse()).plus() / PathExpr::any();
/// assert_eq!(path.to_string(), r#"("part of"|^<urn:is-a>)+/_"#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct PathExpr {
    text: String,
    binding: Binding,
}

impl PathExpr {
    /// One step along this label, whatever characters it holds.
    pub fn label(name: &str) -> Self {
        Self { text: spell(name), binding: Binding::Atom }
    }

    /// One step along the label that is this IRI, given without angle brackets.
    pub fn iri(iri: &str) -> Self {
        Self::label(&format!("<{iri}>"))
    }

    /// One step along any label.
    pub fn any() -> Self {
        Self { text: "_".to_owned(), binding: Binding::Atom }
    }

    /// One step along any label but these.
    pub fn any_but(labels: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let labels = labels.into_iter().map(|label| spell(label.as_ref())).join("|");
        Self { text: format!("!({labels})"), binding: Binding::Atom }
    }

    /// The paths one after another. Of none, this is the empty path.
    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().reduce(Div::div).unwrap_or_else(|| Self { text: "()".to_owned(), binding: Binding::Atom })
    }

    /// Any one of the paths. Of none, this matches nothing.
    pub fn alternatives(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().reduce(BitOr::bitor).unwrap_or_else(|| Self { text: "!_".to_owned(), binding: Binding::Atom })
    }

    /// The path backwards.
    pub fn inverse(self) -> Self {
        Self { text: format!("^{}", self.within(Binding::Repetition)), binding: Binding::Inverse }
    }

    /// The path any number of times, or not at all.
    pub fn star(self) -> Self {
        self.repeated("*")
    }

    /// The path once or more.
    pub fn plus(self) -> Self {
        self.repeated("+")
    }

    /// The path once, or not at all.
    pub fn optional(self) -> Self {
        self.repeated("?")
    }

    /// The path at least `least` times and, if that is given, at most `most`.
    pub fn repeat(self, least: usize, most: Option<usize>) -> Self {
        self.repeated(&format!("{{{least},{}}}", most.iter().join("")))
    }

    fn repeated(self, sign: &str) -> Self {
        Self { text: self.within(Binding::Atom) + sign, binding: Binding::Repetition }
    }

    fn joined(self, sign: &str, other: Self, binding: Binding) -> Self {
        Self { text: self.within(binding) + sign + &other.within(binding), binding }
    }

    fn within(self, least: Binding) -> String {
        if self.binding >= least { self.text } else { format!("({})", self.text) }
    }
}

impl Div for PathExpr {
    type Output = Self;

    fn div(self, next: Self) -> Self {
        self.joined("/", next, Binding::Sequence)
    }
}

impl BitOr for PathExpr {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.joined("|", other, Binding::Alternatives)
    }
}

impl fmt::Display for PathExpr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// A spec, a definition at a time. It displays as the spec's text.
///
/// ```
/// use rpqc::{PathExpr, SpecBuilder};
///
/// let [american, usair] = ["AA", "US"].map(PathExpr::label);
/// let spec = SpecBuilder::new()
///     .view("either one", american.clone() | usair.clone())
///     .query("Q", american.plus() | usair.plus())
///     .build()?;
/// assert!(spec.views().eq(["either one"]));
/// # Ok::<(), rpqc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SpecBuilder {
    text: String,
    limits: Limits,
}

impl SpecBuilder {
    /// No definitions yet, and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a view.
    pub fn view(self, name: &str, path: PathExpr) -> Self {
        self.line(format!("view {} = {path}", spell(name)))
    }

    /// Adds a query.
    pub fn query(self, name: &str, path: PathExpr) -> Self {
        self.line(format!("query {} = {path}", spell(name)))
    }

    /// Adds a rule: the database has an edge with this label wherever the path leads.
    pub fn rule(self, path: PathExpr, label: &str) -> Self {
        self.line(format!("rule {path} => {}", spell(label)))
    }

    /// Sets the limits, which hold for everything that is built from the spec.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The spec.
    ///
    /// # Errors
    /// If a name is empty or defined twice, if a repetition's bounds are the wrong way round, or past a limit. The
    /// error's line is the number of the definition.
    pub fn build(&self) -> Result<Spec> {
        Spec::parse_within("the built spec", &self.text, &self.limits)
    }

    fn line(self, line: String) -> Self {
        Self { text: self.text + &line + "\n", ..self }
    }
}

impl fmt::Display for SpecBuilder {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}
