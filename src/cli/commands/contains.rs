//! `rpqc contains`.

use crate::cli::process::{Context, Outcome, Status};
use rpqc::{Containment, PathQuery};

const AFTER_HELP: &str = "\
Prints `yes`, or `no` with a shortest path on whose graph PATH1 selects the two ends and PATH2 does not.
The exit status is then 1.

Examples:
  rpqc contains 'a/a' 'a+'
  rpqc contains 'p' 'p/^p/p'";

/// Decide whether one path's answers are among another's on every graph
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The path that should select fewer pairs
    #[arg(value_name = "PATH1")]
    contained: String,
    /// The path that should select them all
    #[arg(value_name = "PATH2")]
    container: String,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let containment = context.working("comparing the paths", || {
            let contained = PathQuery::parse_within("PATH1", &self.contained, context.limits())?;
            PathQuery::parse_within("PATH2", &self.container, context.limits())?.contains(&contained)
        })?;
        let (text, status) = match containment {
            Containment::Holds => ("yes\n".to_owned(), Status::Done),
            Containment::Misses(path) => (format!("no: PATH2 misses {path}\n"), Status::No),
        };
        context.print(text)?;
        Ok(status)
    }
}
