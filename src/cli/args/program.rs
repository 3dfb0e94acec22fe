//! The choice of program and target on the command line.

use super::MethodArgs;
use crate::cli::args::Subject;
use crate::cli::process::{Context, Outcome};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rpqc::{Extensions, Options, Target};

/// Which program, in which language.
#[derive(clap::Args)]
pub struct ProgramArgs {
    /// The language to print in
    #[arg(short, long, default_value_t, value_parser = targets())]
    pub target: Target,
    #[command(flatten)]
    method: MethodArgs,
    /// Print P_B^n, which reads the unary relations `start` and `goal` and derives `certain`
    #[arg(long)]
    boolean: bool,
}

fn targets() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::all().map(Target::name)).try_map(|name| name.parse::<Target>())
}

impl ProgramArgs {
    pub fn options(&self, subject: &Subject, extensions: Option<&Extensions>, context: &Context) -> Outcome<Options> {
        let mut options = self.method.options(subject, extensions, context)?;
        options.boolean = self.boolean;
        Ok(options)
    }
}
