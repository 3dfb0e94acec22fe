//! `rpqc compile`.

use crate::cli::args::{ProgramArgs, QueriesArgs};
use crate::cli::process::{Context, Outcome, Status, note};
use crate::cli::way_round;
use rpqc::{PrintOptions, Target, ViewTable};

const EXAMPLES: &str = "\
Examples:
  rpqc compile spec.rpq -t souffle
  rpqc compile spec.rpq -t postgres --from JFK --table 'american=flights(origin,destination)'
  rpqc compile spec.rpq -t postgres --triples 'legs(origin,carrier,destination)' --as-function trips";

/// Print the rewriting as a program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    spec: QueriesArgs,
    #[command(flatten)]
    program: ProgramArgs,
    /// For SQL and Spark: read a view from a table that exists already; may be repeated
    #[arg(long, value_name = "VIEW=TABLE(SOURCE,TARGET)")]
    table: Vec<String>,
    /// For SQL and Spark: read all the other views from one table, whose middle column names them
    #[arg(long, value_name = "TABLE(SOURCE,VIEW,TARGET)")]
    triples: Option<String>,
    /// For SQL and Spark: compare and return nodes in this type, such as bigint or uuid, and not as text
    #[arg(long, value_name = "TYPE")]
    node_type: Option<String>,
    /// For PostgreSQL: print statements that create NAME() and NAME(source), for a driver to call
    #[arg(long, value_name = "NAME")]
    as_function: Option<String>,
    /// For SPARQL: the IRI that a plain name is put after
    #[arg(long, value_name = "IRI", default_value_t = PrintOptions::default().base)]
    base: String,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let subject = self.spec.subject(context)?;
        let options = self.program.options(&subject, None, context)?;
        if (options.sources.is_some() || options.targets.is_some()) && self.program.target != Target::Sparql {
            note(
                "the program reads several ends from an input, which its header names; `rpqc export` also writes that",
            );
        }
        let mut print = PrintOptions::default();
        print.tables = self.table.iter().map(|text| text.parse::<ViewTable>()).collect::<Result<_, _>>()?;
        for table in print.tables.iter_mut().filter(|table| subject.spec().views().all(|view| view != table.view)) {
            table.view = subject.spec().expand(&table.view);
        }
        print.triples = self.triples.as_deref().map(str::parse).transpose()?;
        (print.node_type, print.function) = (self.node_type.clone(), self.as_function.clone());
        print.base = self.base.trim_start_matches('<').trim_end_matches('>').to_owned();
        let text = context.working("compiling", || match self.program.target {
            target if target == Target::Sparql || print.function.is_some() => subject.print(&options, target, &print),
            target => {
                let program = subject.compile(&options)?;
                way_round::note_if_large(&subject, &program, &options);
                program.print(target, &print)
            }
        });
        context.print(text.map_err(|error| way_round::when_compiling(error, &options))?)?;
        Ok(Status::Done)
    }
}
