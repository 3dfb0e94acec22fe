//! `rpqc compile`.

use crate::frame::{Context, MethodArgs, Outcome, SpecArgs};

/// Print the rewriting as a program
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc compile spec.rpq -t souffle")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    method: MethodArgs,
}

impl Args {
    pub fn run(&self, _context: &Context) -> Outcome {
        Err(rpqc::Error::invalid("`compile` is not written yet").into())
    }
}
