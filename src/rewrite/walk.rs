//! Linear programs, as automata that walk over the tuples.

use crate::automata::{Letter, Nfa};
use crate::base::Bits;
use crate::template::Effect;

/// How a move uses a tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Gait {
    /// Goes to the tuple's other end.
    Cross,
    /// Needs a tuple that the step could cross, and stays.
    Turn,
    /// Needs a tuple from the node to itself, and stays.
    Loop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Move {
    pub gait: Gait,
    pub step: Letter,
    /// Whether a tuple from a node to itself does not count.
    pub skips_loops: bool,
}

impl Move {
    pub fn along(step: Letter) -> Self {
        Self { gait: Gait::Cross, step, skips_loops: false }
    }

    /// The move that undoes this one.
    pub fn back(self) -> Self {
        Self { step: if self.gait == Gait::Cross { self.step.inverse() } else { self.step }, ..self }
    }
}

/// Its answers are the pairs of nodes between which it can walk from an initial to an accepting state.
pub(crate) type Walk = Nfa<Move>;

/// The moves that a tuple of `view` allows if it has this effect, as the edges of a walk.
pub(crate) fn moves_of(effect: &Effect, view: usize, nullable: &Bits) -> Vec<(usize, Move, usize)> {
    let (effect, skips_loops) = (effect.without_round_trips(), nullable.contains(view));
    let mut edges = Vec::new();
    for step in [Letter::new(view, false), Letter::new(view, true)] {
        for (gait, runs) in [(Gait::Cross, effect.across(step)), (Gait::Turn, effect.turning(step))] {
            // A run that ends as it began gains nothing from a loop, so it needs no guard against one.
            edges.extend(
                runs.pairs().map(|(from, to)| (from, Move { gait, step, skips_loops: skips_loops && from != to }, to)),
            );
        }
    }
    edges
}
