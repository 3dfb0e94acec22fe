//! How a command ends, and the exit status of each way.

use super::report;
use rpqc::Error;
use std::io;

const BAD_INPUT: u8 = 2;
pub(super) const LIMIT_REACHED: u8 = 3;

/// What a command returns.
pub type Outcome<T = Status> = Result<T, Failure>;

/// The end of a command that did its work.
#[derive(Clone, Copy)]
pub enum Status {
    Done = 0,
    /// The answer to the question is no.
    No = 1,
}

/// The end of a command that could not.
pub enum Failure {
    Error(Error),
    /// Wrong usage, or an output that cannot be written.
    BadInput(String),
    /// A limit that is not one of the library's, such as the time. The message names the flag that raises it.
    Limit(String),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn bad_input(message: impl ToString) -> Self {
        Self::BadInput(message.to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::bad_input(error)
    }
}

/// Reports a failure, and gives the status to exit with.
pub fn exit_code(outcome: Outcome) -> u8 {
    match outcome {
        Ok(status) => status as u8,
        Err(Failure::ClosedPipe) => Status::Done as u8,
        Err(Failure::Error(Error::Invalid(diagnostic))) => {
            report::diagnostic(&diagnostic);
            BAD_INPUT
        }
        Err(Failure::Error(error)) => {
            report::error(&error);
            if matches!(error, Error::Limit { .. }) { LIMIT_REACHED } else { BAD_INPUT }
        }
        Err(Failure::BadInput(message)) => {
            report::error(message);
            BAD_INPUT
        }
        Err(Failure::Limit(message)) => {
            report::error(message);
            LIMIT_REACHED
        }
    }
}
