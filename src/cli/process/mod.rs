//! What a command runs in: its output, its messages, its threads, and the watch on time, memory and signals.

mod context;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub mod huge_pages;
#[cfg(unix)]
mod last_resort;
mod outcome;
mod output;
mod progress;
mod report;
mod watchdog;

pub use context::{Context, STDIN};
#[cfg(unix)]
pub use last_resort::Allocator;
pub use outcome::{Failure, Outcome, Status, exit_code};
pub use report::{be_quiet, doubt, is_quiet, note, warning};
