//! Sends each file, folder or stream to the reader of its format, and gathers the notes.

use super::batch::Store;
use super::header::Shape;
use super::layout::{Head, SAMPLE};
use super::relations::Relations;
use super::table::Table;
use super::text::Text;
use super::{ontology, rdf, sniff};
use crate::base::text::{counted, one_line, shown};
use crate::base::{Cause, Diagnostic, Error, Limit, Phrase, Result};
use crate::data::nodes::Nodes;
use crate::data::ontology::{ClassEdge, Ontology};
use crate::data::options::stem_and_extension;
use crate::data::terms::merge_plain_names;
use crate::data::{InputFormat, ReadOptions};
use itertools::Itertools;
use percent_encoding::percent_decode_str;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Reading ahead for a sample of rows stops at this many bytes.
const LONGEST_HEAD: usize = 16 << 20;

pub(in crate::data) fn name_of(path: &Path) -> String {
    one_line(&path.display().to_string())
}

pub(in crate::data) fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|cause| Error::io(name_of(path), cause))
}

/// The first lines, with enough rows to guess the format by.
pub(super) fn read_head(text: &mut Text) -> Result<String> {
    let (mut head, mut rows) = (String::new(), 0);
    while rows < SAMPLE && head.len() < LONGEST_HEAD && !text.is_finished() {
        let start = head.len();
        text.append_lines(&mut head)?;
        let lines = head[start..].split(['\n', '\r']).map(str::trim_start);
        rows += lines.filter(|line| !line.is_empty() && !line.starts_with('#')).take(SAMPLE).count();
    }
    Ok(head)
}

pub(super) struct Loader<'a> {
    relations: Relations<'a>,
    store: Store<'a>,
    options: &'a ReadOptions,
    notes: Vec<Diagnostic>,
}

impl<'a> Loader<'a> {
    pub fn new(
        relations: Relations<'a>,
        nodes: &'a mut Nodes,
        pairs: &'a mut Vec<Vec<(u32, u32)>>,
        options: &'a ReadOptions,
    ) -> Self {
        Self { relations, store: Store { nodes, pairs }, options, notes: Vec::new() }
    }

    pub fn run(mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<Diagnostic>> {
        let result = read(&mut self);
        self.store.pairs.resize_with(self.relations.names.len(), Vec::new);
        merge_plain_names(self.store.nodes, self.store.pairs);
        result.map(|()| self.notes)
    }

    pub fn path(&mut self, path: &Path) -> Result<()> {
        if path.is_dir() { self.folder(path) } else { self.stream(&name_of(path), open(path)?) }
    }

    pub fn stream(&mut self, name: &str, input: impl Read + Send) -> Result<()> {
        let rows_before = self.rows();
        self.file(name, input, None)?;
        if let Some((count, first)) = self.relations.take_skipped() {
            let skipped = counted(count, "row");
            self.note(
                name,
                format!("skipped {skipped} with a view that the spec does not have, such as {}", shown(&first)),
            );
        } else if self.rows() == rows_before {
            self.note(name, "there are no rows".to_owned());
        }
        Ok(())
    }

    fn folder(&mut self, folder: &Path) -> Result<()> {
        let name = name_of(folder);
        let listed = fs::read_dir(folder).and_then(|entries| entries.map_ok(|entry| entry.path()).collect());
        let mut paths: Vec<PathBuf> = listed.map_err(|cause| Error::io(&name, cause))?;
        paths.retain(|path| path.file_name().is_some_and(|file| !file.as_encoded_bytes().starts_with(b".")));
        paths.sort();
        let is_table = |path: &PathBuf| InputFormat::of_file(&name_of(path)).is_some_and(InputFormat::is_table);
        let (tables, mut skipped): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_table);
        if tables.is_empty() {
            let help = "a folder holds a two-column file for each view; give any other file by its own name";
            return Err(Diagnostic::new("the folder has no .facts, .tsv or .csv file")
                .help(help)
                .in_file(&name)
                .into());
        }
        for path in tables {
            let name = name_of(&path);
            match self.relations.number(&self.named_by(&name)).map_err(|fault| fault.in_file(&name))? {
                Some(relation) => self.file(&name, open(&path)?, Some(relation))?,
                None => skipped.push(path),
            }
        }
        if let Some(first) = skipped.iter().min().and_then(|path| path.file_name()) {
            let (count, noun) = (counted(skipped.len(), "file"), self.relations.noun());
            let first = shown(&first.to_string_lossy());
            self.note(&name, format!("skipped {count} not named as the table of a {noun}, such as {first}"));
        }
        Ok(())
    }

