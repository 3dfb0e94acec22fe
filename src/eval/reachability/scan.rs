//! What one node reaches, by reading through the tuples until nothing changes.
//!
//! Indexing the tuples costs as much as a few dozen such readings, and most graphs are shallow enough to need fewer.

use crate::automata::walk::{Move, MoveKind, Walk};
use crate::base::bits::{ones, passing};
use crate::base::{AHEAD, prefetch};
use crate::eval::Tuples;
use itertools::Itertools;
use rayon::prelude::*;
use std::borrow::Cow;

/// After reading the tuples this many times over, an index is the better way.
const MOST_READINGS: usize = 24;
/// Each state has a bit for every node.
const MOST_STATES: usize = 64;
/// Fewer tuples than this are not worth another thread.
const LEAST_SHARE: usize = 1 << 16;
/// A thread sees what the others have found only in the next reading, so more shares take more readings.
const MOST_SHARES: usize = 4;

type Edge = (u32, u32);

/// The nodes at which a walk from `origin` accepts, perhaps repeated; or `None` if the graph is too deep for this.
pub(super) fn reached(walk: &Walk, tuples: Tuples, origin: u32) -> Option<Vec<u32>> {
    if walk.states() > MOST_STATES {
        return None;
    }
    let (words, pairs_of) = (tuples.nodes.div_ceil(64), |taken: Move| &tuples.views[taken.step.index()][..]);
    let cost = |pairs: &[Edge]| pairs.len() + words;
    let mut budget = MOST_READINGS * walk.letters().into_iter().map(|taken| cost(pairs_of(taken))).sum::<usize>();
    let mut seen = vec![vec![0_u64; words]; walk.states()];
    walk.initial.iter().for_each(|state| seen[state][origin as usize / 64] |= 1 << (origin % 64));
    // For each move of each state, the tuples that may yet lead somewhere new.
    let all_of = |state| walk.moves(state).iter().map(|&(taken, _)| Cow::from(pairs_of(taken))).collect_vec();
    let mut live = (0..walk.states()).map(all_of).collect_vec();
    let mut changed = walk.initial.clone();
    while let Some(from) = changed.first() {
        changed.remove(from);
        for (&(taken, to), pairs) in walk.moves(from).iter().zip(&mut live[from]) {
            budget = budget.checked_sub(cost(pairs))?;
            // The usual moves get loops of their own, which have no test but that of the bits.
            let has_news = match (taken.kind, taken.skips_loops, taken.step.is_backward()) {
                (MoveKind::Cross, false, false) => read(pairs, &mut seen, [from, to], Some),
                (MoveKind::Cross, false, true) => read(pairs, &mut seen, [from, to], |(tail, head)| Some((head, tail))),
                _ => read(pairs, &mut seen, [from, to], |tuple| taken.ends(tuple)),
            };
            if has_news {
                changed.insert(to);
            }
        }
    }
    let mut accepted = Vec::new();
    for (&word, first) in walk.accepting.iter().flat_map(|state| seen[state].iter().zip((0..).step_by(64))) {
        accepted.extend(ones(word).map(|bit| first + bit as u32));
    }
    Some(accepted)
}

/// Makes a move with every tuple that allows it, and returns whether that reached anything new. If most tuples did
/// allow it, those that have nothing more to give are dropped.
fn read(
    pairs: &mut Cow<[Edge]>,
    seen: &mut [Vec<u64>],
    [from, to]: [usize; 2],
    ends: impl Fn(Edge) -> Option<Edge> + Sync + Copy,
) -> bool {
    let has = |bits: &[u64], node: u32| bits[node as usize / 64] >> (node % 64) & 1 == 1;
    // Threads that wrote to the same bits would spend their time handing cache lines to and fro.
    let read_share = |share: &[Edge]| {
        let (mut own, mut used) = (seen[to].clone(), 0);
        for tuples in runs_of(share) {
            let left = if from == to { &own[..] } else { &seen[from][..] };
            let allowing = passing(tuples, |&tuple| ends(tuple).is_some_and(|(here, _)| has(left, here)));
            for (_, there) in ones(allowing).filter_map(|position| ends(tuples[position])) {
                own[there as usize / 64] |= 1 << (there % 64);
                used += 1;
            }
        }
        (own, used)
    };
    let share = pairs.len().div_ceil(rayon::current_num_threads().min(MOST_SHARES)).max(LEAST_SHARE);
    let (found, used): (Vec<_>, Vec<usize>) = pairs.par_chunks(share).map(read_share).unzip();
    let has_news = found.iter().any(|own| *own != seen[to]);
    for own in found {
        seen[to].iter_mut().zip(own).for_each(|(word, own)| *word |= own);
    }
    if 2 * used.into_iter().sum::<usize>() > pairs.len() {
        let entered = &seen[to][..];
        let is_live = |&tuple: &Edge| ends(tuple).is_some_and(|(_, there)| !has(entered, there));
        let live_in = |share: &[Edge]| {
            let mut live = Vec::new();
            runs_of(share)
                .for_each(|tuples| live.extend(ones(passing(tuples, is_live)).map(|position| tuples[position])));
            live
        };
        *pairs = pairs.par_chunks(share).map(live_in).collect::<Vec<_>>().concat().into();
    }
    has_news
}

/// The tuples, 64 at a time. They come from memory, and the processor does not by itself read far enough ahead.
#[inline(always)]
fn runs_of(tuples: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    const PER_LINE: usize = 8;
    tuples.chunks(64).inspect(|run| (0..64 / PER_LINE).for_each(|line| prefetch(run, (AHEAD + line) * PER_LINE)))
}
