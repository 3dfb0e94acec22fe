//! The rewritings that are path queries: regular, possible and conjunctive.
