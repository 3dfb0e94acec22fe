//! `rpqc check`.

use crate::frame::{Context, Outcome, SpecArgs};

/// Check a rewriting of your own
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc check spec.rpq 'american+ | usair+'")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
}

impl Args {
    pub fn run(&self, _context: &Context) -> Outcome {
        Err(rpqc::Error::invalid("`check` is not written yet").into())
    }
}
