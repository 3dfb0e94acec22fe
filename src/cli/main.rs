//! The `rpqc` command: `commands` has a file for each, `args` the flags that they share, and `process` the output, the
//! messages, and the watch on time and memory.

mod args;
mod commands;
mod process;
mod way_round;
mod wording;

use crate::args::GlobalArgs;
use crate::commands::Command;
use clap::Parser;
use std::process::ExitCode;

const AFTER_HELP: &str = "\
Example:
  rpqc run spec.rpq views.tsv

Exit status:
  0  done
  1  the answer of `contains` or `check` is no
  2  bad input or usage
  3  a limit was reached";

/// Rewrites a regular path query over views into Datalog, and finds its certain answers
#[derive(Parser)]
#[command(name = "rpqc", bin_name = "rpqc", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

fn main() -> ExitCode {
    rpqc::set_wording(wording::with_flags);
    let cli = Cli::parse();
    process::exit_code(cli.global.start().and_then(|context| cli.command.run(&context)))
}
