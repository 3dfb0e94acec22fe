//! `rpqc rewrite`.

use crate::cli::args::{ReportFormat, SpecArgs};
use crate::cli::process::{Context, Failure, Outcome, Status, note};
use itertools::Itertools;
use rpqc::{Exactness, Rewriting, RewritingKind};

const AFTER_HELP: &str = "\
Whether the rewriting is empty or exact goes to standard error, or into the JSON.

Examples:
  rpqc rewrite spec.rpq
  rpqc rewrite spec.rpq --partial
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
    method: Option<RewritingName>,
    /// The variables of each rule of `conjunctive`, with x and y [default: 2]
    #[arg(short = 'n', value_name = "N", conflicts_with = "skeleton")]
    variables: Option<usize>,
    /// The ends of the atoms of each rule of `conjunctive`, as in 'x-z,x-z,z-y'; the head is x, y
    #[arg(long, value_name = "ATOMS")]
    skeleton: Option<String>,
    /// First add the views that make the regular rewriting exact, and print their definitions above it
    #[arg(long)]
    partial: bool,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum RewritingName {
    /// The words over the views, every expansion of which matches
    Regular,
    /// An upper bound, not answers: the words over the views, some expansion of which matches
    Possible,
    /// The maximal union of conjunctive path queries
    Conjunctive,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let kind = self.kind()?;
        if self.partial && kind != RewritingKind::Regular {
            return Err(Failure::bad_input("--partial makes the regular rewriting exact, so it needs -m regular"));
        }
        let (mut problem, mut added_views) = (self.spec.problem(context)?, Vec::new());
        if self.partial {
            let partial = context.working("looking for views to add", || problem.partial_rewriting())?;
            (problem, added_views) = (partial.problem, partial.view_lines);
            if added_views.is_empty() && self.format != ReportFormat::Json {
                note("no view needs to be added");
            }
        }
        let rewriting = context.working("rewriting the query", || problem.rewrite(&kind))?;
        let text = context.working("writing the rewriting", || match self.format {
            ReportFormat::Text => Ok(added_views.iter().cloned().chain([rewriting.to_text()?]).join("\n")),
            ReportFormat::Json if self.partial => Ok(with_added_views(&rewriting.to_json()?, &added_views)),
            ReportFormat::Json => rewriting.to_json(),
            ReportFormat::Dot => rewriting.to_dot(),
        })?;
        if matches!(self.format, ReportFormat::Dot) {
            added_views.iter().for_each(|line| note(format_args!("this needs the line `{line}` in the spec")));
        }
        if !matches!(self.format, ReportFormat::Json) {
            note_verdicts(&rewriting, context);
        }
        context.print(text)?;
        Ok(Status::Done)
    }

    fn kind(&self) -> Outcome<RewritingKind> {
        match (self.method, self.variables, &self.skeleton) {
            (None | Some(RewritingName::Regular), None, None) => Ok(RewritingKind::Regular),
            (Some(RewritingName::Possible), None, None) => Ok(RewritingKind::Possible),
            (Some(RewritingName::Regular | RewritingName::Possible), ..) => {
                Err(Failure::bad_input("-n and --skeleton shape the rules of -m conjunctive, and no other rewriting"))
            }
            (_, _, Some(skeleton)) => Ok(RewritingKind::Skeleton(skeleton.parse()?)),
            (_, variables, None) => Ok(RewritingKind::Conjunctive(variables.unwrap_or(2))),
        }
    }
}

fn with_added_views(json: &str, lines: &[String]) -> String {
    let mut report: serde_json::Value = json.parse().expect("a report is JSON");
    report["added_views"] = lines.into();
    format!("{report}\n")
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
