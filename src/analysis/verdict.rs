//! Verdicts, and the witnesses that let a user see a "no" for themselves.

use crate::base::{Error, Limit, Limits, Meter, OrderedSet, Result};
use crate::template::Problem;

/// The outcome of a test. It is never a guess.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The property is proved.
    Yes,
    /// The property is refuted. The witness is missing only where a theorem refutes it and no small one was found.
    No(Option<Witness>),
    /// The test went past a limit, which the error names.
    Undecided(Error),
}

impl Verdict {
    /// Whether the property holds, if that is decided.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Yes => Some(true),
            Self::No(_) => Some(false),
            Self::Undecided(_) => None,
        }
    }

    /// What shows that the property does not hold.
    pub fn witness(&self) -> Option<&Witness> {
        if let Self::No(witness) = self { witness.as_ref() } else { None }
    }
}

/// What refutes a property. Paths are single words in spec syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// A path of labels. On the database that is just this path, its two ends are an answer that is missed.
    Path(String),
    /// A path over the views that the rewriting has.
    ViewPath(String),
    /// A path of the rewriting that may stand for a path which the query does not match.
    #[non_exhaustive]
    Expansion {
        /// The path over the views.
        views: String,
        /// The path of labels.
        labels: String,
    },
    /// Tuples of the views, on which the pair is a certain answer that is missed.
    Extensions(Example),
    /// Edges of a database, on which the pair is an answer that is missed.
    Database(Example),
}

/// A small graph, and a pair of its nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// Rows of source, view or label, and target.
    pub rows: Vec<[String; 3]>,
    /// The source and the target of the pair.
    pub pair: [String; 2],
}

impl Example {
    /// Calls the pair's nodes `x` and `y`, and the others `z1`, `z2`, … as they come.
    pub(super) fn new(edges: &[(u32, String, u32)], [source, target]: [u32; 2]) -> Self {
        let mut others = OrderedSet::default();
        let mut name = |node: u32| match node {
            _ if node == source => "x".to_owned(),
            _ if node == target => "y".to_owned(),
            _ => format!("z{}", others.insert_full(node).0 + 1),
        };
        let rows = edges.iter().map(|(tail, label, head)| [name(*tail), label.clone(), name(*head)]).collect();
        Self { rows, pair: [name(source), name(target)] }
    }
}

impl Problem {
    /// Runs a search for a witness. Finding none must prove the property.
    pub(super) fn verdict(&self, search: impl FnOnce(&Limits) -> Result<Option<Witness>>) -> Verdict {
        match self.within_budget(search) {
            Ok(None) => Verdict::Yes,
            Ok(witness) => Verdict::No(witness),
            Err(error) => Verdict::Undecided(error),
        }
    }

    /// Runs a test whose searches get the budget for their steps, so that it is the budget that a user must raise.
    pub(super) fn within_budget<T>(&self, test: impl FnOnce(&Limits) -> Result<T>) -> Result<T> {
        test(&self.limits().for_a_test()).map_err(|error| self.blaming_the_budget(error))
    }

    pub(super) fn blaming_the_budget(&self, error: Error) -> Error {
        match error {
            Error::Limit { limit: Limit::Steps, value, what, pairs } if value == self.limits().get(Limit::Budget) => {
                Error::Limit { limit: Limit::Budget, value, what, pairs }
            }
            other => other,
        }
    }

    pub(super) fn budget(&self, what: &'static str) -> Meter<'static> {
        self.limits().meter(Limit::Budget, what)
    }
}
