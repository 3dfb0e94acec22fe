//! A file for each command: its flags, and its few calls to the library.

mod analyze;
mod check;
mod compile;
mod completions;
mod contains;
mod eval;
mod explain;
mod export;
mod import;
mod man;
mod materialize;
mod rewrite;
mod run;
mod template;

use crate::cli::process::{Context, Outcome};
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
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
    Import(import::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub fn run(&self, context: &Context) -> Outcome {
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
            Self::Import(args) => args.run(context),
            Self::Completions(args) => args.run(context),
            Self::Man(args) => args.run(context),
        }
    }
}
