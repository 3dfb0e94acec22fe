//! The rewriting as a SPARQL query, over a graph whose predicates are the views.

use super::page::Page;
use crate::automata::eliminate::to_path;
use crate::automata::expression::Syntax;
use crate::base::text::shown;
use crate::base::{Diagnostic, Error, Limits, Result};
use crate::rewrite::paths::conjunctive::union::Conjunction;
use crate::rewrite::{Method, Options};
use crate::template::Problem;
use itertools::Itertools;
use oxrdf::{NamedNode, Term};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

impl Problem {
    /// A SELECT whose two columns are the source and the target, in that order; an ASK for `options.boolean`.
    pub(crate) fn sparql(&self, options: &Options, base: &str) -> Result<String> {
        if let Err(cause) = NamedNode::new(format!("{base}name")) {
            let message = format!("the base {} does not start an IRI: {cause}", shown(base));
            return Err(Diagnostic::new(message).help("give one like --base http://example.org/").into());
        }
        let program = self.as_paths(options)?.ok_or_else(|| refusal(options))?;
        if options.boolean && options.fixed() != [true; 2] {
            let help = "fix both with --from and --to for an ASK query, or leave out --boolean";
            return Err(Diagnostic::new("a SPARQL query cannot read the relations `start` and `goal`")
                .help(help)
                .into());
        }
        let terms = self.spec.views().map(|view| iri_term(view, base)).collect_vec();
        if let Some(shared) = terms.iter().duplicates().next() {
            return Err(Diagnostic::new(format!("two views stand for {shared}")).help("choose another --base").into());
        }
        let end = |name: &Option<String>| name.as_deref().map(|name| node_term(name, base)).transpose();
        let query = Query {
            views: terms.iter().map(|term| abbreviated(term, base)).collect(),
            ends: [end(&options.from)?, end(&options.to)?],
            limits: self.limits(),
        };

        let mut page = Page::new("#");
        let inputs =
            self.spec.views().zip(&terms).map(|(view, term)| format!("  view {}: {term}", crate::syntax::spell(view)));
        for line in program
            .header
            .into_iter()
            .chain([String::new(), "Input: triples with these predicates.".to_owned()])
            .chain(inputs)
        {
            // SPARQL reads `\u000A` as a line break even in a comment.
            page.comment(&line.replace("\\u", "\\ u").replace("\\U", "\\ U"));
        }
        page.gap();
        if query.views != terms {
            page.line(format!("PREFIX : <{base}>"));
        }
        page.line(if options.boolean {
            "ASK {".to_owned()
        } else {
            format!("SELECT DISTINCT {} WHERE {{", query.columns())
        });
        query.union(&program.rules)?.iter().for_each(|line| page.line(format!("  {line}")));
        page.line("}");
        Ok(page.finish())
    }
}

fn refusal(options: &Options) -> Error {
    let (message, help) = match options.method {
        Method::Possible => (
            "the possibility rewriting of this spec turns back inside a view, which no SPARQL path can do",
            "`rpqc rewrite -m possible` prints a path that is a looser bound; for answers, use -m regular",
        ),
        Method::Certain => {
            ("no SPARQL query gives the certain answers of every spec", "use -m regular, or `rpqc run -m certain`")
        }
        _ if options.boolean => (
            "this Datalog program does more than follow paths, so it cannot be printed as SPARQL",
            "use -m regular without --boolean; with both ends fixed, its query has one row or none",
        ),
        _ => (
            "this Datalog program does more than follow paths, so it cannot be printed as SPARQL",
            "use -m regular, or -m conjunctive with -n 3; both give only certain answers, but may give fewer",
        ),
    };
    Diagnostic::new(message).help(help).into()
}

/// The IRI that a name stands for, as a term: its own if it is one, and otherwise one under the base.
pub(crate) fn iri_term(name: &str, base: &str) -> String {
    match crate::syntax::as_iri(name).map(NamedNode::new) {
        Some(Ok(_)) => name.to_owned(),
        _ => format!("<{base}{}>", utf8_percent_encode(name, RESERVED)),
    }
}

