//! The library's phrases in terms of commands and flags.

use rpqc::Phrase;

pub fn with_flags(phrase: Phrase) -> Option<String> {
    Some(String::from(match phrase {
        Phrase::RaiseLimit(limit) => return Some(format!("raise it with --limit {}=N", limit.name())),
        Phrase::Variables(variables) => return Some(format!("-n {variables}")),
        Phrase::SayNull(text) => return Some(format!("say --null '{text}'")),
        Phrase::NameTheColumns => "name the columns with --columns",
        Phrase::SkipInvalid => "--skip-invalid skips what does not parse",
        Phrase::Explain => "`rpqc explain`",
        Phrase::NoVariables => "-n must be at least 1",
        Phrase::TooFewForConjunctive => "-m conjunctive needs -n 2 or more: x and y are two of the variables",
        Phrase::BooleanNeedsDatalog => "--boolean gives P_B^n, so it needs -m datalog",
        Phrase::RegularMethod => "-m regular",
        Phrase::RunCertain => {
            "use `rpqc run -m certain`, or compile with `-n auto`, which is perfect wherever that is proved"
        }
        Phrase::PickAQuery => {
            "pick one with --query NAME; `run`, `eval`, `compile` and `export` also take --all-queries"
        }
        Phrase::IgnoreUnknown => "--ignore-unknown skips what names no view",
        Phrase::Materialize => "`rpqc materialize` turns a graph into tuples",
        Phrase::RunReadsTuples => "`rpqc run` reads the views' tuples",
        Phrase::SayHeader => "say --header",
        Phrase::SayNoHeader => "say --no-header",
        Phrase::NameTheFormat => "name it with --input-format",
        Phrase::Base => "--base",
        Phrase::ExampleBase => "--base http://example.org/",
        Phrase::TablesAreForSql => "--table, --triples and --node-type are for the targets duckdb, postgres and spark",
        Phrase::ReadAsOwl => "say --input-format owl",
        Phrase::FunctionsAreForPostgres => "--as-function is for -t postgres",
        Phrase::FunctionTakesItsSource => "leave out --from and --boolean, and give the source when you call it",
        Phrase::ExportRenames => "`rpqc export` gives such a node another name",
        Phrase::FixBothEnds => "fix both with --from and --to for an ASK query, or leave out --boolean",
        Phrase::LooserPossible => {
            "`rpqc rewrite -m possible` prints a path that is a looser bound; for answers, use -m regular"
        }
        Phrase::RegularOrRun => "use -m regular, or `rpqc run -m certain`",
        Phrase::RegularWithoutBoolean => {
            "use -m regular without --boolean; with both ends fixed, its query has one row or none"
        }
        Phrase::RegularOrConjunctive => {
            "use -m regular, or -m conjunctive with -n 3; both give only certain answers, but may give fewer"
        }
    }))
}
