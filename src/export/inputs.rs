//! The tuples in the form that each engine reads, and whatever else it takes to load them.

use super::aliases::Aliases;
use super::folder::{Files, checksum};
use crate::emit::{EXPORTED, Input, Printed, Target, asp_string, iri_term};
use itertools::Itertools;

const ASCENT_MAIN: &str = include_str!("ascent/main.rs");
const ASCENT_PACKAGE: &str = include_str!("ascent/package.toml");

pub(super) struct Data<'a> {
    pub tuples: &'a [Vec<(u32, u32)>],
    pub aliases: &'a Aliases<'a>,
    /// The aliases of the sources and of the targets, where those are a list.
    pub lists: [&'a [String]; 2],
}

impl Data<'_> {
    /// The view's tuples, each once.
    fn pairs(&self, view: Option<usize>) -> impl Iterator<Item = (&str, &str)> {
        let tuples = view.into_iter().flat_map(|view| &self.tuples[view]).sorted_unstable().dedup();
        tuples.map(|&(source, target)| (self.aliases.of(source), self.aliases.of(target)))
    }

    /// The nodes of a unary input. Without a list, `start` and `goal` are for the user to fill.
    fn nodes(&self, input: &Input) -> impl Iterator<Item = &str> {
        input.end.into_iter().flat_map(|end| self.lists[end]).map(String::as_str)
    }

    pub fn triples<'v>(&self, views: impl Iterator<Item = &'v str>, base: &str) -> String {
        let mut text = String::new();
        for (view, name) in views.enumerate() {
            let predicate = iri_term(name, base);
            text.extend(
                self.pairs(Some(view)).flat_map(|(source, target)| [source, " ", &predicate, " ", target, " .\n"]),
            );
        }
        text
    }

    pub fn add_files(&self, target: Target, printed: &Printed, boolean: bool, files: &mut Files) {
        let inputs = &printed.inputs;
        let mut add = |name: &str, text: String| _ = files.insert(name.to_owned(), text);
        if matches!(target, Target::Datalog | Target::Clingo) {
            let directives =
                if target == Target::Datalog { clingo_directives(printed, boolean) } else { String::new() };
            return add("facts.lp", directives + &self.facts(inputs));
        }
        for input in inputs {
            let pairs = self.pairs(input.view).flat_map(|(source, target)| [source, "\t", target, "\n"]);
            add(&input.file, pairs.chain(self.nodes(input).flat_map(|node| [node, "\n"])).collect());
        }
        let read = || inputs.iter().filter(|input| input.is_read);
        match target {
            Target::Duckdb => add("load.sql", read().map(load_into_duckdb).collect()),
            Target::Postgres => {
                let tables = read().map(load_into_postgres).join("");
                add("load.sql", format!("BEGIN;\nSET LOCAL client_min_messages = warning;\n{tables}COMMIT;\n"));
            }
            Target::Ascent => {
                let main = ascent_main(inputs, boolean);
                let checksums = [&printed.text, &main].map(|source| checksum(source.as_bytes()));
                add("Cargo.toml", ASCENT_PACKAGE.replace("CHECKSUM", &checksums.concat()));
                add("main.rs", main);
            }
            _ => {}
        }
    }

    fn facts(&self, inputs: &[Input]) -> String {
        let facts = inputs.iter().flat_map(|input| self.pairs(input.view).map(|pair| (&input.relation, pair)));
        let facts =
            facts.map(|(name, (source, target))| format!("{name}({}, {}).\n", asp_string(source), asp_string(target)));
        let listed = inputs
            .iter()
            .flat_map(|input| self.nodes(input).map(|node| format!("{}({}).\n", input.relation, asp_string(node))));
        facts.chain(listed).collect()
    }
}

fn columns(input: &Input) -> &'static [&'static str] {
    if input.view.is_some() { &["source", "target"] } else { &["node"] }
}

/// What a `clingo` program has and a plain one lacks.
fn clingo_directives(printed: &Printed, boolean: bool) -> String {
    let defined = printed.inputs.iter().map(|input| format!("#defined {}/{}.\n", input.relation, columns(input).len()));
    let answer = if printed.queries.is_empty() { "answer/2" } else { "answer/3" };
    defined.chain([format!("#show {}.\n", if boolean { "certain/0" } else { answer })]).collect()
}

fn load_into_duckdb(input: &Input) -> String {
    let Input { relation, file, .. } = input;
    let columns = columns(input).iter().map(|name| format!("{name}: 'TEXT'")).join(", ");
    format!(
        "CREATE OR REPLACE TEMP TABLE {EXPORTED}{relation} AS FROM read_csv('{file}', columns = {{{columns}}},\n    \
         delim = '\\t', quote = '', header = false, auto_detect = false);\n"
    )
}

/// PostgreSQL's text format would read backslashes as escapes. CSV must have a quote, so it gets one that no name holds.
fn load_into_postgres(input: &Input) -> String {
    let Input { relation, file, .. } = input;
    let columns = columns(input).iter().map(|name| format!("{name} text")).join(", ");
    let table = format!("pg_temp.{EXPORTED}{relation}");
    format!(
        "DROP TABLE IF EXISTS {table};\n\
         CREATE TEMP TABLE {table} ({columns});\n\
         \\copy {table} FROM '{file}' (FORMAT csv, DELIMITER E'\\t', QUOTE E'\\x01', ENCODING 'UTF8')\n\
         ANALYZE {table};\n"
    )
}

fn ascent_main(inputs: &[Input], boolean: bool) -> String {
    let reads = inputs
        .iter()
        .filter(|input| input.is_read)
        .map(|input| format!("program.{} = read(\"{}\")?;", input.relation, input.file))
        .join("\n    ");
    let main = if boolean { ASCENT_MAIN.replace("program.answer", "program.certain") } else { ASCENT_MAIN.to_owned() };
    main.replace("// The inputs are read here.", &reads)
}
