//! `rpqc rewrite`.

use crate::frame::{Context, Outcome, ReportFormat, SpecArgs, Status, note};
use rpqc::{Error, Exactness, Result, Rewriting, RewritingKind};

const AFTER_HELP: &str = "\
Whether the rewriting is empty or exact goes to standard error, or into the JSON.

Examples:
  rpqc rewrite spec.rpq
  rpqc rewrite spec.rpq -m conjunctive -n 3
  rpqc rewrite spec.rpq --skeleton 'x-z,x-z,z-y'
  rpqc rewrite spec.rpq --format dot | dot -Tsvg > rewriting.svg";

/// Print the rewriting as a path, or as rules, over the views
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// Which rewriting [default: regular, or conjunctive if -n or --skeleton is given]
    #[arg(short, long, value_enum)]
    method: Option<MethodName>,
    /// The variables of each rule of `conjunctive`, with x and y [default: 2]
    #[arg(short = 'n', value_name = "N", conflicts_with = "skeleton")]
    variables: Option<usize>,
    /// The ends of the atoms of each rule of `conjunctive`, as in 'x-z,x-z,z-y'; the head is x, y
    #[arg(long, value_name = "ATOMS")]
    skeleton: Option<String>,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// The words over the views, every expansion of which matches
    Regular,
    /// The words over the views, some expansion of which matches: an upper bound, not answers
    Possible,
    /// The maximal union of conjunctive path queries
    Conjunctive,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let kind = self.kind()?;
        let problem = self.spec.problem(context)?;
        let rewriting = context.working("rewriting the query", || problem.rewrite(&kind))?;
        let text = context.working("writing the rewriting", || match self.format {
            ReportFormat::Text => rewriting.to_text(),
            ReportFormat::Json => rewriting.to_json(),
            ReportFormat::Dot => rewriting.to_dot(),
        })?;
        if !matches!(self.format, ReportFormat::Json) {
            note_verdicts(&rewriting, context);
        }
        context.print(text)?;
        Ok(Status::Done)
    }

    fn kind(&self) -> Result<RewritingKind> {
        match (self.method, self.variables, &self.skeleton) {
            (None | Some(MethodName::Regular), None, None) => Ok(RewritingKind::Regular),
            (Some(MethodName::Possible), None, None) => Ok(RewritingKind::Possible),
            (Some(MethodName::Regular | MethodName::Possible), ..) => {
                Err(Error::invalid("-n and --skeleton shape the rules of -m conjunctive, and no other rewriting"))
            }
            (_, _, Some(skeleton)) => skeleton.parse().map(RewritingKind::Skeleton),
            (_, variables, None) => Ok(RewritingKind::Conjunctive(variables.unwrap_or(2))),
        }
    }
}

fn note_verdicts(rewriting: &Rewriting, context: &Context) {
    if rewriting.is_empty() {
        note("the rewriting is empty: it never gives an answer");
    }
    if rewriting.may_be_redundant() {
        note("a rule or an atom may be redundant: the tests ran out of steps; raise --limit budget=N and steps=N");
    }
    match context.working("testing whether it is exact", || rewriting.exactness()) {
        Some(Exactness::Exact) => note("the rewriting is exact"),
        Some(Exactness::Misses(path)) => note(format_args!("the rewriting is not exact: it misses the path {path}")),
        Some(Exactness::Undecided(limit)) => note(format_args!("whether it is exact is undecided: {limit}")),
        _ => note("this is an upper bound, not answers: it selects every certain answer, and may select other pairs"),
    }
    if rewriting.is_loose() {
        note("the query turns back inside a view, written here as V/^V, so `run -m possible` may give fewer pairs");
    }
}
