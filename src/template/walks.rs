//! Effects as moves over the tuples. Where no tuple hides a choice, that walk has the certain answers.

use super::{Effect, Effects};
use crate::automata::walk::{Move, MoveKind, Walk};
use crate::automata::{Letter, Nfa};
use crate::base::Bits;

/// The moves that a tuple of `view` allows if it has this effect, as the edges of a walk.
pub(crate) fn moves_of(effect: &Effect, view: usize, nullable: &Bits) -> Vec<(usize, Move, usize)> {
    let (effect, skips_loops) = (effect.without_round_trips(), nullable.contains(view));
    let mut edges = Vec::new();
    for step in [Letter::new(view, false), Letter::new(view, true)] {
        for (kind, runs) in [(MoveKind::Cross, effect.across(step)), (MoveKind::Turn, effect.turning(step))] {
            edges.extend(runs.pairs().map(|(from, to)| (from, Move { kind, step, skips_loops }, to)));
        }
    }
    edges
}

/// The walk of a Horn spec, in which each view has one effect.
pub(crate) fn horn_walk(effects: &Effects) -> Walk {
    let edges = (0..effects.views()).flat_map(|view| moves_of(&effects.sure(view), view, &effects.nullable));
    Nfa::new(effects.states, effects.initial.clone(), effects.accepting.clone(), edges)
}

/// What is left of a walk if it may use only the tuples from a node to itself.
pub(crate) fn on_loops_only(walk: &Walk) -> Walk {
    let on_loop = |step: Letter| Move { kind: MoveKind::Loop, step: Letter::forward(step.index()), skips_loops: false };
    let edges =
        walk.edges().filter(|edge| !edge.1.skips_loops).map(|(from, taken, to)| (from, on_loop(taken.step), to));
    Nfa::new(walk.states(), walk.initial.clone(), walk.accepting.clone(), edges)
}

/// Whether words over the views are proved to find every certain answer.
pub(crate) fn walks_suffice(effects: &Effects) -> bool {
    effects.is_horn()
        && horn_walk(effects).edges().all(|(_, taken, _)| taken.kind == MoveKind::Cross)
        && effects.nullable.is_empty()
}
