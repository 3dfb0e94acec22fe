//! A thread that ends the process when it has had its time or its memory, and keeps the progress line moving.

use super::outcome::LIMIT_REACHED;
use super::{output, progress, report};
use rpqc::{Limit, Limits};
use std::fmt::Display;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{io, process, thread};

const PERIOD: Duration = Duration::from_millis(25);
const STACK_BYTES: usize = 256 << 10;

pub(super) struct Watchdog {
    pub deadline: Option<Instant>,
    grace: Arc<OnceLock<Duration>>,
}

impl Watchdog {
    pub fn start(timeout: Option<Duration>, limits: Limits) -> io::Result<Self> {
        let started = Instant::now();
        let grace = Arc::<OnceLock<Duration>>::default();
        let granted = Arc::clone(&grace);
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            loop {
                thread::sleep(PERIOD);
                let grace = granted.get().copied().unwrap_or_default();
                if let Some(timeout) = timeout.filter(|timeout| started.elapsed() >= timeout.saturating_add(grace)) {
                    let seconds = timeout.as_secs_f64();
                    abort(format_args!(
                        "the run went past the time limit of {seconds} s; raise it with --timeout SECONDS"
                    ));
                }
                let resident = memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem);
                limits.check(Limit::Memory, resident, "the memory in use").unwrap_or_else(abort);
                progress::tick();
            }
        })?;
        Ok(Self { deadline: timeout.and_then(|timeout| started.checked_add(timeout)), grace })
    }

    /// Lets the process live so much longer than the deadline.
    pub fn allow(&self, grace: Duration) {
        self.grace.get_or_init(|| grace);
    }
}

fn abort(message: impl Display) {
    if let Some(_no_output) = output::abandon() {
        progress::end();
        report::error(message);
        process::exit(LIMIT_REACHED.into());
    }
}
