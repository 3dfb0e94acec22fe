//! `rpqc compile`.

use crate::args::{ProgramArgs, SpecArgs};
use crate::process::{Context, Outcome, Status};
use crate::way_round;
use rpqc::{PrintOptions, Target, ViewTable};

const EXAMPLES: &str = "\
Examples:
  rpqc compile spec.rpq -t souffle
  rpqc compile spec.rpq -t postgres --from JFK --table 'american=flights(origin,destination)'";

/// Print the rewriting as a program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    program: ProgramArgs,
    /// For SQL and Spark: read a view from a table that exists already; may be repeated
    #[arg(long, value_name = "VIEW=TABLE(SOURCE,TARGET)")]
    table: Vec<String>,
    /// For SPARQL: the IRI that a plain name is put after
    #[arg(long, value_name = "IRI", default_value_t = PrintOptions::default().base)]
    base: String,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let problem = self.spec.problem(context)?;
        let options = self.program.options(&problem, None, context);
        let mut print = PrintOptions::default();
        print.tables = self.table.iter().map(|text| text.parse::<ViewTable>()).collect::<Result<_, _>>()?;
        print.base = self.base.trim_start_matches('<').trim_end_matches('>').to_owned();
        let text = context.working("compiling", || match self.program.target {
            Target::Sparql => problem.print(&options, Target::Sparql, &print),
            target => {
                let program = problem.compile(&options)?;
                way_round::note_if_large(&problem, &program, &options);
                program.print(target, &print)
            }
        });
        context.print(text.map_err(|error| way_round::when_compiling(error, &options))?)?;
        Ok(Status::Done)
    }
}
