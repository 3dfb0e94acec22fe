//! `rpqc explain`.

use crate::cli::args::{DataArgs, ReportFormat, SpecArgs, node_named};
use crate::cli::process::{Context, Outcome, Status, warning};

/// Show why a pair is a certain answer, or a database in which it is none
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc explain spec.rpq views.tsv --from BOS --to SEA")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// The pair's source
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    from: String,
    /// The pair's target
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    to: String,
    /// Stop after what a person needs first: without the cases of a proof, or the database that misses the pair
    #[arg(long)]
    brief: bool,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
    #[command(flatten)]
    data: DataArgs,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let problem = self.spec.problem(context)?;
        let extensions = self.data.extensions(problem.spec(), true, context)?;
        let [source, target] =
            [&self.from, &self.to].map(|name| node_named(name, problem.spec(), |name| extensions.has_node(name)));
        let explanation =
            context.working("looking for the reason", || problem.explain(&extensions, &source, &target))?;
        let explanation = if self.brief { explanation.brief() } else { explanation };
        explanation.warnings().iter().for_each(warning);
        context.print(match self.format {
            ReportFormat::Text => explanation.to_string(),
            ReportFormat::Json => explanation.to_json(),
            ReportFormat::Dot => explanation.to_dot(),
        })?;
        Ok(Status::Done)
    }
}
