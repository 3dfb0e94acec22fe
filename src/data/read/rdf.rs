//! RDF as rows. A node is named by its N-Triples term, and all graphs of a dataset are read as one.

use super::batch::Store;
use super::cells::line_at;
use super::relations::Relations;
use super::text::Text;
use super::xml;
use crate::base::text::{one_line, shown};
use crate::base::{Diagnostic, Error, OrderedSet, Phrase, Result};
use crate::data::ontology::owl::is_of_a_restriction;
use crate::data::terms::plain_name;
use itertools::Itertools;
use oxrdf::{Quad, TermRef};
use oxrdfio::{RdfFormat, RdfParseError, RdfParser, RdfSyntaxError, ReaderQuadParser};
use std::fmt::Write;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// The parser labels an anonymous blank node with a random number of at least this many hexadecimal digits.
const RANDOM_LABEL: usize = 16;

/// Reads the rest of `text`, of which `head` has been taken so far. Returns whether it has OWL restrictions.
pub(super) fn read(
    text: &mut Text,
    head: String,
    syntax: RdfFormat,
    base: &str,
    relations: &mut Relations,
    store: &mut Store,
) -> Result<bool> {
    let (name, terms) = (text.name, &mut store.nodes.terms);
    (terms.files, terms.base) = (terms.files + 1, Some(base.to_owned()));
    let mut namer = Namer { file: terms.files, anonymous: OrderedSet::default() };
    let (line, names_owl) = (AtomicUsize::new(0), head.contains("://www.w3.org/2002/07/owl#"));
    let mut quads = quads(text, head, syntax, base, relations.refuses_unknown() || store.places.is_some(), &line)?;
    let (mut predicate, mut ends, nodes_before, mut has_restrictions) =
        (String::new(), String::new(), store.nodes.len(), false);
    store.take_all(|batch| {
        let Some(quad) = quads.next().transpose()? else { return Ok(false) };
        has_restrictions |= is_of_a_restriction(quad.predicate.as_str());
        predicate.clear();
        predicate.extend(["<", quad.predicate.as_str(), ">"]);
        let plain = plain_name(&predicate, base).filter(|_| !relations.names_one(&predicate));
        let relation = relations.number(plain.as_deref().unwrap_or(&predicate)).map_err(|mut fault| {
            let advice = format!("\n  help: for the edges between an ontology's classes, {}", Phrase::ReadAsOwl);
            fault.help.iter_mut().filter(|_| names_owl).for_each(|help| help.push_str(&advice));
            fault.on_line(name, line.load(Relaxed))
        });
        if let Some(relation) = relation? {
            ends.clear();
            let source = namer.append(quad.subject.as_ref().into(), &mut ends);
            let target = namer.append(quad.object.as_ref(), &mut ends);
            batch.push(relation, (&ends, source), (&ends, target));
            batch.number_from(line.load(Relaxed));
        }
        Ok(true)
    })?;
    store.nodes.terms.prefixes.extend(quads.prefixes());
    store.nodes.terms.nodes += store.nodes.len() - nodes_before;
    Ok(has_restrictions)
}

/// The triples of the rest of `text`. If `counts_lines`, `line` is kept at that of the last one.
pub(super) fn quads<'a, 'b>(
    text: &'b mut Text<'a>,
    mut head: String,
    syntax: RdfFormat,
    base: &str,
    counts_lines: bool,
    line: &'b AtomicUsize,
) -> Result<Quads<'a, 'b>> {
    let mut parser = RdfParser::from_format(syntax);
    // Against a base with no path, like the default, a relative IRI would resolve to something that nobody meant.
    if base.contains('/') {
        let refuse = |cause| Error::invalid(format!("the base {} is not an IRI: {cause}", shown(base)));
        parser = parser.with_base_iri(base).map_err(refuse)?;
    }
    let mut awaited = None;
    if syntax == RdfFormat::RdfXml {
        xml::drop_declared_encoding(&mut head);
        awaited = xml::closing_tag(&head);
    }
    let (name, by_line) = (text.name, syntax == RdfFormat::RdfXml || counts_lines);
    let mut feed = Feed { text, block: head, at: 0, by_line, line, in_line: false, awaited, checked: None };
    if feed.text.invalid.are_skipped && has_a_triple_a_line(syntax) {
        feed.checked = Some((syntax, 0));
        feed.blank_invalid_lines()?;
    }
    Ok(Quads { parser: parser.for_reader(feed), name, syntax, line })
}

pub(super) struct Quads<'a, 'b> {
    parser: ReaderQuadParser<Feed<'a, 'b>>,
    name: &'a str,
    syntax: RdfFormat,
    line: &'b AtomicUsize,
}

impl Quads<'_, '_> {
    /// Those that have been declared so far, each with its IRI.
    pub fn prefixes(&self) -> impl Iterator<Item = (String, String)> {
        self.parser.prefixes().map(|(prefix, iri)| (prefix.to_owned(), iri.to_owned())).sorted()
    }
}

impl Iterator for Quads<'_, '_> {
    type Item = Result<Quad>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.parser.next()?.map_err(|fault| explain(fault, self.name, self.syntax, self.line.load(Relaxed))))
    }
}

