//! `rpqc eval`.

use crate::args::{AnswerArgs, DataArgs, EndArgs, QueriesArgs};
use crate::process::{Context, Outcome, Status};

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
        let [from, to] = self.ends.nodes(&spec, |name| graph.has_node(name));
        let (from, to) = (from.as_deref(), to.as_deref());
        let evaluate = || match self.spec.several(&spec)? {
            Some(queries) => queries.eval(&graph, from, to),
            None => spec.eval(self.spec.query(&spec).as_deref(), &graph, from, to),
        };
        self.answers.print(&context.working("looking for answers", evaluate)?, context)?;
        Ok(Status::Done)
    }
}
