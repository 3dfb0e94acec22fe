//! `rpqc run`.

use crate::frame::{Context, DataArgs, MethodArgs, Outcome, SpecArgs};

/// Answer the query from the views' tuples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc run spec.rpq views.tsv --from BOS")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    method: MethodArgs,
}

impl Args {
    pub fn run(&self, _context: &Context) -> Outcome {
        Err(rpqc::Error::invalid("`run` is not written yet").into())
    }
}
