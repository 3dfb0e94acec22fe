//! `rpqc run`.

use crate::cli::args::Subject;
use crate::cli::args::{AnswerArgs, DataArgs, MethodArgs, QueriesArgs};
use crate::cli::process::{Context, Failure, Outcome, Status, doubt, is_quiet, note};
use crate::cli::way_round;
use rpqc::{Answers, Engine, Extensions, Method, Options, Progress, Watch};
use std::time::Duration;

/// The time that the search has, past the deadline, to finish its current step and to report.
const GRACE: Duration = Duration::from_secs(3);

/// Answer the query from the views' tuples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc run spec.rpq views.tsv --from BOS")]
pub struct Args {
    #[command(flatten)]
    spec: QueriesArgs,
    #[command(flatten)]
    method: MethodArgs,
    /// What evaluates the program
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// If --timeout cuts the search short, print the answers that are proved; the exit status is still 3
    #[arg(long)]
    best_effort: bool,
    /// Print a line of JSON for each answer, with tuples that make it one, and their files and lines
    #[arg(long, conflicts_with_all = ["count", "format"])]
    why: bool,
    #[command(flatten)]
    answers: AnswerArgs,
    #[command(flatten)]
    data: DataArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    /// The bit-parallel kernel, with any sound bound that saves work
    Auto,
    /// The compiled program, rule for rule
    Ascent,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let subject = self.spec.subject(context)?;
        let extensions = self.data.extensions(subject.spec(), self.why, context)?;
        let mut options = self.method.options(&subject, Some(&extensions), context)?;
        if self.why && options.method == Method::Possible {
            return Err(Failure::bad_input("-m possible has no --why, as its pairs may not be answers"));
        }
        options.engine = match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Ascent => Engine::Ascent,
        };

        let stops_itself = options.method == Method::Certain || self.best_effort;
        let report = |Progress { stage, done, total, .. }| {
            // Only work that reports its progress looks at the clock. Any other is left to the watchdog.
            if stops_itself {
                context.allow_grace(GRACE);
            }
            context.progress(format_args!("looking for answers {stage}: {done} of {total}"));
        };
        let mut watch = Watch::default();
        watch.deadline = context.deadline().filter(|_| stops_itself);
        watch.progress = Some(&report);
        let outcome = context.working("looking for answers", || subject.run_watched(&extensions, &options, watch));
        let outcome = outcome.map_err(way_round::when_running)?;
        if outcome.open == 0 {
            if !outcome.has_all_certain {
                note_shortfall(&subject, &options);
            }
            if self.print(&subject, &extensions, &outcome.proved, context)? == 0 && !is_quiet() {
                subject.why_no_answer(&extensions, &options).iter().for_each(note);
            }
            return Ok(Status::Done);
        }
        let advice = if self.best_effort {
            self.print(&subject, &extensions, &outcome.proved, context)?;
            "only the proved ones were printed, so raise --timeout for the rest"
        } else {
            "raise --timeout, or print the proved ones with --best-effort"
        };
        let (proved, open) = (outcome.proved.count(), outcome.open);
        Err(Failure::Limit(format!(
            "the time ran out with {proved} {} proved and {open} open; {advice}",
            if proved == 1 { "pair" } else { "pairs" }
        )))
    }

    /// Returns the number of answers.
    fn print(&self, subject: &Subject, extensions: &Extensions, answers: &Answers, context: &Context) -> Outcome<u64> {
        if !self.why {
            return self.answers.print(answers, context);
        }
        answers.warnings().iter().for_each(doubt);
        let write = || {
            let proofs = subject.why(extensions, answers)?;
            context.write(|out| proofs.write(out))
        };
        Ok(context.working("writing the proofs", write)?.rows)
    }
}

/// Says when the output may not be the certain answers.
fn note_shortfall(subject: &Subject, options: &Options) {
    if options.method == Method::Possible {
        note("-m possible is an upper bound: some of these pairs may not be answers");
    } else if !subject.is_proved_perfect(options) {
        note(match options.method {
            Method::Regular | Method::Conjunctive => {
                "paths can miss certain answers; `rpqc analyze` says whether they do here"
            }
            _ => "this rewriting is not proved to find every certain answer; -m certain finds them all",
        });
    }
}
