//! The verdicts of `analyze` and `check`, tied to what the methods do.

mod oracles;
