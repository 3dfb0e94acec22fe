//! What the commands share: groups of arguments, output, messages, and the watch on time and memory.

mod context;
mod data;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod huge_pages;
#[cfg(unix)]
mod last_resort;
mod method;
mod outcome;
mod output;
mod progress;
mod report;
mod spec;
mod watchdog;
pub mod way_round;

pub use context::{Context, GlobalArgs};
pub use data::DataArgs;
pub use method::{EndArgs, MethodArgs, node_named};
pub use outcome::{Failure, Outcome, Status, exit_code};
pub use report::{ReportFormat, note, warning};
pub use spec::SpecArgs;
