//! `rpqc check`.

use crate::cli::args::{SpecArgs, VerdictFormat};
use crate::cli::process::{Context, Outcome, Status};
use rpqc::Verdict;

/// Check a rewriting of your own: is it sound, maximal, exact, perfect?
///
/// Each "no" comes with a witness. The exit status is 1 if the path is not sound or lacks what is required, and 3 if
/// what is required stays undecided.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc check spec.rpq 'american+ | usair+' --require exact")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// A path over the views
    path: String,
    /// What the path must be, besides sound; may be given several times
    #[arg(long, value_enum, value_name = "PROPERTY", value_delimiter = ',')]
    require: Vec<Property>,
    /// How to print the verdicts
    #[arg(long, value_enum, default_value_t)]
    format: VerdictFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Property {
    /// On any extensions it finds all that `-m regular` does
    Maximal,
    /// On complete extensions it finds all the query's answers
    Exact,
    /// On any extensions it finds all the certain answers
    Perfect,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let problem = self.spec.problem(context)?;
        let check = context.working("checking the path", || problem.check(&self.path))?;
        context.print(match self.format {
            VerdictFormat::Text => check.to_string(),
            VerdictFormat::Json => check.to_json(),
        })?;
        let required = self.require.iter().map(|property| match property {
            Property::Maximal => &check.maximal,
            Property::Exact => &check.exact,
            Property::Perfect => &check.perfect,
        });
        let mut outcome = Ok(Status::Done);
        for verdict in required.chain([&check.sound]) {
            match verdict {
                Verdict::Yes => {}
                Verdict::No(_) => return Ok(Status::No),
                Verdict::Undecided(error) => outcome = Err(error.clone().into()),
            }
        }
        outcome
    }
}
