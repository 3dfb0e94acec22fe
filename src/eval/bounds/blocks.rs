//! Cuts a stage's lanes into blocks, each as wide as pays, and hands them to the threads.

use crate::eval::Watch;
use crate::eval::lanes::{Lanes, words_for};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Mutex;

/// The words of a wide block. It is the same on every machine, so that all of them leave the same pairs open.
const WIDE: usize = 4;
/// A stage is cut into about so many shares, whatever the number of threads.
const SHARES: usize = 16;
const LANES_IN_A_SHARE: Range<usize> = Lanes::<WIDE>::COUNT..4096;
/// Vectors pay where a node that is reached at all is reached in this many lanes of a wide block.
const DENSE: usize = 6;
/// A wide block could take 32 bytes for each fact of each node. It is not tried if there are more than these.
const MOST_WIDE_FACTS: usize = 1 << 24;

/// Work that gives each of its items a lane.
pub(super) trait Stage: Sync {
    /// One thread's memory.
    type Worker<'a, const W: usize>: Send
    where
        Self: 'a;
    type Output: Send;

    fn worker<const W: usize>(&self) -> Self::Worker<'_, W>;

    /// Also returns how many lanes a node that was reached has, on average.
    fn block<'a, const W: usize>(
        &'a self,
        worker: &mut Self::Worker<'a, W>,
        items: Range<usize>,
    ) -> (Self::Output, usize);

    /// What is known of items that the deadline left no time for.
    fn skipped(&self, items: Range<usize>) -> Self::Output;
}

/// `facts` are those of all the nodes together.
pub(super) fn run<S: Stage>(stage: &S, name: &'static str, items: usize, facts: usize, watch: Watch) -> Vec<S::Output> {
    if items == 0 {
        return Vec::new();
    }
    let report = watch.stage(name, items);
    let length = (items / SHARES).next_multiple_of(LANES_IN_A_SHARE.start);
    let length = length.clamp(LANES_IN_A_SHARE.start, LANES_IN_A_SHARE.end);
    let shares: Vec<_> = (0..items).step_by(length).map(|first| first..items.min(first + length)).collect();
    let outputs = on_all_threads(&shares, <(Option<_>, Option<_>)>::default, |(narrow, wide), share| {
        let (mut rest, mut outputs, mut is_dense) = (share.clone(), Vec::new(), true);
        while !rest.is_empty() && !watch.is_late() {
            let is_wide = is_dense && facts <= MOST_WIDE_FACTS && words_for(rest.len()) > 1;
            let block = rest.start..rest.end.min(rest.start + 64 * if is_wide { WIDE } else { 1 });
            let (output, overlap) = match is_wide {
                true => stage.block::<WIDE>(wide.get_or_insert_with(|| stage.worker()), block.clone()),
                false => stage.block::<1>(narrow.get_or_insert_with(|| stage.worker()), block.clone()),
            };
            outputs.push(output);
            report(block.len());
            (rest.start, is_dense) = (block.end, overlap >= DENSE);
        }
        outputs.extend((!rest.is_empty()).then(|| stage.skipped(rest)));
        outputs
    });
    outputs.into_iter().flatten().collect()
}

/// The results, in order. A thread's memory has an entry for every node, so it is made once and not for each task.
pub(super) fn on_all_threads<T: Sync, M: Send, R: Send>(
    tasks: &[T],
    memory: impl Fn() -> M + Sync,
    work: impl Fn(&mut M, &T) -> R + Sync,
) -> Vec<R> {
    let spare = Mutex::new(Vec::new());
    let spare = || spare.lock().expect("nothing panics while it is held");
    let results = tasks.par_iter().with_max_len(1).map(|task| {
        let taken = spare().pop();
        let mut own = taken.unwrap_or_else(&memory);
        let result = work(&mut own, task);
        spare().push(own);
        result
    });
    results.collect()
}
