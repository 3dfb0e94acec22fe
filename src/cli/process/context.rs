//! A command's limits, output and threads.

use super::output::Output;
use super::watchdog::Watchdog;
use super::{Failure, Outcome, progress};
use rpqc::Limits;
use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// What messages call `-`.
pub const STDIN: &str = "standard input";
/// More threads than any machine has cores would only cost memory, and the output does not depend on their number.
const MOST_THREADS: usize = 1024;

/// What a command runs in.
pub struct Context {
    limits: Limits,
    output: Option<PathBuf>,
    watchdog: Watchdog,
    stdin_taken: AtomicBool,
}

impl Context {
    /// Starts the watchdog and the threads.
    pub fn start(
        limits: Limits,
        output: Option<PathBuf>,
        timeout: Option<Duration>,
        jobs: Option<NonZeroUsize>,
    ) -> Outcome<Self> {
        let no_threads = |cause: &dyn Display| Failure::Limit(format!("cannot start a thread: {cause}; try -j 1"));
        let watchdog = Watchdog::start(timeout, limits.clone()).map_err(|cause| no_threads(&cause))?;
        // With this thread in the pool, parallel work starts without waking another, and -j 1 starts none.
        let threads = jobs.map_or(0, |jobs| jobs.get().min(MOST_THREADS));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().map_err(|cause| no_threads(&cause))?;
        let output = output.filter(|path| path != Path::new("-"));
        Ok(Self { limits, output, watchdog, stdin_taken: AtomicBool::new(false) })
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// What -o names, for a command that writes a folder.
    pub fn output_path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// When --timeout runs out.
    pub fn deadline(&self) -> Option<Instant> {
        self.watchdog.deadline
    }

    /// For work that stops by itself at the deadline: the watchdog waits so much longer.
    pub fn allow_grace(&self, grace: Duration) {
        self.watchdog.allow(grace);
    }

    /// Writes the command's whole output, so call this or `print` once. The writer has no buffer.
    ///
    /// If the writer fails, that failure is returned, whatever `produce` makes of it.
    pub fn write<T, E: Into<Failure>>(
        &self,
        produce: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, E>,
    ) -> Outcome<T> {
        let mut output = Output::open(self.output_path())?;
        let produced = produce(&mut output).map_err(Into::into);
        output.close(produced)
    }

    /// Writes the command's whole output from a text. A closed pipe does not change the command's status.
    pub fn print(&self, text: impl Display) -> Outcome<()> {
        match self.write(|out| out.write_all(text.to_string().as_bytes())) {
            Err(Failure::ClosedPipe) => Ok(()),
            written => written,
        }
    }

    /// Does the work and, if it takes long, shows on a terminal what is going on.
    pub fn working<T>(&self, what: &str, work: impl FnOnce() -> T) -> T {
        let _shown = progress::Stage::begin(what);
        work()
    }

    /// Changes what `working` shows. Any thread may call this; the text is formatted only for a terminal.
    pub fn progress(&self, what: impl Display) {
        progress::reword(what);
    }

    /// Standard input, if the path is `-`. Only one argument can have it.
    pub fn stdin_for(&self, path: &Path) -> Outcome<Option<io::Stdin>> {
        if path != Path::new("-") {
            return Ok(None);
        }
        if self.stdin_taken.swap(true, Ordering::Relaxed) {
            return Err(Failure::bad_input("`-` is given twice, and standard input can be read only once"));
        }
        Ok(Some(io::stdin()))
    }
}
