//! `rpqc man`.

use crate::cli::Cli;
use crate::cli::process::{Context, Failure, Outcome, Status};
use clap::CommandFactory;
use clap_mangen::Man;

/// Print the manual page of rpqc, or of one command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc man run | man -l -")]
pub struct Args {
    /// The command whose page to print
    command: Option<String>,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let mut rpqc = Cli::command().disable_help_subcommand(true);
        rpqc.build();
        let subject = match &self.command {
            None => &rpqc,
            Some(name) => rpqc
                .find_subcommand(name)
                .ok_or_else(|| Failure::bad_input(format!("there is no command {name:?}; `rpqc --help` lists them")))?,
        };
        let mut page = Vec::new();
        Man::new(subject.clone()).render(&mut page)?;
        context.print(String::from_utf8_lossy(&page))?;
        Ok(Status::Done)
    }
}
