//! The `rpqc` command: `commands` has a file for each, `args` the flags that they share, and `process` the output, the
//! messages, and the watch on time and memory. It uses only the library's public API, by the name `rpqc`.

#![allow(clippy::field_reassign_with_default, reason = "outside the crate, the options can be built in no other way")]

mod args;
mod commands;
mod process;
mod way_round;
mod wording;

use crate::cli::args::GlobalArgs;
use crate::cli::commands::Command;
use clap::Parser;
#[cfg(unix)]
#[doc(hidden)]
pub use process::Allocator;
use std::ffi::OsString;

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

/// Runs the `rpqc` command with these arguments, of which the first is its name, and returns its exit status.
///
/// It takes over the process: its standard streams, its signals and rayon's global pool. It may end the process too, so
/// it belongs in a `main`.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    rpqc::set_wording(wording::with_flags);
    let cli = Cli::parse_from(arguments);
    process::exit_code(cli.global.start().and_then(|context| cli.command.run(&context)))
}
