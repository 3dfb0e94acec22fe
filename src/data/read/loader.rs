//! Sends each file or stream to the reader of its format, and gathers the notes.

use super::batch::Store;
use super::dialect::Dialect;
use super::header::Shape;
use super::layout::{Head, SAMPLE};
use super::relations::Relations;
use super::table::Table;
use super::text::Text;
use super::unpack::first_bytes;
use super::{ontology, rdf, sniff};
use crate::base::text::{counted, one_line, shown};
use crate::base::{Cause, Diagnostic, Error, Limit, Phrase, Result};
use crate::data::ontology::{ClassEdge, Ontology};
use crate::data::options::stem_and_extension;
use crate::data::suspects::null_words;
use crate::data::terms::merge_plain_names;
use crate::data::{InputFormat, ReadOptions};
use percent_encoding::percent_decode_str;
use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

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

/// What a table's name and place say of it.
#[derive(Clone, Default)]
pub(super) struct Setting {
    /// The view or label that its rows belong to, if they are pairs.
    pub owner: String,
    /// Whether it is one of a folder's files. Then it is a table, and holds pairs if its owner is known.
    pub is_in_folder: bool,
    /// The columns that the folders above it stand for, each with its value.
    pub partitions: Vec<(String, Option<String>)>,
}

/// What became of a file.
#[derive(PartialEq, Eq)]
pub(super) enum Fate {
    Read,
    /// It is in a folder, and is neither a view's nor a whole table.
    Skipped,
}

pub(super) struct Loader<'a> {
    pub relations: Relations<'a>,
    pub store: Store<'a>,
    pub options: &'a ReadOptions,
    pub notes: Vec<Diagnostic>,
    /// Whether the last file has shown that its rows are triples.
    pub is_whole_table: bool,
}

impl<'a> Loader<'a> {
    pub fn new(relations: Relations<'a>, store: Store<'a>, options: &'a ReadOptions) -> Self {
        Self { relations, store, options, notes: Vec::new(), is_whole_table: false }
    }

