//! `rpqc materialize`.

use crate::frame::{Context, DataArgs, Outcome, SpecArgs};

/// Print the views' complete extensions on a visible graph
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc materialize spec.rpq graph.tsv -o views.tsv")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    data: DataArgs,
}

impl Args {
    pub fn run(&self, _context: &Context) -> Outcome {
        Err(rpqc::Error::invalid("`materialize` is not written yet").into())
    }
}
