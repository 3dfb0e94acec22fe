//! The verdicts of `analyze` and `check`, tied to what the methods do.

mod advice;
mod check;
mod commands;
mod complexity;
mod oracles;
mod replay;
mod verdicts;
