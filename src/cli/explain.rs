//! `rpqc explain`.

use crate::frame::{Context, DataArgs, EndArgs, Outcome, SpecArgs};

/// Show why a pair is a certain answer, or a database in which it is none
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc explain spec.rpq views.tsv --from BOS --to SEA")]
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
        Err(rpqc::Error::invalid("`explain` is not written yet").into())
    }
}
