//! Names the method that does not meet the limit which another has met.

use crate::cli::args::Subject;
use crate::cli::process::{Failure, note};
use rpqc::{Error, Limit, Method, Options, Program};

/// Nobody reads a program with more rules than this, and engines take long to plan it.
const READABLE_RULES: usize = 1_000;
const CASES: &str = "-m cases needs no template and has a small program, which may find fewer answers";

pub fn when_running(error: Error) -> Failure {
    let without = "-m certain needs no template";
    let advice = match &error {
        Error::Limit { pairs: Some(1), .. } => format!("1 pair is in question; {without}, and decides it"),
        Error::Limit { pairs: Some(pairs), .. } => {
            format!("{pairs} pairs are in question; {without}, and gives all that are answers")
        }
        Error::Limit { limit: Limit::Template, .. } => "-m certain and -m cases need no template".to_owned(),
        Error::Limit { limit: Limit::Game, .. } => "-m certain plays no game".to_owned(),
        _ => return error.into(),
    };
    advised(&error, &advice)
}

pub fn when_compiling(error: Error, options: &Options) -> Failure {
    match error {
        Error::Limit { limit: Limit::Template | Limit::Rules, .. } if is_on_the_template(options) => {
            advised(&error, CASES)
        }
        _ => error.into(),
    }
}

pub fn note_if_large(subject: &Subject, program: &Program, options: &Options) {
    let rules = program.rules().count();
    // Where `cases` is perfect, it is this same program.
    if rules > READABLE_RULES && is_on_the_template(options) && !subject.is_proved_perfect(&Method::Cases.into()) {
        note(format_args!("the program has {rules} rules; {CASES}"));
    }
}

fn is_on_the_template(options: &Options) -> bool {
    matches!(options.method, Method::Quick | Method::Datalog) && !options.boolean
}

fn advised(error: &Error, advice: &str) -> Failure {
    Failure::Limit(format!("{error}\n  help: {advice}"))
}
