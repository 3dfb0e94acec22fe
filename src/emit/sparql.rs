//! The rewriting as a SPARQL query, over a graph whose predicates are the views.

use super::header::provenance;
use super::page::Page;
use super::{PrintOptions, Printed, Target, refuse_sql_options};
use crate::automata::Automata;
use crate::automata::eliminate::to_path;
use crate::automata::expression::Syntax;
use crate::base::text::{shell_word, shown};
use crate::base::{Diagnostic, Error, Limits, Phrase, Result};
use crate::datalog::generate::flags;
use crate::paths::conjunctive::union::Conjunction;
use crate::paths::regular_automaton;
use crate::plan::{Method, Options, Plan};
use crate::syntax::Spec;
use crate::template::TemplateCache;
use itertools::Itertools;
use oxrdf::{Literal, NamedNode, Term};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashSet;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The query's rewriting as paths, which is all that SPARQL can have.
pub(crate) fn as_paths(automata: &Automata, cache: &TemplateCache, options: &Options) -> Result<Vec<Conjunction>> {
    options.check()?;
    let rules = match options.method {
        Method::Certain => None,
        // An engine gets the minimal deterministic automaton, whose path is the one that `rewrite` prints.
        Method::Regular => Some(Conjunction::of_path(regular_automaton(automata, cache, automata.limits())?)),
        _ => Plan::new(automata, cache, &Options { optimise: true, ..options.clone() })?.as_paths(automata.limits())?,
    };
    rules.ok_or_else(|| refusal(options))
}

/// A SELECT of the source and the target, or an ASK for `options.boolean`. Rewritings that have names are those of
/// several queries, and the name is then a column between the two.
pub(crate) fn print(
    spec: &Spec,
    header: Vec<String>,
    rewritings: &[(Option<&str>, Vec<Conjunction>)],
    options: &Options,
    print: &PrintOptions,
) -> Result<Printed> {
    refuse_sql_options(Target::Sparql, print)?;
    let base = &print.base;
    if let Err(cause) = NamedNode::new(format!("{base}name")) {
        let message = format!("the base {} does not start an IRI: {cause}", shown(base));
        return Err(Diagnostic::new(message).help(format!("give one like {}", Phrase::ExampleBase)).into());
    }
    if options.boolean && options.fixed() != [true; 2] {
        let help = Phrase::FixBothEnds;
        return Err(Diagnostic::new("a SPARQL query cannot read the relations `start` and `goal`").help(help).into());
    }
    let terms = spec.views().map(|view| iri_term(view, base)).collect_vec();
    let queries =
        rewritings.iter().filter_map(|own| own.0).map(|name| (iri_term(name, base), name.to_owned())).collect_vec();
    let views_shared = terms.iter().duplicates().map(|term| ("views", term));
    if let Some((what, shared)) =
        views_shared.chain(queries.iter().map(|query| &query.0).duplicates().map(|term| ("queries", term))).next()
    {
        return Err(Diagnostic::new(format!("two {what} stand for {shared}"))
            .help(format!("choose another {}", Phrase::Base))
            .into());
    }
    let end = |name: Option<&str>| name.map(|name| node_term(name, base)).transpose();
    let list = |names: Option<Vec<&str>>| {
        names.map(|names| names.into_iter().unique().map(|name| node_term(name, base)).try_collect()).transpose()
    };
    let ([source, target], [sources, targets]) = (options.constants(), options.ends());
    let query = SparqlQuery {
        views: terms.iter().map(|term| abbreviated(term, base)).collect(),
        ends: [end(source)?, end(target)?],
        among: [list(sources)?, list(targets)?],
        limits: &spec.0.limits,
    };

    let mut page = Page::new("#");
    let inputs = spec.views().zip(&terms).map(|(view, term)| format!("  view {}: {term}", crate::syntax::spell(view)));
    let flags = flags(options, &spec.0.limits).into_iter().chain([format!("--base {}", shell_word(base))]);
    let input =
        [String::new(), "Input: triples of the default graph, and of no named one, with these predicates.".to_owned()];
    for line in header.into_iter().chain(provenance(Target::Sparql, flags)).chain(input).chain(inputs) {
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
        format!("SELECT DISTINCT {} WHERE {{", query.columns().join(if queries.is_empty() { " " } else { " ?query " }))
    });
    let mut groups = Vec::new();
    for (name, rules) in rewritings {
        let named = name.map(|name| format!("BIND({} AS ?query)", iri_term(name, base)));
        groups.extend(query.groups(rules)?.into_iter().map(|group| group.into_iter().chain(named.clone()).collect()));
    }
    union(groups).iter().for_each(|line| page.line(format!("  {line}")));
    page.line("}");
    Ok(Printed { text: page.finish(), inputs: Vec::new(), result_files: Vec::new(), queries })
}

