//! The data on the command line.

use crate::process::{Context, Outcome, STDIN, note, warning};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rpqc::{Cause, Diagnostic, Extensions, Graph, InputFormat, ReadOptions, Spec};
use std::io::Stdin;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct DataArgs {
    /// Tables of three columns, folders of two-column files, RDF or OBO, gzipped or not; - is standard input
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

    /// Reads the data as the tuples of the spec's views.
    pub fn extensions(&self, spec: &Spec, context: &Context) -> Outcome<Extensions> {
        let mut extensions = Extensions::new(spec);
        self.read_each(context, |path, stdin, options| match stdin {
            Some(stdin) => extensions.read_from(STDIN, stdin, options),
            None => extensions.read(path, options),
        })?;
        Ok(extensions)
    }

    /// Reads the data as a visible graph.
    pub fn graph(&self, spec: &Spec, context: &Context) -> Outcome<Graph> {
        let mut graph = Graph::new(spec);
        self.read_each(context, |path, stdin, options| match stdin {
            Some(stdin) => graph.read_from(STDIN, stdin, options),
            None => graph.read(path, options),
        })?;
        graph.warnings().iter().for_each(warning);
        Ok(graph)
    }

    fn read_each(
        &self,
        context: &Context,
        mut read: impl FnMut(&Path, Option<Stdin>, &ReadOptions) -> rpqc::Result<Vec<Diagnostic>>,
    ) -> Outcome<()> {
        let mut options = ReadOptions::default();
        options.format = self.input_format;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.ignore_unknown = self.ignore_unknown;
        options.base = self.base().to_owned();
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        crate::process::huge_pages::prepare_heap();
        for path in &self.data {
            let stdin = context.stdin_for(path)?;
            let name = if stdin.is_some() { Path::new(STDIN) } else { path };
            let notes = context.working(&format!("reading {}", name.display()), || read(path, stdin, &options))?;
            notes
                .iter()
                .for_each(|said| if said.cause == Cause::OntologyAsTriples { warning(said) } else { note(said) });
        }
        Ok(())
    }
}
