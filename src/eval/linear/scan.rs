//! What one node reaches, by reading through the tuples until nothing changes.
//!
//! Indexing the tuples costs as much as a few dozen such readings, and most graphs are shallow enough to need fewer.

use crate::base::bits::ones;
use crate::eval::Tuples;
use crate::rewrite::walk::{Gait, Move, Walk};
use itertools::Itertools;
use rayon::prelude::*;
use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// After reading the tuples this many times over, an index is the better way.
const MOST_READINGS: usize = 24;
/// Each state has a bit for every node.
const MOST_STATES: usize = 64;
/// The tuples that one thread reads at a time.
const SHARE: usize = 1 << 16;

/// The nodes that have been reached in one state.
#[derive(Clone, Copy)]
struct Reached<'a>(&'a [AtomicU64]);

impl Reached<'_> {
    #[inline(always)]
    fn contains(self, node: u32) -> bool {
        self.0[node as usize / 64].load(Relaxed) >> (node % 64) & 1 == 1
    }

    #[inline(always)]
    fn insert(self, node: u32) {
        self.0[node as usize / 64].fetch_or(1 << (node % 64), Relaxed);
    }

    fn nodes(self) -> impl Iterator<Item = u32> {
        let words = self.0.iter().zip((0..).step_by(64));
        words.flat_map(|(word, first)| ones(word.load(Relaxed)).map(move |bit| first + bit as u32))
    }
}

/// The nodes at which a walk from `origin` accepts, perhaps repeated; or `None` if the graph is too deep for this.
pub(super) fn reached(walk: &Walk, tuples: Tuples, origin: u32) -> Option<Vec<u32>> {
    if walk.states() > MOST_STATES {
        return None;
    }
    let pairs_of = |taken: Move| &tuples.views[taken.step.index()][..];
    let mut budget = MOST_READINGS * walk.letters().into_iter().map(|taken| pairs_of(taken).len()).sum::<usize>();
    let words = tuples.nodes.div_ceil(64);
    let bits = std::iter::repeat_with(AtomicU64::default).take(walk.states() * words).collect_vec();
    let seen = bits.chunks(words).map(Reached).collect_vec();
    walk.initial.iter().for_each(|state| seen[state].insert(origin));
    // For each move of each state, the tuples that may yet lead somewhere new.
    let all_of = |state| walk.moves(state).iter().map(|&(taken, _)| Cow::from(pairs_of(taken))).collect_vec();
    let mut live = (0..walk.states()).map(all_of).collect_vec();
    let mut changed = walk.initial.clone();
    while let Some(from) = changed.first() {
        changed.remove(from);
        for (&(taken, to), pairs) in walk.moves(from).iter().zip(&mut live[from]) {
            budget = budget.checked_sub(pairs.len())?;
            let states = [seen[from], seen[to]];
            // The usual moves get loops of their own, which have no test but that of the bits.
            let has_news = match (taken.gait, taken.skips_loops, taken.step.orient(0, 1)) {
                (Gait::Cross, false, (0, 1)) => read(pairs, states, Some),
                (Gait::Cross, false, _) => read(pairs, states, |(tail, head)| Some((head, tail))),
                _ => read(pairs, states, |tuple| taken.ends(tuple)),
            };
            if has_news {
                changed.insert(to);
            }
        }
    }
    let mut accepted = Vec::new();
    walk.accepting.iter().flat_map(|state| seen[state].nodes()).for_each(|node| accepted.push(node));
    Some(accepted)
}

/// Makes a move with every tuple that allows it, and returns whether that reached anything new. If most tuples did
/// allow it, those that have nothing more to give are dropped.
fn read(
    pairs: &mut Cow<[(u32, u32)]>,
    [from, to]: [Reached; 2],
    ends: impl Fn((u32, u32)) -> Option<(u32, u32)> + Sync + Copy,
) -> bool {
    let read_share = move |share: &[(u32, u32)]| {
        let (mut used, mut has_news) = (0, false);
        for (_, there) in share.iter().filter_map(|&tuple| ends(tuple)).filter(|ends| from.contains(ends.0)) {
            used += 1;
            if !to.contains(there) {
                to.insert(there);
                has_news = true;
            }
        }
        (used, has_news)
    };
    let shares = pairs.par_chunks(SHARE).map(&read_share);
    let (used, has_news) = shares.reduce(|| (0, false), |one, other| (one.0 + other.0, one.1 | other.1));
    if 2 * used > pairs.len() {
        let is_live = |&tuple: &(u32, u32)| ends(tuple).is_some_and(|(_, there)| !to.contains(there));
        *pairs = pairs
            .par_chunks(SHARE)
            .flat_map_iter(|share| share.iter().copied().filter(is_live))
            .collect::<Vec<_>>()
            .into();
    }
    has_news
}
