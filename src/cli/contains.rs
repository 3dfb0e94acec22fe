//! `rpqc contains`.

use crate::frame::{Context, Outcome};

/// Decide whether one path's answers are among another's on every graph
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc contains 'a/a' 'a+'")]
pub struct Args {}

impl Args {
    pub fn run(&self, _context: &Context) -> Outcome {
        Err(rpqc::Error::invalid("`contains` is not written yet").into())
    }
}
