//! `rpqc completions`.

use crate::cli::Cli;
use crate::cli::process::{Context, Outcome, Status};
use clap::CommandFactory;
use clap_complete::Shell;

/// Print a script that completes rpqc's commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc completions bash -o rpqc.bash && source rpqc.bash")]
pub struct Args {
    /// The shell that will read it
    shell: Shell,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "rpqc", &mut script);
        context.print(String::from_utf8_lossy(&script))?;
        Ok(Status::Done)
    }
}