fn refusal(options: &Options) -> Error {
    let (message, help) = match options.method {
        Method::Possible => (
            "the possibility rewriting of this spec turns back inside a view, which no SPARQL path can do",
            Phrase::LooserPossible,
        ),
        Method::Certain => ("no SPARQL query gives the certain answers of every spec", Phrase::RegularOrRun),
        _ if options.boolean => (
            "this Datalog program does more than follow paths, so it cannot be printed as SPARQL",
            Phrase::RegularWithoutBoolean,
        ),
        _ => (
            "this Datalog program does more than follow paths, so it cannot be printed as SPARQL",
            Phrase::RegularOrConjunctive,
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
        Ok(Term::Literal(literal)) if name.starts_with('"') => Ok(literal_term(&literal)),
        Ok(Term::BlankNode(_)) => {
            Err(Error::invalid(format!("a SPARQL query cannot name the blank node {}", shown(name))))
        }
        _ => Ok(iri_term(name, base)),
    }
}

/// Some engines replace `\u` and its digits before they parse, even behind a backslash. So a `u` behind one is itself
/// written as an escape, which gives the same text whichever comes first. The long form cannot swallow what follows it.
fn literal_term(literal: &Literal) -> String {
    let (mut term, mut last) = (String::from('"'), '"');
    for c in literal.value().chars() {
        match c {
            '"' | '\\' | '\n' | '\r' => term.extend(c.escape_default()),
            _ if c.is_control() || (last == '\\' && matches!(c, 'u' | 'U')) => {
                term += &format!("\\U{:08X}", u32::from(c))
            }
            _ => term.push(c),
        }
        last = c;
    }
    let written = literal.to_string();
    term + &written[written.rfind('"').unwrap_or_default()..]
}

fn abbreviated(term: &str, base: &str) -> String {
    let local = term[1..term.len() - 1].strip_prefix(base);
    let is_word = |local: &&str| !local.is_empty() && local.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    local.filter(is_word).map_or_else(|| term.to_owned(), |local| format!(":{local}"))
}

struct SparqlQuery<'a> {
    views: Vec<String>,
    /// The term of each end that is one node.
    ends: [Option<String>; 2],
    /// The terms that each end may be, if it is one node or one of a list.
    among: [Option<Vec<String>>; 2],
    limits: &'a Limits,
}

impl SparqlQuery<'_> {
    const COLUMNS: [&'static str; 2] = ["?source", "?target"];

    fn columns(&self) -> Vec<String> {
        let column = |(end, name): (&Option<String>, &str)| match end {
            Some(term) => format!("({term} AS {name})"),
            None => name.to_owned(),
        };
        self.ends.iter().zip(Self::COLUMNS).map(column).collect()
    }

    fn variable(&self, variable: usize) -> String {
        match self.ends.get(variable) {
            Some(Some(term)) => term.clone(),
            Some(None) => Self::COLUMNS[variable].to_owned(),
            None => format!("?z{}", variable - 1),
        }
    }

    /// The lines of each group pattern whose solutions are answers.
    fn groups(&self, rules: &[Conjunction]) -> Result<Vec<Vec<String>>> {
        let mut groups = rules.iter().map(|rule| self.group(rule)).collect::<Result<Vec<_>>>()?;
        // Engines differ on whether the empty path matches a fixed end that is in no triple, so that is spelt out.
        if rules.iter().any(holds_without_tuples) {
            groups.extend(match &self.ends {
                _ if self.lists().next().is_some() => Some(vec![self.empty_paths()]),
                [Some(source), None] => Some(vec![format!("BIND({source} AS ?target)")]),
                [None, Some(target)] => Some(vec![format!("BIND({target} AS ?source)")]),
                [Some(source), Some(target)] if source == target => Some(Vec::new()),
                _ => None,
            });
        }
        Ok(groups)
    }

    /// Each end that is one of a list, as its variable and its terms.
    fn lists(&self) -> impl Iterator<Item = (&str, &Vec<String>)> {
        (0..2)
            .filter(|&end| self.ends[end].is_none())
            .filter_map(|end| Some((Self::COLUMNS[end], self.among[end].as_ref()?)))
    }

    /// The pairs of a listed node with itself.
    fn empty_paths(&self) -> String {
        let variables = (0..2).filter(|&end| self.ends[end].is_none()).map(|end| Self::COLUMNS[end]).collect_vec();
        let mut lists = self.among.iter().flatten();
        let (first, second) = (lists.next().into_iter().flatten(), lists.next().map(FxHashSet::from_iter));
        let shared = first.filter(|term| second.as_ref().is_none_or(|second| second.contains(term)));
        let mut rows = shared.map(|term| format!("({})", vec![&**term; variables.len()].join(" ")));
        format!("VALUES ({}) {{ {} }}", variables.join(" "), rows.join(" "))
    }

    fn group(&self, rule: &Conjunction) -> Result<Vec<String>> {
        let mut lines =
            self.lists().map(|(variable, terms)| format!("VALUES {variable} {{ {} }}", terms.join(" "))).collect_vec();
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
        if holds_without_tuples(rule) && self.among == [None, None] {
            let view = self.views.join("|");
            lines.push(format!("FILTER EXISTS {{ ?source {view}|^({view}) ?neighbour }}"));
        }
        Ok(lines)
    }
}

fn union(mut groups: Vec<Vec<String>>) -> Vec<String> {
    if groups.len() <= 1 {
        return groups.pop().unwrap_or_else(|| vec!["FILTER(false)".to_owned()]);
    }
    let indented = groups.into_iter().map(|group| group.iter().map(|line| format!("  {line}")).collect_vec());
    let joined = Itertools::intersperse(indented, vec!["} UNION {".to_owned()]).flatten();
    ["{".to_owned()].into_iter().chain(joined).chain(["}".to_owned()]).collect()
}

fn holds_without_tuples(rule: &Conjunction) -> bool {
    rule.atoms.iter().all(|atom| atom.words.accepts_empty_word())
}
