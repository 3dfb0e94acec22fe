//! Why a pair is a certain answer, or a database in which it is none.
