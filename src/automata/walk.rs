//! Linear programs, as automata that walk over the tuples.

use crate::automata::{Letter, Nfa};

/// How a move uses a tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum MoveKind {
    /// Goes to the tuple's other end.
    Cross,
    /// Needs a tuple that the step could cross, and stays.
    Turn,
    /// Needs a tuple from the node to itself, and stays.
    Loop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Move {
    pub kind: MoveKind,
    pub step: Letter,
    /// Whether a tuple from a node to itself does not count.
    pub skips_loops: bool,
}

impl Move {
    pub fn along(step: Letter) -> Self {
        Self { kind: MoveKind::Cross, step, skips_loops: false }
    }

    /// Where the move begins and ends if it is made with this tuple, unless it cannot be.
    #[inline(always)]
    pub fn ends(self, (tail, head): (u32, u32)) -> Option<(u32, u32)> {
        let (from, to) = self.step.orient(tail, head);
        let applies = if from == to { !self.skips_loops } else { self.kind != MoveKind::Loop };
        applies.then_some((from, if self.kind == MoveKind::Cross { to } else { from }))
    }

    /// The move that undoes this one.
    pub fn back(self) -> Self {
        Self { step: if self.kind == MoveKind::Cross { self.step.inverse() } else { self.step }, ..self }
    }
}

/// Its answers are the pairs of nodes between which it can walk from an initial to an accepting state.
pub(crate) type Walk = Nfa<Move>;
