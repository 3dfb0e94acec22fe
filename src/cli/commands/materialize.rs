//! `rpqc materialize`.

use crate::cli::args::{DataArgs, SpecArgs, TableArgs};
use crate::cli::process::{Context, Outcome, Status};

/// Print the views' complete extensions on a visible graph
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc materialize spec.rpq graph.tsv -o views.tsv")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    data: DataArgs,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let spec = self.spec.read(context)?;
        let graph = self.data.graph(&spec, context)?;
        let extensions = spec.materialize(&graph)?;
        self.table.write(context, |format, out| extensions.write(format, out))?;
        Ok(Status::Done)
    }
}
