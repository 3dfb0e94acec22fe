//! `rpqc template`.

use crate::cli::args::{ReportFormat, SpecArgs};
use crate::cli::process::{Context, Outcome, Status};

/// Print the constraint template B, each element as its set of the query automaton's states
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc template spec.rpq --format dot | dot -Tsvg > template.svg")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// Keep every set of states, rather than reduce the template
    #[arg(long)]
    full: bool,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let problem = self.spec.problem(context)?;
        let template = context.working("building the template", || {
            if self.full { problem.full_template() } else { problem.template() }
        })?;
        context.print(match self.format {
            ReportFormat::Text => template.to_string(),
            ReportFormat::Json => template.to_json(),
            ReportFormat::Dot => template.to_dot(),
        })?;
        Ok(Status::Done)
    }
}
