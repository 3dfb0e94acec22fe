//! Tells RDF from tables, and one syntax of RDF from another.

use super::layout::SAMPLE;
use crate::data::InputFormat;
use crate::data::ontology::obo;
use oxrdfio::{RdfFormat, RdfParser};
use std::convert::identity;

/// The syntax of a file that is RDF, from the format asked for, else its name, else its first lines.
pub(super) fn rdf_syntax(asked: Option<InputFormat>, name: &str, head: &str) -> Option<RdfFormat> {
    let asked = asked.filter(|&format| format != InputFormat::Owl);
    match asked.map_or_else(|| InputFormat::of_file(name).filter(|format| !format.is_table()), Some) {
        Some(InputFormat::Tsv | InputFormat::Csv | InputFormat::Parquet | InputFormat::Obo | InputFormat::Owl) => None,
        Some(InputFormat::NTriples) => Some(RdfFormat::NTriples),
        Some(InputFormat::Turtle) => Some(RdfFormat::Turtle),
        Some(InputFormat::NQuads) => Some(RdfFormat::NQuads),
        Some(InputFormat::TriG) => Some(RdfFormat::TriG),
        // Files called `.owl` or `.rdf` are often Turtle.
        Some(InputFormat::RdfXml) => by_content(head).filter(|_| asked.is_none()).or(Some(RdfFormat::RdfXml)),
        None => by_content(head),
    }
}

/// Whether a file is OBO, by the format asked for, else by its name or its first line.
pub(super) fn is_obo(asked: Option<InputFormat>, name: &str, head: &str) -> bool {
    match asked {
        None | Some(InputFormat::Owl) => InputFormat::of_file(name) == Some(InputFormat::Obo) || obo::is_obo(head),
        Some(format) => format == InputFormat::Obo,
    }
}

/// TriG takes in Turtle, and N-Quads takes in N-Triples, so two guesses do for four syntaxes.
fn by_content(head: &str) -> Option<RdfFormat> {
    let first = head.split(['\n', '\r']).map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'))?;
    let keyword = first.split_whitespace().next()?;
    let declares = ["@prefix", "@base", "prefix", "base"].iter().any(|known| known.eq_ignore_ascii_case(keyword));
    if ["<?xml", "<rdf:RDF", "<!DOCTYPE", "<!--"].contains(&keyword) && (!has_cells(first) || declares_rdf(head)) {
        Some(RdfFormat::RdfXml)
    } else if declares {
        // One good line is enough, so that a fault further down is reported as one of Turtle.
        (is_valid(RdfFormat::TriG, first) || starts_well(RdfFormat::TriG, head)).then_some(RdfFormat::TriG)
    } else if !first.starts_with(['<', '_', '[', '(', '{']) {
        None
    } else if is_valid(RdfFormat::NQuads, head) || is_a_faulty_dump(head) {
        Some(RdfFormat::NQuads)
    } else {
        [RdfFormat::TriG, RdfFormat::NQuads].into_iter().find(|&syntax| starts_well(syntax, head))
    }
}

/// Whether nearly every line is a triple, and the rest do not make it Turtle.
fn is_a_faulty_dump(head: &str) -> bool {
    let is_triple =
        |line: &&str| !line.starts_with('#') && !line.trim().is_empty() && is_valid(RdfFormat::NQuads, line);
    let lines = || head.lines().take(SAMPLE);
    4 * lines().filter(is_triple).count() >= 3 * lines().count() && !is_valid(RdfFormat::TriG, head)
}

/// For each triple or fault that the text yields, whether it is a triple.
fn outcomes(syntax: RdfFormat, text: &str) -> impl Iterator<Item = bool> {
    RdfParser::from_format(syntax).lenient().for_slice(text).map(|outcome| outcome.is_ok())
}

fn is_valid(syntax: RdfFormat, text: &str) -> bool {
    outcomes(syntax, text).all(identity)
}

/// Whether the first two triples are good, and some first lines are a document. Triples alone prove nothing: a row
/// of IRIs yields one before the dot is missed, and a name like `(1 2)` yields four.
fn starts_well(syntax: RdfFormat, head: &str) -> bool {
    let first_lines = head.match_indices(['\n', '\r']).map(|(end, _)| head[..end].trim_end_matches([' ', '\t']));
    let closed = first_lines.filter(|lines| lines.ends_with(['.', '}'])).take(SAMPLE);
    let has_triples = |lines: &&str| outcomes(syntax, lines).next().is_some();
    outcomes(syntax, head).take(2).all(identity)
        && closed.filter(has_triples).chain([head]).any(|lines| is_valid(syntax, lines))
}

/// Whether the line could be a row, whose first name only happens to start as XML does.
fn has_cells(line: &str) -> bool {
    line.contains(['\t', ',', ';'])
}

/// Whether RDF's namespace stands alone in quotes, as it does in all RDF/XML and in no IRI of a table.
fn declares_rdf(head: &str) -> bool {
    head.split("/22-rdf-syntax-ns#").skip(1).any(|rest| rest.starts_with(['"', '\'']))
}

/// Whether the text starts as JSON does. That is worth saying only once it has failed as a table.
pub(super) fn is_json(head: &str) -> bool {
    let mut signs = head.chars().filter(|c| !c.is_whitespace());
    matches!((signs.next(), signs.next()), (Some('[' | '{'), Some('[' | '{' | '"')))
}
