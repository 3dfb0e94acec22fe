//! The `rpqc` command.

fn main() {}
