//! Runs the library's work without the interpreter's lock, and stops it on Ctrl-C or past a limit.

use crate::errors::{bad_input, exception, raised, with_arguments};
use pyo3::prelude::*;
use rpqc::{Cancellation, Limit, Limits};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

const PERIOD: Duration = Duration::from_millis(10);

/// A process, and the threads that are asked for.
type PoolKey = (u32, Option<NonZeroUsize>);

thread_local! {
    /// The threads of the last call. Starting new ones would take longer than a small question.
    static IDLE: Cell<Option<(PoolKey, Cancellation)>> = const { Cell::new(None) };
}

/// What holds for every call on one spec.
#[derive(Clone)]
pub struct Guard {
    pub limits: Limits,
    pub timeout: Option<Duration>,
    threads: Option<NonZeroUsize>,
}

/// The limits by name, the seconds that a call may take, and its threads.
pub type Settings = (BTreeMap<String, u64>, Option<f64>, Option<usize>);

impl Guard {
    pub fn new(py: Python, (named, seconds, threads): Settings) -> PyResult<Self> {
        let limit = |(name, value): (String, u64)| {
            let all = || Limit::all().map(Limit::name).collect::<Vec<_>>().join(", ");
            let limit = Limit::all().find(|limit| limit.name() == name.replace('_', "-"));
            Ok((
                limit.ok_or_else(|| bad_input(py, format!("there is no limit {name:?}; the limits are {}", all())))?,
                value,
            ))
        };
        if seconds.is_some_and(|seconds| seconds.is_nan() || seconds <= 0.0) || threads == Some(0) {
            return Err(bad_input(py, "`timeout` and `threads` must be above 0".to_owned()));
        }
        let timeout = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Ok(Self {
            limits: named.into_iter().map(limit).collect::<PyResult<_>>()?,
            timeout,
            threads: threads.and_then(NonZeroUsize::new),
        })
    }

    pub fn run<T: Send>(&self, py: Python, work: impl FnOnce() -> rpqc::Result<T> + Send) -> PyResult<T> {
        rpqc::set_wording(with_arguments);
        // After a fork, the threads are gone, and must not be waited for.
        let key = (process::id(), self.threads);
        let idle = IDLE
            .take()
            .and_then(|(own, idle)| if own.0 == key.0 { (own == key).then_some(idle) } else { forget(idle) });
        let cancellation =
            idle.unwrap_or_else(|| self.threads.map_or_else(Cancellation::new, Cancellation::with_threads));
        let (started, memory_before, mut stopped) = (Instant::now(), resident(), None);
        let outcome = py.detach(|| {
            thread::scope(|scope| {
                let ((running, ended), cancellation) = (mpsc::channel::<()>(), &cancellation);
                let worker = scope.spawn(move || (cancellation.run(work), drop(running)).0);
                while stopped.is_none() && ended.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                    stopped = Python::attach(|py| self.check(py, started, memory_before).err());
                }
                stopped.iter().for_each(|_| cancellation.cancel());
                worker.join()
            })
        });
        stopped.map_or(Ok(()), Err)?;
        IDLE.set(Some((key, cancellation)));
        let outcome = outcome.map_err(|panic| {
            let said =
                panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
            exception(py, "InternalError", (format!("this is a fault of rpqc: {}", said.unwrap_or("a panic")),))
        })?;
        outcome.map_err(|error| raised(py, error))
    }

    /// The process may hold large frames of its own, so only what the call has added counts as its memory.
    fn check(&self, py: Python, started: Instant, memory_before: usize) -> PyResult<()> {
        py.check_signals()?;
        if let Some(timeout) = self.timeout.filter(|&timeout| started.elapsed() >= timeout) {
            let message = format!(
                "the call went past the time limit of {} s; raise it with Spec(…, timeout=SECONDS)",
                timeout.as_secs_f64()
            );
            return Err(exception(py, "LimitError", (message, "timeout")));
        }
        self.limits
            .check(Limit::Memory, resident().saturating_sub(memory_before), "the memory in use")
            .map_err(|error| raised(py, error))
    }
}

fn forget(orphan: Cancellation) -> Option<Cancellation> {
    std::mem::forget(orphan);
    None
}

fn resident() -> usize {
    memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem)
}
