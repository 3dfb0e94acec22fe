//! `rpqc eval`.

use crate::cli::args::{AnswerArgs, DataArgs, EndArgs, QueriesArgs};
use crate::cli::process::{Context, Outcome, Status, is_quiet, note};

/// Answer the query on a visible graph
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc eval spec.rpq graph.tsv")]
pub struct Args {
    #[command(flatten)]
    spec: QueriesArgs,
    #[command(flatten)]
    ends: EndArgs,
    #[command(flatten)]
    answers: AnswerArgs,
    #[command(flatten)]
    data: DataArgs,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let spec = self.spec.read(context)?;
        let graph = self.data.graph(&spec, context)?;
        let (options, query) =
            (self.ends.options(&spec, |name| graph.has_node(name), context)?, self.spec.query(&spec));
        let evaluate = || match self.spec.several(&spec)? {
            Some(queries) => queries.eval_with(&graph, &options),
            None => spec.eval_with(query.as_deref(), &graph, &options),
        };
        if self.answers.print(&context.working("looking for answers", evaluate)?, context)? == 0 && !is_quiet() {
            spec.why_no_answer(query.as_deref().or(spec.queries().next()), &graph, &options).iter().for_each(note);
        }
        Ok(Status::Done)
    }
}
