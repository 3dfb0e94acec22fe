//! The data on the command line.

use crate::cli::process::{Context, Outcome, STDIN, note, warning};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rpqc::{Diagnostic, Extensions, Graph, InputFormat, ReadOptions, Spec};
use std::io::Stdin;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct DataArgs {
    /// Tables (TSV, CSV, Parquet), folders of them, RDF or OBO, compressed or not; - is standard input
    #[arg(required = true, value_name = "DATA")]
    data: Vec<PathBuf>,
    /// The format of the data, in place of the guess
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = input_format(), help_heading = "Data")]
    input_format: Option<InputFormat>,
    /// Each table starts with a header, whatever its words
    #[arg(long, overrides_with = "no_header", help_heading = "Data")]
    header: bool,
    /// No table has a header or a title
    #[arg(long, help_heading = "Data")]
    no_header: bool,
    /// The columns to read, by name or number: SOURCE,VIEW,TARGET, or SOURCE,TARGET for one view's file
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help_heading = "Data")]
    columns: Vec<String>,
    /// Keep only the rows that pass, as in 'confidence>=0.8'; may be repeated
    #[arg(long = "where", value_name = "COLUMN OP VALUE", help_heading = "Data")]
    conditions: Vec<String>,
    /// A row with this text in an end is no tuple, as with '\N' or ''; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "Data")]
    null: Vec<String>,
    /// Skip the rows and the lines of N-Triples that do not parse, and report them
    #[arg(long, help_heading = "Data")]
    skip_invalid: bool,
    /// Skip the rows of views that the spec does not have
    #[arg(long, help_heading = "Data")]
    ignore_unknown: bool,
    /// In RDF and SPARQL, a plain name stands for this IRI followed by the name
    #[arg(long, value_name = "IRI", default_value_t = ReadOptions::default().base, help_heading = "Data")]
    base: String,
}

fn input_format() -> impl TypedValueParser<Value = InputFormat> {
    let name = |format: InputFormat| if format == InputFormat::Owl { "owl" } else { format.name() };
    let named = move |text: String| {
        InputFormat::all().find(|&format| name(format).eq_ignore_ascii_case(&text)).ok_or("no such format")
    };
    PossibleValuesParser::new(InputFormat::all().map(name)).try_map(named)
}

impl DataArgs {
    /// The IRI given to --base.
    pub fn base(&self) -> &str {
        self.base.strip_prefix('<').and_then(|iri| iri.strip_suffix('>')).unwrap_or(&self.base)
    }

    /// Reads the data as the tuples of the spec's views, with each one's file and line if `keep_places`.
    pub fn extensions(&self, spec: &Spec, keep_places: bool, context: &Context) -> Outcome<Extensions> {
        let mut extensions = Extensions::new(spec);
        self.read_each(keep_places, context, |path, stdin, options| match stdin {
            Some(stdin) => extensions.read_from(STDIN, stdin, options),
            None => extensions.read(path, options),
        })?;
        extensions.warnings().iter().for_each(warning);
        Ok(extensions)
    }

    /// Reads the data as a visible graph.
    pub fn graph(&self, spec: &Spec, context: &Context) -> Outcome<Graph> {
        let mut graph = Graph::new(spec);
        self.read_each(false, context, |path, stdin, options| match stdin {
            Some(stdin) => graph.read_from(STDIN, stdin, options),
            None => graph.read(path, options),
        })?;
        graph.warnings().iter().for_each(warning);
        Ok(graph)
    }

    fn read_each(
        &self,
        keep_places: bool,
        context: &Context,
        mut read: impl FnMut(&Path, Option<Stdin>, &ReadOptions) -> rpqc::Result<Vec<Diagnostic>>,
    ) -> Outcome<()> {
        let mut options = ReadOptions::default();
        options.format = self.input_format;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.ignore_unknown = self.ignore_unknown;
        options.base = self.base().to_owned();
        options.columns = self.columns.iter().map(|name| name.trim().to_owned()).collect();
        options.conditions = self.conditions.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
        (options.nulls, options.skip_invalid, options.keep_places) =
            (self.null.clone(), self.skip_invalid, keep_places);
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        crate::cli::process::huge_pages::prepare_heap();
        for path in &self.data {
            let stdin = context.stdin_for(path)?;
            let name = if stdin.is_some() { Path::new(STDIN) } else { path };
            let notes = context.working(&format!("reading {}", name.display()), || read(path, stdin, &options))?;
            notes.iter().for_each(|said| if said.is_warning() { warning(said) } else { note(said) });
        }
        Ok(())
    }
}
