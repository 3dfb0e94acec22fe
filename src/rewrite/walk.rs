//! Linear programs, as automata that walk over the tuples.

use crate::automata::{Letter, Nfa};
use crate::base::Bits;
use crate::template::{Effect, Effects};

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

    /// Where the move begins and ends if it is made with this tuple, unless it cannot be.
    #[inline(always)]
    pub fn ends(self, (tail, head): (u32, u32)) -> Option<(u32, u32)> {
        let (from, to) = self.step.orient(tail, head);
        let applies = if from == to { !self.skips_loops } else { self.gait != Gait::Loop };
        applies.then_some((from, if self.gait == Gait::Cross { to } else { from }))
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
            edges.extend(runs.pairs().map(|(from, to)| (from, Move { gait, step, skips_loops }, to)));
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
    let on_loop = |step: Letter| Move { gait: Gait::Loop, step: Letter::forward(step.index()), skips_loops: false };
    let edges =
        walk.edges().filter(|edge| !edge.1.skips_loops).map(|(from, taken, to)| (from, on_loop(taken.step), to));
    Nfa::new(walk.states(), walk.initial.clone(), walk.accepting.clone(), edges)
}
