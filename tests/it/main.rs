//! Every integration test, in one binary so that it links once.

mod analysis;
mod answers;
mod command_line;
mod data;
mod docs;
mod engines;
mod layout;
mod library;
mod paths;
mod programs;
mod rules;
mod support;