    pub fn run(mut self, name: &str, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<Diagnostic>> {
        self.options.check()?;
        let (rows_before, nodes_before) = (self.rows(), self.store.nodes.len());
        let result = read(&mut self);
        if let Some((count, first)) = self.relations.take_skipped() {
            let skipped = counted(count, "row");
            self.note(
                name,
                format!("skipped {skipped} with a view that the spec does not have, such as {}", shown(&first)),
            );
        } else if self.rows() == rows_before {
            self.note(name, "there are no rows".to_owned());
        }
        self.notes.extend(null_words(self.store.nodes, nodes_before).map(|warning| warning.in_file(name)));
        self.store.pairs.resize_with(self.relations.names.len(), Vec::new);
        self.store.nodes.terms.has_bare_relation |= self.relations.has_bare_iri;
        merge_plain_names(self.store.nodes, self.store.pairs);
        result.map(|()| self.notes)
    }

    pub fn path(&mut self, path: &Path) -> Result<()> {
        if path.is_dir() { self.folder(path) } else { self.file(path, &self.setting_of(&name_of(path))).map(drop) }
    }

    /// For a file that is given by its own name.
    pub fn setting_of(&self, file: &str) -> Setting {
        Setting { owner: self.decoded(stem_and_extension(file).0), ..Setting::default() }
    }

    /// The view or label that a file or a folder is named after.
    pub fn decoded(&self, stem: &str) -> String {
        if self.relations.is_known(stem) {
            stem.to_owned()
        } else {
            percent_decode_str(stem).decode_utf8_lossy().into()
        }
    }

    pub fn file(&mut self, path: &Path, setting: &Setting) -> Result<Fate> {
        let (name, mut file) = (name_of(path), open(path)?);
        // Parquet is read from its end, and only in parts. A pipe allows neither.
        if file.metadata().is_ok_and(|about| about.is_file()) {
            let mut head = Vec::new();
            (&mut file)
                .take(16)
                .read_to_end(&mut head)
                .and_then(|_| file.rewind())
                .map_err(|cause| Error::io(&name, cause))?;
            if self.is_parquet(&name, &head) {
                return self.parquet_file(&name, file, setting);
            }
        }
        self.stream(&name, file, setting)
    }

    pub fn stream(&mut self, name: &str, input: impl Read + Send, setting: &Setting) -> Result<Fate> {
        let mut input: Box<dyn Read + Send + '_> = Box::new(input);
        let first = first_bytes(&mut input).map_err(|cause| Error::io(name, cause))?;
        let (is_parquet, input) = (self.is_parquet(name, &first), Cursor::new(first).chain(input));
        if is_parquet {
            return self.parquet_stream(name, input, setting);
        }
        let mut text = Text::new(name, input, &self.relations.spec.0.limits, Limit::LineLength)?;
        text.invalid.are_skipped = self.options.skip_invalid;
        let (head, format, rows_before) = (read_head(&mut text)?, self.options.format, self.rows());
        self.store.places.iter_mut().for_each(|places| places.begin_file(name));
        let mut fate = Fate::Read;
        if !setting.is_in_folder && (format == Some(InputFormat::Owl) || sniff::is_obo(format, name, &head)) {
            self.refuse_conditions(name)?;
            let (ontology, prefixes) = ontology::parse(&mut text, head, self.options)?;
            self.store.nodes.terms.prefixes.extend(prefixes);
            self.ontology(name, ontology)?;
        } else if let Some(syntax) = sniff::rdf_syntax(format, name, &head).filter(|_| !setting.is_in_folder) {
            self.refuse_conditions(name)?;
            if rdf::read(&mut text, head, syntax, &self.options.base, &mut self.relations, &mut self.store)? {
                let message = "it has OWL restrictions, and is read as plain triples, in which those are no edges";
                let help = format!("for the edges between its classes, {}", Phrase::ReadAsOwl);
                self.notes.push(
                    Diagnostic::new(message).help(help).because(Cause::OntologyAsTriples).in_file(name).as_warning(),
                );
            }
        } else {
            let is_json = sniff::is_json(&head);
            let missing_end = self.head(name, &head, setting).missing_end();
            fate = self.table(&mut text, head, setting).map_err(|error| match (error, missing_end) {
                (Error::Invalid(fault), Some(cause)) if fault.line.is_none_or(|line| Some(line) == cause.line) => {
                    cause.into()
                }
                (Error::Invalid(fault), _) if is_json => {
                    fault.help("this looks like JSON; data is a table or RDF").into()
                }
                (error, _) => error,
            })?;
        }
        if self.rows() > rows_before {
            self.store.nodes.integers = None;
        }
        self.notes.extend(text.into_notes().filter(|_| fate == Fate::Read));
        Ok(fate)
    }

    /// The text `PAR1` is followed by a page or a footer, whose first byte no table has.
    fn is_parquet(&self, name: &str, head: &[u8]) -> bool {
        let is_named = || InputFormat::of_file(name) == Some(InputFormat::Parquet);
        let has_magic = matches!(head, [b'P', b'A', b'R', b'1', next, ..] if *next == 0x15 || is_named());
        self.options.format.map_or(has_magic, |format| format == InputFormat::Parquet)
    }

    fn refuse_conditions(&self, name: &str) -> Result<()> {
        let Some(condition) = self.options.conditions.first() else { return Ok(()) };
        let message = format!("this is no table, so it has no column {}", shown(&condition.column));
        Err(Diagnostic::new(message).in_file(name).into())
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
                batch.number_from(line.unwrap_or(0));
            }
            Ok(true)
        })
    }

    fn table(&mut self, text: &mut Text, head: String, setting: &Setting) -> Result<Fate> {
        let (head, dialect) = self.dialect(text.name, head, setting);
        let shape = self.shape(&self.head(text.name, &head, setting), setting);
        self.is_whole_table = shape == Shape::Triples;
        let fixed = match shape {
            Shape::Pairs => match self.owner(text.name, setting)? {
                None => return Ok(Fate::Skipped),
                relation => relation,
            },
            Shape::Triples => None,
        };
        let layout = self.head(text.name, &head, setting).layout(shape)?;
        self.store.nodes.terms.has_csv |= layout.delimiter != b'\t';
        self.store.nodes.terms.has_results |= dialect == Dialect::Results;
        let mut table = Table::new(text, (head, dialect), layout, fixed, self.options)?;
        self.store.take_all(|batch| table.fill(batch, &mut self.relations))?;
        self.notes.extend(table.into_notes());
        Ok(Fate::Read)
    }

    fn head<'h>(&'h self, name: &'h str, text: &'h str, setting: &Setting) -> Head<'h> {
        let has_owner = self.relations.names_one(&setting.owner);
        Head { name, text, relations: &self.relations, options: self.options, has_owner }
    }

    fn shape(&self, head: &Head, setting: &Setting) -> Shape {
        let are_pairs = match (self.options.columns.len(), setting.is_in_folder, head.has_owner) {
            (2, ..) | (_, true, true) => true,
            (3, ..) => false,
            (_, true, false) => !head.holds_triples(),
            // The files of a folder may also be given one by one.
            (_, false, has_owner) => has_owner && head.holds_pairs(),
        };
        if are_pairs { Shape::Pairs } else { Shape::Triples }
    }

    /// The table's dialect, and its first lines as that rewrites them. Only a table that would be refused gets spaces or `%`.
    fn dialect(&self, name: &str, head: String, setting: &Setting) -> (String, Dialect) {
        let in_dialect = |dialect: Dialect| {
            let mut rewritten = head.clone();
            dialect.rewrite(&mut rewritten, 0);
            (rewritten, dialect)
        };
        if Dialect::are_results(&head) {
            return in_dialect(Dialect::Results);
        }
        let filled = |text: &str, dialect: Dialect| {
            let head = self.head(name, text, setting);
            let shape = self.shape(&head, setting);
            let is_meant = match (dialect, shape) {
                (Dialect::Spaced, Shape::Triples) => !head.has_owner || head.holds_triples(),
                (Dialect::Weighted, Shape::Triples) => false,
                _ => true,
            };
            if is_meant { head.filled(shape) } else { 0 }
        };
        let plain = filled(&head, Dialect::Plain);
        // A matrix has its size where an edge list has its first edge.
        if plain == 100 || head.starts_with("%%MatrixMarket") {
            return (head, Dialect::Plain);
        }
        let others = [Dialect::Percent, Dialect::Spaced, Dialect::Weighted].map(in_dialect);
        let rated = others.into_iter().map(|other| (filled(&other.0, other.1), other));
        let better = rated.filter(|(filled, other)| {
            *filled > plain.max(50) && (*filled == 100 || plain == 0 || other.1 == Dialect::Percent)
        });
        better.min_by_key(|rated| 100 - rated.0).map_or((head, Dialect::Plain), |rated| rated.1)
    }

    /// The relation of a table of pairs, or `None` if it is to be skipped.
    pub fn owner(&mut self, name: &str, setting: &Setting) -> Result<Option<u32>> {
        let is_free = !setting.is_in_folder && !self.relations.names_one(&setting.owner);
        let owner = self.relations.only().filter(|_| is_free).unwrap_or(&setting.owner);
        let advice = "a table of sources and targets is named after its view";
        self.relations
            .number_of_file(owner)
            .map_err(|fault| if is_free { fault.also(advice) } else { *fault }.in_file(name).into())
    }

    pub fn rows(&self) -> usize {
        self.store.pairs.iter().map(Vec::len).sum()
    }

    pub fn note(&mut self, file: &str, message: String) {
        self.notes.push(Diagnostic::new(message).in_file(file));
    }
}

#[cfg(not(feature = "parquet"))]
impl Loader<'_> {
    fn parquet_file(&mut self, name: &str, file: File, setting: &Setting) -> Result<Fate> {
        self.parquet_stream(name, file, setting)
    }

    fn parquet_stream(&mut self, name: &str, _: impl Read, _: &Setting) -> Result<Fate> {
        let help = "build rpqc with the feature `parquet`, or save the table as CSV or TSV";
        Err(Diagnostic::new("this is a Parquet file").help(help).in_file(name).into())
    }
}
