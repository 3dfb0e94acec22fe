//! Gives each kind of plan to its evaluator.

use super::bounds::{Found, close_in};
use super::conjunctive::conjunctive_answers;
use super::ends::locate;
use super::reachability::answers_between;
use super::{Answers, Ends, Tuples, Watch, pairs_of, rows_of};
use crate::base::Result;
use crate::data::Extensions;
use crate::datalog::Program;
use crate::plan::Plan;
use itertools::Itertools;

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

/// `ends` are the names of the source and the target, where they are fixed.
pub(crate) fn run_plan<'a>(
    plan: &Plan,
    extensions: &'a Extensions,
    ends: [Option<&str>; 2],
    watch: Watch,
) -> Result<Bounds<'a>> {
    let (names, located) = locate(&extensions.nodes, &extensions.tuples, ends);
    if let Plan::Reachability(walk) = plan {
        // These answers are worked out as they are read.
        let proved = Answers::walked(names, walk, located.tuples(), located.ends);
        return Ok(Bounds { proved, open: 0, has_all_certain: false });
    }
    let Found { rows, open, has_all_certain } = found(plan, located.tuples(), located.ends, watch)?;
    Ok(Bounds { proved: Answers::stored(names, rows), open, has_all_certain })
}

/// Evaluates the program rule for rule. It has these fixed ends written into it.
pub(crate) fn run_program<'a>(program: &Program, extensions: &'a Extensions, ends: [Option<&str>; 2]) -> Bounds<'a> {
    let (names, located) = locate(&extensions.nodes, &extensions.tuples, ends);
    let rows = rows_of(program.answers(located.tuples(), &names.nodes));
    Bounds { proved: Answers::stored(names, rows), open: 0, has_all_certain: false }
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
