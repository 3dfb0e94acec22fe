//! The `rpqc` command: a file for each command, and under `frame` what they share.

mod analyze;
mod answers;
mod check;
mod compile;
mod completions;
mod contains;
mod eval;
mod explain;
mod export;
mod frame;
mod man;
mod materialize;
mod rewrite;
mod run;
mod template;

use clap::{Parser, Subcommand};
use frame::{Context, GlobalArgs, Outcome};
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

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Compile(compile::Args),
    Export(export::Args),
    Explain(explain::Args),
    Analyze(analyze::Args),
    Rewrite(rewrite::Args),
    Check(check::Args),
    Contains(contains::Args),
    Template(template::Args),
    Eval(eval::Args),
    Materialize(materialize::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    fn run(&self, context: &Context) -> Outcome {
        match self {
            Self::Run(args) => args.run(context),
            Self::Compile(args) => args.run(context),
            Self::Export(args) => args.run(context),
            Self::Explain(args) => args.run(context),
            Self::Analyze(args) => args.run(context),
            Self::Rewrite(args) => args.run(context),
            Self::Check(args) => args.run(context),
            Self::Contains(args) => args.run(context),
            Self::Template(args) => args.run(context),
            Self::Eval(args) => args.run(context),
            Self::Materialize(args) => args.run(context),
            Self::Completions(args) => args.run(context),
            Self::Man(args) => args.run(context),
        }
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    frame::exit_code(Context::start(cli.global).and_then(|context| cli.command.run(&context)))
}
