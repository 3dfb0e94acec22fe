//! `rpqc analyze`.

use crate::frame::{Context, Outcome, SpecArgs};

/// Report what the views can tell about the query
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc analyze spec.rpq")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
}

impl Args {
    pub fn run(&self, _context: &Context) -> Outcome {
        Err(rpqc::Error::invalid("`analyze` is not written yet").into())
    }
}