    /// The view or label that a file is named after.
    fn named_by(&self, file: &str) -> String {
        let stem = stem_and_extension(file).0;
        if self.relations.is_known(stem) {
            stem.to_owned()
        } else {
            percent_decode_str(stem).decode_utf8_lossy().into()
        }
    }

    /// `relation` is given for a file of a folder.
    fn file(&mut self, name: &str, input: impl Read + Send, relation: Option<u32>) -> Result<()> {
        let mut text = Text::new(name, input, &self.relations.spec.0.limits, Limit::LineLength)?;
        let (head, format) = (read_head(&mut text)?, self.options.format);
        if relation.is_none() && (format == Some(InputFormat::Owl) || sniff::is_obo(format, name, &head)) {
            self.ontology(name, ontology::parse(&mut text, head, self.options)?)?;
        } else if let Some(syntax) = sniff::rdf_syntax(format, name, &head).filter(|_| relation.is_none()) {
            if rdf::read(&mut text, head, syntax, &self.options.base, &mut self.relations, &mut self.store)? {
                let message = "it has OWL restrictions, and is read as plain triples, in which those are no edges";
                let help = format!("for the edges between its classes, {}", Phrase::ReadAsOwl);
                self.notes.push(Diagnostic::new(message).help(help).because(Cause::OntologyAsTriples).in_file(name));
            }
        } else {
            let is_json = sniff::is_json(&head);
            self.table(&mut text, head, relation).map_err(|error| match error {
                Error::Invalid(fault) if is_json => fault.help("this looks like JSON; data is a table or RDF").into(),
                error => error,
            })?;
        }
        self.notes.extend(text.into_note());
        Ok(())
    }

    fn ontology(&mut self, name: &str, ontology: Ontology) -> Result<()> {
        let mut edges = ontology.edges.iter();
        self.notes.extend(ontology.note_on_imports(name));
        self.store.take_all(|batch| {
            let Some(ClassEdge { source, label, target, line }) = edges.next() else { return Ok(false) };
            if let Some(relation) =
                self.relations.number(label).map_err(|fault| Diagnostic { line: *line, ..fault.in_file(name) })?
            {
                batch.push(relation, (source, 0..source.len()), (target, 0..target.len()));
            }
            Ok(true)
        })
    }

    fn table(&mut self, text: &mut Text, head: String, mut relation: Option<u32>) -> Result<()> {
        let sample = Head { name: text.name, text: &head, relations: &self.relations, options: self.options };
        // The files of a folder may also be given one by one.
        let stem = self.named_by(text.name);
        let is_of_folder = relation.is_none() && self.relations.is_known(&stem) && sample.holds_pairs();
        let layout = sample.layout(if relation.is_some() || is_of_folder { Shape::Pairs } else { Shape::Triples })?;
        if is_of_folder {
            relation = self.relations.number(&stem).map_err(Error::Invalid)?;
        }
        let mut table = Table::new(text, head, layout, relation);
        self.store.take_all(|batch| table.fill(batch, &mut self.relations))?;
        self.notes.extend(table.into_notes());
        Ok(())
    }

    fn rows(&self) -> usize {
        self.store.pairs.iter().map(Vec::len).sum()
    }

    fn note(&mut self, file: &str, message: String) {
        self.notes.push(Diagnostic::new(message).in_file(file));
    }
}
