//! `rpqc import`.

use crate::cli::process::{Context, Outcome, STDIN, Status, note, warning};
use rpqc::Ontologies;
use std::path::PathBuf;

const EXAMPLE: &str = "\
Example:
  rpqc import uberon.obo -o uberon.rpq
  rpqc run uberon.rpq uberon.obo --all-queries";

/// Print a spec with the rules of ontologies, and a view and a query for their relations
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// OBO, or OWL in any RDF syntax; - is standard input. What they import is not fetched
    #[arg(required = true, value_name = "ONTOLOGY")]
    ontologies: Vec<PathBuf>,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let mut ontologies = Ontologies::new(context.limits());
        for path in &self.ontologies {
            let stdin = context.stdin_for(path)?;
            context.working(&format!("reading {}", path.display()), || match stdin {
                Some(stdin) => ontologies.read_from(STDIN, stdin),
                None => ontologies.read(path),
            })?;
        }
        let imported = context.working("ordering the rules", || ontologies.import())?;
        imported.notes.iter().for_each(note);
        imported.warnings.iter().for_each(warning);
        context.print(imported.text)?;
        Ok(Status::Done)
    }
}
