//! The program of any method as a union of conjunctive path queries, where it is one.

use super::conjunctive::union::Conjunction;
use crate::automata::Nfa;
use crate::automata::folding::missed_word;
use crate::base::{Bits, Relation, Result};
use crate::rewrite::plan::Plan;
use crate::rewrite::walk::{Gait, Walk};
use crate::rewrite::{Method, Options};
use crate::template::Problem;

/// Rules with the answers of a program.
pub(crate) struct PathProgram {
    /// The lines of the opening comment.
    pub header: Vec<String>,
    pub rules: Vec<Conjunction>,
}

impl Problem {
    /// `None` if the program does more than follow paths.
    pub(crate) fn as_paths(&self, options: &Options) -> Result<Option<PathProgram>> {
        options.check()?;
        let rules = match options.method {
            Method::Certain => None,
            Method::Regular => Some(Conjunction::of_path(self.regular_automaton(self.limits())?)),
            Method::Conjunctive => Some(self.rules_with_variables(options.variables, self.limits())?.rules),
            // The plan of a spec that hides a choice is never a walk, and may be costly to find.
            Method::Datalog | Method::Quick | Method::Cases if !self.effects()?.is_horn() => None,
            _ => match self.plan(options)? {
                Plan::Linear(walk) => self.words_of(&walk.trimmed())?.map(Conjunction::of_path),
                _ => None,
            },
        };
        Ok(rules.map(|rules| PathProgram { header: self.header(options, self.is_proved_perfect(options)), rules }))
    }

    /// Words with the answers of the walk. A path cannot stay where it is, nor pass over a tuple from a node to
    /// itself, so the walk must only cross, and must gain nothing from the tuples that it skips.
    fn words_of(&self, walk: &Walk) -> Result<Option<Nfa>> {
        if walk.edges().any(|edge| edge.1.gait != Gait::Cross) {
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
        Ok(missed_word(&on_loops, &words, self.limits())?.is_none().then_some(words))
    }
}
