//! `rpqc rewrite`.

use crate::frame::{Context, Outcome, SpecArgs};

/// Print the rewriting as a path, or as rules, over the views
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc rewrite spec.rpq")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
}

impl Args {
    pub fn run(&self, _context: &Context) -> Outcome {
        Err(rpqc::Error::invalid("`rewrite` is not written yet").into())
    }
}
