//! `rpqc eval`.

use crate::frame::{Context, DataArgs, EndArgs, Outcome, SpecArgs};

/// Answer the query on a visible graph
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc eval spec.rpq graph.tsv")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    ends: EndArgs,
}

impl Args {
    pub fn run(&self, _context: &Context) -> Outcome {
        Err(rpqc::Error::invalid("`eval` is not written yet").into())
    }
}
