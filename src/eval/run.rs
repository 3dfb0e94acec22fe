//! Gives each kind of plan to its evaluator.

use super::bounds::{Found, close_in};
use super::conjunctive::conjunctive_answers;
use super::ends::locate;
use super::reachability::{answers_between, walk_answers};
use super::{Answers, Ends, Tuples, Watch, pairs_of, rows_of};
use crate::base::Result;
use crate::data::Extensions;
use crate::data::kept::KeptIndexes;
use crate::datalog::Program;
use crate::plan::{EndNames, Plan};
use crate::rules::LabelWalks;
use itertools::Itertools;
use std::borrow::Cow;

/// What a run with a deadline came to.
#[derive(Debug)]
#[non_exhaustive]
pub struct Bounds<'a> {
    /// The pairs that are proved to be answers. They are all the answers exactly when `open` is 0.
    pub proved: Answers<'a>,
    /// The number of pairs that were neither proved nor ruled out by the deadline.
    pub open: u64,
    /// Whether the run has shown that these tuples have no other certain answer. If not, they may still have none:
    /// see [`Problem::is_proved_perfect`](crate::Problem::is_proved_perfect).
    pub has_all_certain: bool,
}

/// With a plan for each query.
pub(crate) fn run_plans<'a>(
    plans: &[Plan],
    extensions: &'a Extensions,
    ends: &EndNames,
    watch: Watch,
) -> Result<Bounds<'a>> {
    let (names, located) = locate(&extensions.nodes, &extensions.tuples, ends);
    let walk = |plan: &Plan| if let Plan::Reachability(walk) = plan { Some(walk.clone()) } else { None };
    if let Some(walks) = plans.iter().map(walk).collect::<Option<Vec<_>>>() {
        // These answers are worked out as they are read.
        let proved =
            Answers::walked(names, &walks, located.tuples(), located.ends(), kept(extensions, located.tuples()));
        return Ok(Bounds { proved, open: 0, has_all_certain: false });
    }
    let found =
        plans.iter().map(|plan| found(plan, located.tuples(), located.ends(), watch)).collect::<Result<Vec<_>>>()?;
    let (open, has_all_certain) =
        (found.iter().map(|found| found.open).sum(), found.iter().all(|found| found.has_all_certain));
    Ok(Bounds {
        proved: Answers::stored(names, found.into_iter().map(|found| found.rows).collect()),
        open,
        has_all_certain,
    })
}

/// The answers of walks over relations that are each a label's edges.
pub(crate) fn run_label_walks<'a>(walks: &LabelWalks, extensions: &'a Extensions, ends: &EndNames) -> Answers<'a> {
    let (names, located) = locate(&extensions.nodes, &extensions.tuples, ends);
    let relations = with_stages(walks, located.tuples());
    let tuples = Tuples { nodes: located.tuples().nodes, views: &relations };
    Answers::walked(names, &walks.walks, tuples, located.ends(), kept(extensions, tuples))
}

/// The extensions' indexes, if these are the very tuples that they are of.
fn kept<'a>(extensions: &'a Extensions, tuples: Tuples) -> Option<&'a KeptIndexes> {
    (std::ptr::eq(tuples.views, &extensions.tuples[..]) && tuples.nodes == extensions.nodes.len())
        .then_some(&extensions.indexes)
}

/// The relations, and after them those of the stages.
pub(super) fn with_stages<'a>(walks: &LabelWalks, tuples: Tuples<'a>) -> Cow<'a, [Vec<(u32, u32)>]> {
    let mut relations = Cow::from(tuples.views);
    for (_, walk) in &walks.stages {
        let edges = walk_answers(walk, Tuples { views: &relations, ..tuples });
        relations.to_mut().push(edges);
    }
    relations
}

/// Evaluates the program rule for rule. It has these fixed ends written into it.
pub(crate) fn run_program<'a>(program: &Program, extensions: &'a Extensions, ends: &EndNames) -> Answers<'a> {
    let (names, located) = locate(&extensions.nodes, &extensions.tuples, ends);
    let rows = program.answers(located.tuples(), located.ends(), &names.nodes).into_iter().map(rows_of).collect();
    let queries = (!program.queries.is_empty()).then(|| program.queries().map(|query| query.0.to_owned()).collect());
    Answers::stored(names, rows).of_queries(queries)
}

/// The plan's answers, sorted.
pub(crate) fn answers_on(plan: &Plan, tuples: Tuples) -> Result<Vec<(u32, u32)>> {
    Ok(pairs_of(&found(plan, tuples, [None; 2], Watch::default())?.rows).sorted_unstable().dedup().collect())
}

fn found(plan: &Plan, tuples: Tuples, ends: Ends, watch: Watch) -> Result<Found> {
    let pairs = match *plan {
        Plan::Reachability(ref walk) => answers_between(walk, tuples, ends),
        Plan::Conjunctive { automata, cache, variables } => {
            conjunctive_answers(automata, cache, tuples, variables, ends)?
        }
        Plan::HiddenChoices(ref plan) => return close_in(plan, tuples, ends, watch),
    };
    Ok(Found { rows: rows_of(pairs), open: 0, has_all_certain: false })
}
