//! Verdicts, and the witnesses that let a user see a "no" for themselves.

use crate::base::{Error, Limits, OrderedSet, Result};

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
    /// Runs a search for a witness within the budget. Finding none must prove the property.
    pub(super) fn of_search(limits: &Limits, search: impl FnOnce(&Limits) -> Result<Option<Witness>>) -> Self {
        match limits.within_budget(search) {
            Ok(None) => Self::Yes,
            Ok(witness) => Self::No(witness),
            Err(error) => Self::Undecided(error),
        }
    }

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
