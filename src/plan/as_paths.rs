//! A plan as a union of conjunctive path queries, where it is one.

use super::{HiddenChoices, Plan, Wanted};
use crate::automata::Nfa;
use crate::automata::folding::missed_word;
use crate::automata::walk::{MoveKind, Walk};
use crate::base::{Bits, Limits, Relation, Result};
use crate::paths::conjunctive::rules_with_variables;
use crate::paths::conjunctive::union::Conjunction;
use crate::template::unused::unused_views;
use crate::template::walks::horn_walk;

impl Plan<'_> {
    /// `None` if it does more than follow paths.
    pub fn as_paths(&self, limits: &Limits) -> Result<Option<Vec<Conjunction>>> {
        Ok(match *self {
            Self::Reachability(ref walk) => words_of(&walk.trimmed(), limits)?.map(Conjunction::of_path),
            Self::Conjunctive { automata, cache, variables } => {
                Some(rules_with_variables(automata, cache, variables, limits)?.rules)
            }
            Self::HiddenChoices(ref plan) => match plan.as_walk() {
                Some(walk) => words_of(&walk, limits)?.map(Conjunction::of_path),
                None => None,
            },
        })
    }
}

impl HiddenChoices<'_> {
    /// If only views that never make a pair certain hide a choice, the others give all the answers by a walk.
    fn as_walk(&self) -> Option<Walk> {
        let unused =
            unused_views(self.cache).ok().filter(|_| self.wanted != Wanted::Datalog(1) && !self.effects.is_horn())?;
        let is_plain = |view: usize| self.effects.choices[view].len() == 1;
        (0..self.effects.views())
            .all(|view| is_plain(view) || unused.contains(view))
            .then(|| horn_walk(self.effects).trimmed())
    }
}

/// Words with the answers of the walk. A path cannot stay where it is, nor pass over a tuple from a node to
/// itself, so the walk must only cross, and must gain nothing from the tuples that it skips.
fn words_of(walk: &Walk, limits: &Limits) -> Result<Option<Nfa>> {
    if walk.edges().any(|edge| edge.1.kind != MoveKind::Cross) {
        return Ok(None);
    }
    let words = walk.relabelled(|taken| taken.step);
    let skipped = walk.edges().filter(|edge| edge.1.skips_loops).map(|(from, _, to)| (from, to));
    let skipped = Relation::from_pairs(walk.states(), skipped);
    if skipped.is_empty() {
        return Ok(Some(words));
    }
    let edges = words.edges().flat_map(|(from, step, to)| {
        skipped.reach(&Bits::single(to)).iter().map(|to| (from, step, to)).collect::<Vec<_>>()
    });
    let on_loops = Nfa::new(words.states(), skipped.reach(&words.initial), words.accepting.clone(), edges);
    Ok(missed_word(&on_loops, &words, limits)?.is_none().then_some(words))
}
