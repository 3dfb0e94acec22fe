//! `rpqc analyze`.

use crate::cli::args::{SpecArgs, VerdictFormat};
use crate::cli::process::{Context, Outcome, Status};
use rpqc::{Analysis, Method, Problem};

/// Report what the views can tell about the query, which method to use, and which views to add
///
/// No verdict is a guess. What a test cannot settle within its budget is reported as undecided, and
/// --limit budget=N gives each test more steps.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc analyze spec.rpq")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// The pebbles of the Datalog rewriting to judge
    #[arg(short = 'n', value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u16).range(1..))]
    variables: u16,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: VerdictFormat,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let problem = self.spec.problem(context)?;
        let analysis = context.working("analysing the spec", || problem.analyze(self.variables.into()))?;
        context.print(match self.format {
            VerdictFormat::Text => format!("{analysis}\n{}\n", self.next_step(&problem, &analysis)),
            VerdictFormat::Json => analysis.to_json(),
        })?;
        Ok(Status::Done)
    }

    fn next_step(&self, problem: &Problem, analysis: &Analysis) -> String {
        let spec = self.spec.as_typed().map(shell_word).collect::<Vec<_>>().join(" ");
        let is_hopeless =
            analysis.unused_views.as_ref().is_ok_and(|unused| unused.len() == problem.spec().views().count());
        if is_hopeless && analysis.regular_exact.holds() == Some(false) {
            return format!("To see the views to add: rpqc rewrite {spec} --partial");
        }
        let options = analysis.recommended();
        let flags = match (options.method, options.variables) {
            (Method::Regular, _) => " -m regular".to_owned(),
            (Method::Datalog, 2) => String::new(),
            (Method::Datalog, variables) => format!(" -n {variables}"),
            _ => " -m certain".to_owned(),
        };
        format!("To get all the certain answers: rpqc run {spec} DATA{flags}")
    }
}

/// The text as one word of a shell command, with nothing in it that a terminal would act on.
fn shell_word(text: String) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-./:=@+,".contains(c)) {
        text
    } else if text.contains(char::is_control) {
        let escape = |byte: u8| {
            if byte.is_ascii_alphanumeric() { char::from(byte).to_string() } else { format!("\\x{byte:02x}") }
        };
        format!("$'{}'", text.bytes().map(escape).collect::<String>())
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
