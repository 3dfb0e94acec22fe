//! The rewritings that are path queries: regular, possible and conjunctive.

mod conjunctive;
mod expansion;
mod possible;
mod regular;
mod spelling;
