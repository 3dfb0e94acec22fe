//! Programs and extensions to answers.
