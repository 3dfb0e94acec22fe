//! Several walks as one automaton.

use crate::automata::Nfa;
use crate::automata::walk::{Move, Walk};
use crate::base::Bits;
use itertools::Either::{self, Left, Right};

/// The states of all the walks, with those that have the same future merged, and for each walk those that it begins in.
pub(super) fn joined(walks: &[Walk]) -> (Walk, Vec<Bits>) {
    // State 0 leads to the initial states of each walk, by a letter that is that walk's number.
    let (mut edges, mut accepting, mut states) = (Vec::<(usize, Either<usize, Move>, usize)>::new(), Bits::new(), 1);
    for (number, walk) in walks.iter().enumerate() {
        edges.extend(walk.initial.iter().map(|state| (0, Left(number), states + state)));
        edges.extend(walk.edges().map(|(from, taken, to)| (states + from, Right(taken), states + to)));
        walk.accepting.iter().for_each(|state| _ = accepting.insert(states + state));
        states += walk.states();
    }
    let merged = Nfa::new(states, Bits::single(0), accepting, edges).merge_bisimilar();
    let initial = (0..walks.len()).map(|number| merged.step(&merged.initial, Left(number))).collect();
    let moves = merged.edges().filter_map(|(from, letter, to)| Some((from, letter.right()?, to)));
    (Walk::new(merged.states(), Bits::new(), merged.accepting.clone(), moves), initial)
}
