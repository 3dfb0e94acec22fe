//! The clock and the progress of a long search.

use crate::base::checkpoint;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

/// How to follow and to cut short a run whose tuples hide choices. Start from the default, and set what differs.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Watch<'a> {
    /// When to stop and return what is proved so far.
    pub deadline: Option<Instant>,
    /// Called from any thread as the work goes on.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

/// How far one stage of a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// A few words on what the stage does.
    pub stage: &'static str,
    /// The nodes or pairs that it has dealt with.
    pub done: u64,
    /// Those that it has in all.
    pub total: u64,
}

impl std::fmt::Debug for Watch<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Watch").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}

impl Watch<'_> {
    /// Every stage asks this often, so it is also where a cancelled one stops.
    pub(super) fn is_late(&self) -> bool {
        checkpoint();
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Reports that a stage begins, and returns a function that reports that so many more of `total` are done.
    pub(super) fn stage(&self, stage: &'static str, total: usize) -> impl Fn(usize) + Sync {
        let done = AtomicUsize::new(0);
        let report = move |more| {
            let done = done.fetch_add(more, Relaxed) + more;
            self.progress.iter().for_each(|report| report(Progress { stage, done: done as u64, total: total as u64 }));
        };
        report(0);
        report
    }
}
