//! How far each thing may grow. Limits count sizes and steps, never time, so they strike alike on every machine.

use super::{Error, Result, checkpoint};

const STEPS_BETWEEN_CHECKPOINTS: u64 = 1 << 16;

/// Something that can grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The bytes of a spec.
    SpecSize,
    /// The depth of parentheses.
    Nesting,
    /// A count in `{n,m}`.
    Repeat,
    /// The steps and operators of one path, with every `let` and `{n,m}` written out.
    Expansion,
    /// The states of one automaton.
    States,
    /// The effects that the search for one view's minimal effects may find.
    Effects,
    /// The elements of the template, before it is reduced.
    Template,
    /// The atoms in all the rules of a program.
    Rules,
    /// The view names in a printed rewriting.
    PathLength,
    /// The steps of one search whose result is needed.
    Steps,
    /// The steps of one test whose result may stay undecided.
    Budget,
    /// The bits in the table of one game with three or more pebbles.
    Game,
    /// The bytes of one line of a table.
    LineLength,
    /// The bytes of one compressed file once it is unpacked.
    Decompressed,
    /// The bytes of memory of the whole process. The `rpqc` command watches this; the library does not.
    Memory,
    /// The clauses that reasoning by cases needs from one end.
    Clauses,
}

/// Each limit with its name, default and unit, in the order of declaration.
const TABLE: [(Limit, &str, u64, &str); 16] = [
    (Limit::SpecSize, "spec-size", 16 << 20, "bytes"),
    (Limit::Nesting, "nesting", 10_000, "levels"),
    (Limit::Repeat, "repeat", 10_000, "repetitions"),
    (Limit::Expansion, "expansion", 1_000_000, "steps and operators"),
    (Limit::States, "states", 20_000, "states"),
    (Limit::Effects, "effects", 20_000, "effects"),
    (Limit::Template, "template", 2_048, "elements"),
    (Limit::Rules, "rules", 5_000_000, "atoms"),
    (Limit::PathLength, "path-length", 100_000, "view names"),
    (Limit::Steps, "steps", 200_000_000, "steps"),
    (Limit::Budget, "budget", 30_000_000, "steps"),
    (Limit::Game, "game", 2_000_000_000, "bits"),
    (Limit::LineLength, "line-length", 16 << 20, "bytes"),
    (Limit::Decompressed, "decompressed", 2 << 30, "bytes"),
    (Limit::Memory, "memory", 16 << 30, "bytes"),
    (Limit::Clauses, "clauses", 2_048, "clauses"),
];

impl Limit {
    /// Every limit.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// Its name in messages and in the manual.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub(crate) fn unit(self) -> &'static str {
        TABLE[self as usize].3
    }
}

/// A value for each [`Limit`]. The defaults lie well above real use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits([u64; TABLE.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(TABLE.map(|row| row.2))
    }
}

impl Limits {
    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// These limits with one of them changed.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value;
        self
    }

    /// Refuses a `size` past the limit, saying that `what` grew.
    ///
    /// # Errors
    /// [`Error::Limit`] if the size is greater than the limit.
    pub fn check(&self, limit: Limit, size: usize, what: &str) -> Result<()> {
        self.meter(limit, what).spend(size)
    }

    pub(crate) fn meter<'a>(&self, limit: Limit, what: &'a str) -> Meter<'a> {
        checkpoint();
        Meter { limit, value: self.get(limit), spent: 0, what }
    }

    /// The limits for an optional test, whose searches get the budget and no more.
    pub(crate) fn for_a_test(&self) -> Self {
        self.clone().with(Limit::Steps, self.get(Limit::Budget))
    }

    /// Runs an optional test, so that it is the budget that a user must raise.
    pub(crate) fn within_budget<T>(&self, test: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        test(&self.for_a_test()).map_err(|error| self.blaming_the_budget(error))
    }

    pub(crate) fn blaming_the_budget(&self, mut error: Error) -> Error {
        if let Error::Limit { limit: limit @ Limit::Steps, value, .. } = &mut error
            && *value == self.get(Limit::Budget)
        {
            *limit = Limit::Budget;
        }
        error
    }

    pub(crate) fn budget(&self, what: &'static str) -> Meter<'static> {
        self.meter(Limit::Budget, what)
    }
}

/// Changes each of these limits.
impl Extend<(Limit, u64)> for Limits {
    fn extend<I: IntoIterator<Item = (Limit, u64)>>(&mut self, changes: I) {
        changes.into_iter().for_each(|(limit, value)| self.0[limit as usize] = value);
    }
}

/// The defaults, with these changed.
impl FromIterator<(Limit, u64)> for Limits {
    fn from_iter<I: IntoIterator<Item = (Limit, u64)>>(changes: I) -> Self {
        let mut limits = Self::default();
        limits.extend(changes);
        limits
    }
}

/// Counts up to a limit.
pub(crate) struct Meter<'a> {
    limit: Limit,
    value: u64,
    spent: u64,
    what: &'a str,
}

impl Meter<'_> {
    #[inline]
    pub fn spend(&mut self, amount: usize) -> Result<()> {
        let before = self.spent;
        self.spent = before.saturating_add(amount as u64);
        if before ^ self.spent >= STEPS_BETWEEN_CHECKPOINTS {
            checkpoint();
        }
        if self.spent > self.value { Err(self.refusal()) } else { Ok(()) }
    }

    pub fn left(&self) -> u64 {
        self.value.saturating_sub(self.spent)
    }

    #[cold]
    pub fn refusal(&self) -> Error {
        Error::Limit { limit: self.limit, value: self.value, what: self.what.to_owned(), pairs: None }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_table_follows_the_enum() {
        assert!(super::TABLE.iter().enumerate().all(|(index, row)| row.0 as usize == index));
    }
}
