//! `rpqc compile`.

use crate::frame::{Context, MethodArgs, Outcome, SpecArgs, Status, way_round};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rpqc::{Extensions, Options, PrintOptions, Problem, Target, ViewTable};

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
    pub fn options(&self, problem: &Problem, extensions: Option<&Extensions>, context: &Context) -> Options {
        let mut options = self.method.options(problem, extensions, context);
        options.boolean = self.boolean;
        options
    }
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
