//! What one node reaches, by reading through the tuples until nothing changes.
//!
//! Indexing the tuples costs as much as a few dozen such readings, and most graphs are shallow enough to need fewer.

use crate::base::bits::ones;
use crate::eval::Tuples;
use crate::rewrite::walk::{Move, Walk};
use itertools::Itertools;

/// After reading the tuples this many times over, an index is the better way.
const MOST_READINGS: usize = 24;
/// Each state has a bit for every node.
const MOST_STATES: usize = 64;

/// The nodes at which a walk from `origin` accepts, perhaps repeated; or `None` if the graph is too deep for this.
pub(super) fn reached(walk: &Walk, tuples: Tuples, origin: u32) -> Option<Vec<u32>> {
    if walk.states() > MOST_STATES {
        return None;
    }
    let words = tuples.nodes.div_ceil(64);
    let pairs_of = |taken: Move| &tuples.views[taken.step.index()];
    let mut budget = MOST_READINGS * walk.letters().into_iter().map(|taken| pairs_of(taken).len()).sum::<usize>();
    let mut seen = vec![0_u64; walk.states() * words];
    walk.initial.iter().for_each(|state| seen[state * words + origin as usize / 64] |= 1 << (origin % 64));
    let mut changed = walk.initial.clone();
    while let Some(from) = changed.first() {
        changed.remove(from);
        for &(taken, to) in walk.moves(from) {
            budget = budget.checked_sub(pairs_of(taken).len())?;
            let place = |state: usize, node: u32| (state * words + node as usize / 64, node % 64);
            for (here, there) in pairs_of(taken).iter().filter_map(|&tuple| taken.ends(tuple)) {
                let ((here, here_bit), (there, there_bit)) = (place(from, here), place(to, there));
                // One test, which is nearly always false in the first readings and in the last.
                if seen[here] >> here_bit & !seen[there] >> there_bit & 1 == 1 {
                    seen[there] |= 1 << there_bit;
                    changed.insert(to);
                }
            }
        }
    }
    let accepted = walk.accepting.iter().flat_map(|state| seen[state * words..][..words].iter().zip((0..).step_by(64)));
    Some(accepted.flat_map(|(&word, first)| ones(word).map(move |bit| first + bit as u32)).collect_vec())
}