fn node_term(name: &str, base: &str) -> Result<String> {
    match name.parse() {
        Ok(Term::Literal(literal)) if name.starts_with('"') => Ok(literal.to_string()),
        Ok(Term::BlankNode(_)) => {
            Err(Error::invalid(format!("a SPARQL query cannot name the blank node {}", shown(name))))
        }
        _ => Ok(iri_term(name, base)),
    }
}

fn abbreviated(term: &str, base: &str) -> String {
    let local = term[1..term.len() - 1].strip_prefix(base);
    let is_word = |local: &&str| !local.is_empty() && local.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    local.filter(is_word).map_or_else(|| term.to_owned(), |local| format!(":{local}"))
}

struct Query<'a> {
    views: Vec<String>,
    /// The terms of the fixed ends.
    ends: [Option<String>; 2],
    limits: &'a Limits,
}

impl Query<'_> {
    const COLUMNS: [&'static str; 2] = ["?source", "?target"];

    fn columns(&self) -> String {
        let column = |(end, name): (&Option<String>, &str)| match end {
            Some(term) => format!("({term} AS {name})"),
            None => name.to_owned(),
        };
        self.ends.iter().zip(Self::COLUMNS).map(column).join(" ")
    }

    fn variable(&self, variable: usize) -> String {
        match self.ends.get(variable) {
            Some(Some(term)) => term.clone(),
            Some(None) => Self::COLUMNS[variable].to_owned(),
            None => format!("?z{}", variable - 1),
        }
    }

    fn union(&self, rules: &[Conjunction]) -> Result<Vec<String>> {
        let mut groups = rules.iter().map(|rule| self.group(rule)).collect::<Result<Vec<_>>>()?;
        // Engines differ on whether the empty path matches a fixed end that is in no triple, so that is spelt out.
        if rules.iter().any(holds_without_tuples) {
            groups.extend(match &self.ends {
                [Some(source), None] => Some(vec![format!("BIND({source} AS ?target)")]),
                [None, Some(target)] => Some(vec![format!("BIND({target} AS ?source)")]),
                [Some(source), Some(target)] if source == target => Some(Vec::new()),
                _ => None,
            });
        }
        if groups.len() <= 1 {
            return Ok(groups.pop().unwrap_or_else(|| vec!["FILTER(false)".to_owned()]));
        }
        let indented = groups.into_iter().map(|group| group.iter().map(|line| format!("  {line}")).collect_vec());
        let joined = Itertools::intersperse(indented, vec!["} UNION {".to_owned()]).flatten();
        Ok(["{".to_owned()].into_iter().chain(joined).chain(["}".to_owned()]).collect())
    }

    fn group(&self, rule: &Conjunction) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for atom in &rule.atoms {
            let (from, to) = (self.variable(atom.from), self.variable(atom.to));
            if atom.is_equality() {
                // SPARQL has no way to write the empty path alone.
                lines.extend([format!("{from} {}? {to} .", self.views[0]), format!("FILTER(sameTerm({from}, {to}))")]);
            } else {
                lines.push(format!(
                    "{from} {} {to} .",
                    to_path(&atom.words, Syntax::Sparql, &|view| self.views[view].clone(), self.limits)?
                ));
            }
        }
        // The empty path matches every term of the graph, but only those in a view's triples are nodes.
        if holds_without_tuples(rule) && self.ends == [None, None] {
            let view = self.views.join("|");
            lines.push(format!("FILTER EXISTS {{ ?source {view}|^({view}) ?neighbour }}"));
        }
        Ok(lines)
    }
}

fn holds_without_tuples(rule: &Conjunction) -> bool {
    rule.atoms.iter().all(|atom| atom.words.accepts_empty_word())
}
