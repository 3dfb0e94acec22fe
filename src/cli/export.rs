//! `rpqc export`.

use crate::frame::{Context, DataArgs, MethodArgs, Outcome, SpecArgs};

/// Write a folder with the program, its input files and a script that runs it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc export spec.rpq views.tsv -t duckdb -o out")]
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
        Err(rpqc::Error::invalid("`export` is not written yet").into())
    }
}
