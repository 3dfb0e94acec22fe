//! Reads files as people save them. Whatever could be read in two ways gets a note or an error.
//!
//! ```text
//! bytes ─┬─ unpack ─ text ─┬─ table (dialect, cells, layout, header, filter) ─┬─ batch ─ nodes and pairs
//!        │                 ├─ rdf ────────────────────────────────────────────┤
//!        │                 └─ ontology (OBO, OWL) ────────────────────────────┤
//!        └─ parquet ─ frame (column, header, filter) ─────────────────────────┘
//! ```
//!
//! `loader` chooses the reader, in `Loader::stream`. A reader of tables asks a `RowFilter` about each row, and pushes
//! those that it keeps into a `Batch`, whose `number_from` gives them their lines.

mod batch;
mod cells;
#[cfg(feature = "arrow")]
mod column;
mod dialect;
mod filter;
mod folder;
#[cfg(feature = "arrow")]
mod frame;
mod header;
mod invalid;
mod layout;
mod list;
mod loader;
mod ontology;
#[cfg(feature = "parquet")]
mod parquet;
mod rdf;
mod relations;
mod separators;
mod sniff;
mod table;
mod text;
mod unpack;
mod xml;

use super::nodes::Nodes;
use super::{Extensions, Graph, ReadOptions};
use crate::base::{Diagnostic, Limit, Limits, Result};
use crate::syntax::Spec;
use batch::Store;
pub use list::NodeList;
use loader::Loader;
pub(super) use loader::{name_of, open};
pub(super) use ontology::read_ontology;
use relations::Relations;
use std::io::Read;
use std::path::Path;
use text::Text;

impl Spec {
    /// Reads a spec from a file in UTF-8, UTF-16 or Windows-1252. The limits also hold for all that is built from it.
    ///
    /// # Errors
    /// If the file cannot be read, is not a spec, or is past a limit.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        Self::read_from(&name_of(path.as_ref()), open(path.as_ref())?, limits)
    }

    /// Reads a spec from a stream, as [`Spec::read`] does from a file. Messages call it `name`.
    ///
    /// # Errors
    /// If the stream cannot be read, is not a spec, or is past a limit.
    pub fn read_from(name: &str, input: impl Read + Send, limits: &Limits) -> Result<Self> {
        let (mut text, mut whole) = (Text::new(name, input, limits, Limit::SpecSize)?, String::new());
        while !text.is_finished() {
            text.append_lines(&mut whole)?;
            limits.check(Limit::SpecSize, whole.len(), name)?;
        }
        Self::parse_noted(name, &whole, limits, text.into_note())
    }
}

impl Extensions {
    /// Adds the tuples of a table, a folder of tables, RDF or an ontology, compressed or not. Returns notes for the
    /// user, such as which row was taken as a header.
    ///
    /// # Errors
    /// If the data cannot be read, is malformed or ambiguous, names an unknown view, or is past a limit. Some of its
    /// tuples may have been added by then.
    pub fn read(&mut self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<Diagnostic>> {
        self.load(&name_of(path.as_ref()), options, |loader| loader.path(path.as_ref()))
    }

    /// Adds the tuples of a stream, as [`Extensions::read`] does those of a file called `name`.
    ///
    /// # Errors
    /// Those of [`Extensions::read`].
    pub fn read_from(&mut self, name: &str, input: impl Read + Send, options: &ReadOptions) -> Result<Vec<Diagnostic>> {
        self.load(name, options, |loader| loader.stream(name, input, &loader.setting_of(name)).map(drop))
    }

    fn load(
        &mut self,
        name: &str,
        options: &ReadOptions,
        read: impl FnOnce(&mut Loader) -> Result<()>,
    ) -> Result<Vec<Diagnostic>> {
        let mut views = Nodes::default();
        self.spec.views().for_each(|view| _ = views.intern(view));
        let relations = Relations::views(&self.spec, &mut views, options);
        let places = options.keep_places.then_some(&mut self.places);
        self.indexes.clear();
        Loader::new(relations, Store { nodes: &mut self.nodes, pairs: &mut self.tuples, places }, options)
            .run(name, read)
    }

    /// Adds the tuples of an Arrow table, which messages call `name`. Its columns are found as in a file. Given a `view`,
    /// its rows are that view's sources and targets.
    ///
    /// # Errors
    /// Those of [`Extensions::read`], and if a column that is needed holds neither strings nor whole numbers.
    #[cfg(feature = "arrow")]
    pub fn read_arrow(
        &mut self,
        name: &str,
        view: Option<&str>,
        table: impl arrow_array::RecordBatchReader + Send,
        options: &ReadOptions,
    ) -> Result<Vec<Diagnostic>> {
        self.load(name, options, |loader| loader.arrow(name, view, table))
    }
}

impl Graph {
    /// Adds the edges of a table, a folder of tables, RDF or an ontology, compressed or not. Returns notes for the
    /// user, such as which row was taken as a header.
    ///
    /// # Errors
    /// If the data cannot be read, is malformed or ambiguous, or is past a limit. Some of its edges may have been added
    /// by then.
    pub fn read(&mut self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<Diagnostic>> {
        self.load(&name_of(path.as_ref()), options, |loader| loader.path(path.as_ref()))
    }

    /// Adds the edges of a stream, as [`Graph::read`] does those of a file called `name`.
    ///
    /// # Errors
    /// Those of [`Graph::read`].
    pub fn read_from(&mut self, name: &str, input: impl Read + Send, options: &ReadOptions) -> Result<Vec<Diagnostic>> {
        self.load(name, options, |loader| loader.stream(name, input, &loader.setting_of(name)).map(drop))
    }

    fn load(
        &mut self,
        name: &str,
        options: &ReadOptions,
        read: impl FnOnce(&mut Loader) -> Result<()>,
    ) -> Result<Vec<Diagnostic>> {
        let store = Store { nodes: &mut self.nodes, pairs: &mut self.edges, places: None };
        Loader::new(Relations::labels(&self.spec, &mut self.labels, options), store, options).run(name, read)
    }

    /// Adds the edges of an Arrow table, as [`Extensions::read_arrow`] does its tuples.
    ///
    /// # Errors
    /// Those of [`Extensions::read_arrow`].
    #[cfg(feature = "arrow")]
    pub fn read_arrow(
        &mut self,
        name: &str,
        label: Option<&str>,
        table: impl arrow_array::RecordBatchReader + Send,
        options: &ReadOptions,
    ) -> Result<Vec<Diagnostic>> {
        self.load(name, options, |loader| loader.arrow(name, label, table))
    }
}
