//! What the tests share: a way to call the command, random input, and oracles that follow the definitions.

pub mod command;
pub mod naive;
pub mod random;
pub mod shapes;
