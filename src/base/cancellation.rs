//! Stops work from another thread.
//!
//! A cancelled search unwinds, as in salsa, and does not return an error. An error could be taken for a budget that ran
//! out, or be kept in a cache, and so change what a later call prints.

use super::Error;
use crate::base::Result;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::OnceCell;
use std::io;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

thread_local! {
    /// Set on the threads of a cancellation's own pool, which run nothing but its work.
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// What a cancelled thread unwinds with.
struct Unwinding;

/// Lets any thread stop the calls that [`run`](Self::run) makes. Its clones are the same cancellation.
///
/// ```
/// let problem = rpqc::Spec::parse("hops.rpq", "view hop = a; query Q = a+")?.problem(None)?;
/// let cancellation = rpqc::Cancellation::new();
/// assert!(cancellation.run(|| problem.analyze(2)).is_ok());
///
/// std::thread::scope(|scope| _ = scope.spawn(|| cancellation.cancel()));
/// assert!(matches!(cancellation.run(|| problem.analyze(2)), Err(rpqc::Error::Cancelled)));
/// # Ok::<(), rpqc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation {
    flag: Arc<AtomicBool>,
    pool: Arc<OnceLock<Result<ThreadPool>>>,
    threads: Option<NonZeroUsize>,
}

impl Cancellation {
    /// One that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// One that does its work on so many threads.
    pub fn with_threads(threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..Self::default() }
    }

    /// Stops what is running, and all that would run later.
    pub fn cancel(&self) {
        self.flag.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.flag.load(Relaxed)
    }

    /// Does the work on threads of this cancellation's own, by default as many as rayon's current pool has. Every call to rpqc in
    /// it can be cancelled: reading, compiling, analysing, running, and going through the answers. Problems stay as
    /// good as before. [`Extensions`](crate::Extensions) that were being read have some of the tuples.
    ///
    /// In a build with `panic = "abort"`, work that has begun is not stopped.
    ///
    /// # Errors
    /// [`Error::Cancelled`], the work's own error, or [`Error::Io`] if no thread can be started.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        if self.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let pool = self.pool.get_or_init(|| self.start_threads()).as_ref().map_err(Clone::clone)?;
        match panic::catch_unwind(AssertUnwindSafe(|| pool.install(work))) {
            Ok(outcome) => outcome,
            Err(payload) if payload.is::<Unwinding>() => Err(Error::Cancelled),
            Err(payload) => panic::resume_unwind(payload),
        }
    }

    fn start_threads(&self) -> Result<ThreadPool> {
        let threads = self.threads.map_or_else(rayon::current_num_threads, NonZeroUsize::get);
        let (flag, builder) = (Arc::clone(&self.flag), ThreadPoolBuilder::new().num_threads(threads));
        let pool = builder.start_handler(move |_| FLAG.with(|own| _ = own.set(Arc::clone(&flag)))).build();
        pool.map_err(|cause| Error::io("starting a thread", io::Error::other(cause)))
    }
}

/// Unwinds if this thread's work has been cancelled. Every loop that can take long passes one.
#[inline]
pub(crate) fn checkpoint() {
    if cfg!(panic = "unwind") && FLAG.with(|own| own.get().is_some_and(|flag| flag.load(Relaxed))) {
        panic::resume_unwind(Box::new(Unwinding));
    }
}
