//! Gives an ontology's text to the reader of its format.

use super::loader::read_head;
use super::text::Text;
use super::{rdf, sniff};
use crate::base::{Diagnostic, Limit, Limits, Result};
use crate::data::ontology::Ontology;
use crate::data::ontology::obo::OboReader;
use crate::data::ontology::owl::OwlReader;
use crate::data::{InputFormat, ReadOptions};
use std::io::Read;
use std::sync::atomic::AtomicUsize;

/// Also returns the note on its encoding, if that was a guess.
pub(in crate::data) fn read_ontology(
    name: &str,
    input: impl Read + Send,
    limits: &Limits,
) -> Result<(Ontology, Option<Diagnostic>)> {
    let mut text = Text::new(name, input, limits, Limit::LineLength)?;
    let head = read_head(&mut text)?;
    let (ontology, _) =
        parse(&mut text, head, &ReadOptions { format: Some(InputFormat::Owl), ..ReadOptions::default() })?;
    Ok((ontology, text.into_note()))
}

/// Reads the rest of `text`, of which `head` has been taken so far. Also returns its prefixes, each with its IRI.
pub(super) fn parse(
    text: &mut Text,
    mut head: String,
    options: &ReadOptions,
) -> Result<(Ontology, Vec<(String, String)>)> {
    if sniff::is_obo(options.format, text.name, &head) {
        let mut reader = OboReader::new(text.name);
        while !head.is_empty() {
            reader.read_lines(&head)?;
            head.clear();
            text.append_lines(&mut head)?;
        }
        return Ok((reader.finish()?, Vec::new()));
    }
    // OWL has syntaxes that are not RDF, and one of them is XML too.
    let is_other = head.contains("<Ontology") && !head.contains(":RDF")
        || head.lines().any(|line| line.starts_with("Ontology(") || line.starts_with("Ontology:"));
    let Some(syntax) = sniff::rdf_syntax(options.format, text.name, &head).filter(|_| !is_other) else {
        let help =
            "an ontology is read from OBO, or from OWL in RDF/XML, Turtle or another syntax of RDF; convert it to one";
        return Err(Diagnostic::new("this is neither OBO nor RDF").help(help).in_file(text.name).into());
    };
    let (mut reader, line) = (OwlReader::default(), AtomicUsize::new(0));
    let mut quads = rdf::quads(text, head, syntax, &options.base, false, &line)?;
    quads.try_for_each(|quad| quad.map(|quad| reader.read(quad)))?;
    Ok((reader.finish(), quads.prefixes().collect()))
}
