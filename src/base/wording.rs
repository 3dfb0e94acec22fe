//! The parts of messages that speak of the caller's own settings, which each front end has its own names for.

use super::Limit;
use std::fmt;
use std::sync::OnceLock;

/// A front end's words for a phrase, or `None` for the library's.
type Wording = fn(Phrase) -> Option<String>;

static WORDING: OnceLock<Wording> = OnceLock::new();

/// A part of a message that names a setting or a job. It displays in the library's terms, unless [`set_wording`] has
/// been given others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phrase {
    /// How to raise this limit.
    RaiseLimit(Limit),
    /// This value of n.
    Variables(usize),
    /// Why n cannot be 0.
    NoVariables,
    /// Why a conjunctive rewriting cannot have one variable.
    TooFewForConjunctive,
    /// Why `boolean` fits only one method.
    BooleanNeedsDatalog,
    /// The method `regular`, by name.
    RegularMethod,
    /// What to do in place of compiling the certain answers.
    RunCertain,
    /// What to do if a spec has several queries.
    PickAQuery,
    /// How to skip the rows of unknown views.
    IgnoreUnknown,
    /// How to get tuples from a graph.
    Materialize,
    /// What reads tuples, where a graph was expected.
    RunReadsTuples,
    /// How to say that tables have a header.
    SayHeader,
    /// How to say that they have none.
    SayNoHeader,
    /// How to override the guess at a format.
    NameTheFormat,
    /// The setting for the base IRI, by name.
    Base,
    /// That setting with a value.
    ExampleBase,
    /// Which targets read tables.
    TablesAreForSql,
    /// What to do about a name that a program cannot hold.
    ExportRenames,
    /// How to get a Boolean query in SPARQL.
    FixBothEnds,
    /// What SPARQL can have in place of the possibility rewriting.
    LooserPossible,
    /// What it can have in place of the certain answers.
    RegularOrRun,
    /// What it can have in place of P_B^n.
    RegularWithoutBoolean,
    /// What it can have in place of a Datalog program.
    RegularOrConjunctive,
    /// Which target has functions.
    FunctionsAreForPostgres,
    /// What a function cannot be combined with.
    FunctionTakesItsSource,
    /// How to read RDF as an ontology.
    ReadAsOwl,
    /// How to say that this text stands for no value.
    SayNull(&'static str),
    /// How to name the columns to read.
    NameTheColumns,
    /// How to skip what does not parse.
    SkipInvalid,
    /// What says why one pair is no answer.
    Explain,
}

/// Makes every message of this process use a front end's own words for its settings, such as the flags of a command.
/// Only the first call counts, so it belongs in `main`.
pub fn set_wording(wording: fn(Phrase) -> Option<String>) {
    WORDING.get_or_init(|| wording);
}

impl fmt::Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(words) = WORDING.get().and_then(|wording| wording(*self)) {
            return out.write_str(&words);
        }
        out.write_str(match self {
            Self::RaiseLimit(limit) => return write!(out, "raise the limit `{}`", limit.name()),
            Self::Variables(variables) => return write!(out, "n = {variables}"),
            Self::SayNull(text) => return write!(out, "add {text:?} to `nulls`"),
            Self::NameTheColumns => "name the columns with `columns`",
            Self::SkipInvalid => "`skip_invalid` skips what does not parse",
            Self::Explain => "`explain`",
            Self::NoVariables => "n must be at least 1",
            Self::TooFewForConjunctive => "the method `conjunctive` needs n = 2 or more: x and y are two of the variables",
            Self::BooleanNeedsDatalog => "`boolean` gives P_B^n, so it needs the method `datalog`",
            Self::RegularMethod => "the method `regular`",
            Self::RunCertain => "run the method `certain`, or compile with the least n that is proved perfect, if there is one",
            Self::PickAQuery => "pick one by its name",
            Self::IgnoreUnknown => "`ignore_unknown` skips what names no view",
            Self::Materialize => "`materialize` turns a graph into tuples",
            Self::RunReadsTuples => "`run` reads the views' tuples",
            Self::SayHeader => "set `header` to true",
            Self::SayNoHeader => "set `header` to false",
            Self::NameTheFormat => "name it with `format`",
            Self::Base => "`base`",
            Self::ExampleBase => "`base` = http://example.org/",
            Self::TablesAreForSql => "`tables`, `triples` and `node_type` are for the targets duckdb, postgres and spark",
            Self::ReadAsOwl => "set `format` to `Owl`",
            Self::FunctionsAreForPostgres => "`function` is for the target postgres",
            Self::FunctionTakesItsSource => "leave out `from` and `boolean`, and give the source when you call it",
            Self::ExportRenames => "`export` gives such a node another name",
            Self::FixBothEnds => "fix both with `from` and `to` for an ASK query, or leave out `boolean`",
            Self::LooserPossible => "`rewrite` gives a path that is a looser bound; for answers, use the method `regular`",
            Self::RegularOrRun => "use the method `regular`, or run the method `certain`",
            Self::RegularWithoutBoolean => "use the method `regular` without `boolean`; with both ends fixed, its query has one row or none",
            Self::RegularOrConjunctive => "use the method `regular`, or `conjunctive` with n = 3; both give only certain answers, but may give fewer",
        })
    }
}
