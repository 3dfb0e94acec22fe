//! The choice of rewriting on the command line.

use crate::cli::args::{EndArgs, Subject};
use crate::cli::process::{Context, Outcome, note};
use rpqc::{Extensions, Method, Options};

#[derive(clap::Args)]
pub struct MethodArgs {
    /// Which answers
    #[arg(short, long, value_enum, default_value = "datalog")]
    method: MethodName,
    /// The pebbles of `datalog` or the variables of `conjunctive`; `auto` is the least number proved perfect
    #[arg(short = 'n', value_name = "N", default_value = "2", value_parser = variables)]
    variables: Variables,
    /// 0 is the program exactly as it is defined; 1 is the cheapest that is proved to have the same answers
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=1))]
    level: u8,
    #[command(flatten)]
    ends: EndArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Walks over the views, every expansion of which matches
    Regular,
    /// The maximal union of conjunctive path queries with N variables
    Conjunctive,
    /// Reasoning by cases from each end, which needs no template
    Cases,
    /// Two pebbles that know only the source, or only the target
    Quick,
    /// Every answer that a Datalog program with N variables could find
    Datalog,
    /// The certain answers themselves, for `run` only
    Certain,
    /// Walks over the views, some expansion of which matches: an upper bound
    Possible,
}

#[derive(Clone, Copy)]
enum Variables {
    Auto,
    Exactly(usize),
}

fn variables(text: &str) -> Result<Variables, &'static str> {
    match text.parse() {
        Ok(number @ 1..) => Ok(Variables::Exactly(number)),
        _ if text == "auto" => Ok(Variables::Auto),
        _ => Err("expected a whole number from 1 up, or `auto`"),
    }
}

impl MethodArgs {
    /// Without extensions, no node is known by its name.
    pub fn options(&self, subject: &Subject, extensions: Option<&Extensions>, context: &Context) -> Outcome<Options> {
        let mut options =
            self.ends.options(subject.spec(), |name| extensions.is_some_and(|data| data.has_node(name)), context)?;
        options.optimise = self.level > 0;
        options.method = match self.method {
            MethodName::Regular => Method::Regular,
            MethodName::Conjunctive => Method::Conjunctive,
            MethodName::Cases => Method::Cases,
            MethodName::Quick => Method::Quick,
            MethodName::Datalog => Method::Datalog,
            MethodName::Certain => Method::Certain,
            MethodName::Possible => Method::Possible,
        };
        let has_variables = matches!(options.method, Method::Datalog | Method::Conjunctive);
        match self.variables {
            Variables::Exactly(number) if has_variables => options.variables = number,
            Variables::Exactly(number) if number != options.variables => {
                note("-n bears only on -m datalog and -m conjunctive");
            }
            Variables::Auto if has_variables => {
                match context.working("looking for an n that is perfect", || subject.perfect_at()) {
                    Some(number) => options.variables = number,
                    None => note(format_args!("no n is proved perfect, so -n auto takes {}", options.variables)),
                }
            }
            _ => {}
        }
        Ok(options)
    }
}