/// In the other syntaxes, nobody can tell where the triples after a fault begin.
fn has_a_triple_a_line(syntax: RdfFormat) -> bool {
    matches!(syntax, RdfFormat::NTriples | RdfFormat::NQuads)
}

/// Names terms, so that each file has blank nodes of its own and every run gives them the same names.
struct Namer {
    file: usize,
    anonymous: OrderedSet<String>,
}

impl Namer {
    fn append(&mut self, term: TermRef, text: &mut String) -> Range<usize> {
        let (start, file) = (text.len(), self.file);
        let written = match term {
            TermRef::NamedNode(iri) => ["<", iri.as_str(), ">"].into_iter().try_for_each(|part| text.write_str(part)),
            TermRef::BlankNode(node) => match node.as_str() {
                label if label.len() >= RANDOM_LABEL && label.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
                    write!(text, "_:f{file}-{}", self.anonymous.insert_full(label.to_owned()).0 + 1)
                }
                // The first file keeps its labels, but for those that could be taken for another file's.
                label if file == 1 && !matches!(label.as_bytes(), [b'f', b'0'..=b'9', ..]) => write!(text, "_:{label}"),
                label => write!(text, "_:f{file}_{label}"),
            },
            TermRef::Literal(literal) => write!(text, "{literal}"),
        };
        written.expect("a string can be written to");
        start..text.len()
    }
}

/// The text as the parser's input.
struct Feed<'a, 'b> {
    text: &'b mut Text<'a>,
    block: String,
    at: usize,
    /// Whether to hand over a line at a time. That is slower, but the parser does not say where a triple stood.
    by_line: bool,
    line: &'b AtomicUsize,
    in_line: bool,
    /// A tag that has not come yet, and without which the file is not whole.
    awaited: Option<String>,
    /// If invalid lines are skipped, their syntax and the number of lines so far.
    checked: Option<(RdfFormat, usize)>,
}

impl Feed<'_, '_> {
    /// Each line is parsed on its own, so that a fault can neither give half a triple nor take the next line with it.
    fn blank_invalid_lines(&mut self) -> Result<()> {
        let Some((syntax, lines)) = &mut self.checked else { return Ok(()) };
        let (mut valid, mut start) = (String::with_capacity(self.block.len()), 0);
        while start < self.block.len() {
            let (line, next) = line_at(&self.block, start);
            *lines += 1;
            match RdfParser::from_format(*syntax).for_slice(line).find_map(Result::err) {
                Some(fault) => self.text.invalid.excuse(not_valid(&fault, *syntax).on_line(self.text.name, *lines))?,
                None => valid.push_str(line),
            }
            valid.push('\n');
            start = next;
        }
        self.block = valid;
        Ok(())
    }
}

impl Read for Feed<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.at == self.block.len() {
            self.awaited.take_if(|tag| self.block.contains(&**tag));
            if let Some(tag) = self.awaited.as_ref().filter(|_| self.text.is_finished()) {
                let fault = Diagnostic::new(format!("the file is cut short: it lacks {}", shown(&format!("{tag}>"))));
                return Err(io::Error::other(Error::from(fault.on_line(self.text.name, self.line.load(Relaxed)))));
            }
            self.block.clear();
            self.at = 0;
            self.text
                .append_lines(&mut self.block)
                .and_then(|()| self.blank_invalid_lines())
                .map_err(io::Error::other)?;
        }
        let rest = &self.block.as_bytes()[self.at..];
        let mut piece = &rest[..rest.len().min(room.len())];
        if self.by_line && !piece.is_empty() {
            let is_end = |&at: &usize| rest[at] == b'\n' || rest.get(at + 1) != Some(&b'\n');
            let end = memchr::memchr2_iter(b'\n', b'\r', piece).find(is_end);
            piece = end.map_or(piece, |end| &piece[..=end]);
            self.line.fetch_add(usize::from(!self.in_line), Relaxed);
            self.in_line = end.is_none();
        }
        room[..piece.len()].copy_from_slice(piece);
        self.at += piece.len();
        Ok(piece.len())
    }
}

fn explain(fault: RdfParseError, name: &str, syntax: RdfFormat, line_reached: usize) -> Error {
    let fault = match fault {
        RdfParseError::Io(cause) => return cause.downcast::<Error>().unwrap_or_else(|cause| Error::io(name, cause)),
        RdfParseError::Syntax(fault) => fault,
    };
    let line = fault.location().map_or(line_reached.max(1), |place| place.start.line as usize + 1);
    let fault = not_valid(&fault, syntax);
    let help = if fault.message.contains("No scheme found") {
        format!("a relative IRI needs a base in the file, or one like {}", Phrase::ExampleBase)
    } else {
        format!("if the file has another format, {}", Phrase::NameTheFormat)
    };
    let fault = fault.help(help).on_line(name, line);
    if has_a_triple_a_line(syntax) { fault.also(Phrase::SkipInvalid) } else { fault }.into()
}

fn not_valid(fault: &RdfSyntaxError, syntax: RdfFormat) -> Diagnostic {
    let said = fault.to_string();
    let cause =
        said.strip_prefix("Parser error ").and_then(|rest| rest.split_once(": ")).map_or(&*said, |parts| parts.1);
    let cause: String = one_line(cause).chars().take(300).collect();
    Diagnostic::new(format!("this is not valid {}: {cause}", syntax.name()))
}
