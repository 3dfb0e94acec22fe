//! The groups of flags that several commands take.

mod answers;
mod data;
mod ends;
mod format;
mod global;
mod method;
mod program;
mod queries;
mod spec;

pub use answers::{AnswerArgs, TableArgs};
pub use data::DataArgs;
pub use ends::{EndArgs, node_named};
pub use format::{ReportFormat, VerdictFormat};
pub use global::GlobalArgs;
pub use method::MethodArgs;
pub use program::ProgramArgs;
pub use queries::{QueriesArgs, Subject};
pub use spec::SpecArgs;
