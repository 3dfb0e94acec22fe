//! Tells RDF from tables, and one syntax of RDF from another.

use crate::data::InputFormat;
use oxrdfio::{RdfFormat, RdfParser};

/// The syntax of a file that is RDF, from the format asked for, else its name, else its first lines.
pub(super) fn rdf_syntax(asked: Option<InputFormat>, name: &str, head: &str) -> Option<RdfFormat> {
    match asked.map_or_else(|| InputFormat::of_file(name).filter(|format| !format.is_table()), Some) {
        Some(InputFormat::Tsv | InputFormat::Csv) => None,
        Some(InputFormat::NTriples) => Some(RdfFormat::NTriples),
        Some(InputFormat::Turtle) => Some(RdfFormat::Turtle),
        Some(InputFormat::NQuads) => Some(RdfFormat::NQuads),
        Some(InputFormat::TriG) => Some(RdfFormat::TriG),
        // Files called `.owl` or `.rdf` are often Turtle.
        Some(InputFormat::RdfXml) => by_content(head).filter(|_| asked.is_none()).or(Some(RdfFormat::RdfXml)),
        None => by_content(head),
    }
}

/// TriG takes in Turtle, and N-Quads takes in N-Triples, so two guesses do for four syntaxes.
fn by_content(head: &str) -> Option<RdfFormat> {
    let first = head.split(['\n', '\r']).map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'))?;
    let keyword = first.split_whitespace().next()?;
    let declares = ["@prefix", "@base", "prefix", "base"].iter().any(|known| known.eq_ignore_ascii_case(keyword));
    let statements = |syntax| RdfParser::from_format(syntax).lenient().for_slice(head);
    // A row of three IRIs passes for a triple until the dot is missed.
    let starts_well = |syntax| statements(syntax).take(2).all(|statement| statement.is_ok());
    if ["<?xml", "<rdf:RDF", "<!DOCTYPE", "<!--"].contains(&keyword) && (!has_cells(first) || declares_rdf(head)) {
        Some(RdfFormat::RdfXml)
    } else if declares {
        // One good line is enough, so that a fault further down is reported as one of Turtle.
        let line_is_good = RdfParser::from_format(RdfFormat::TriG).lenient().for_slice(first).all(|item| item.is_ok());
        (line_is_good || starts_well(RdfFormat::TriG)).then_some(RdfFormat::TriG)
    } else if !first.starts_with(['<', '_', '[', '(', '{']) {
        None
    } else if starts_well(RdfFormat::NQuads) && statements(RdfFormat::NQuads).all(|statement| statement.is_ok()) {
        Some(RdfFormat::NQuads)
    } else {
        [RdfFormat::TriG, RdfFormat::NQuads].into_iter().find(|&syntax| starts_well(syntax))
    }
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
