//! The shape of a rule: which variables its atoms join.

use crate::base::text::shown;
use crate::base::{Error, OrderedSet, Result};
use crate::syntax::Source;
use std::str::FromStr;

const HELP: &str = "a skeleton lists the two ends of each atom, as in `x-z,x-z,z-y`; x and y are the head";

/// The atoms of a conjunctive path query without their paths, parsed from a text such as `x-z,x-z,z-y`.
///
/// The head is always `x`, `y`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skeleton {
    /// `x`, `y`, and then the others as they appear.
    pub(crate) variables: Vec<String>,
    pub(crate) atoms: Vec<(usize, usize)>,
}

impl FromStr for Skeleton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let source = Source::new("the skeleton", text);
        let (mut variables, mut atoms, mut at) = (OrderedSet::from_iter(["x", "y"]), Vec::new(), 0);
        for atom in text.split(',') {
            let is_name = |name: &str| {
                name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
            };
            let ends = atom.split_once('-').map(|(from, to)| (from.trim(), to.trim()));
            let Some((from, to)) = ends.filter(|(from, to)| is_name(from) && is_name(to)) else {
                let found = if atom.trim().is_empty() { "nothing".to_owned() } else { shown(atom.trim()) };
                let message = format!("expected two variables with `-` between them, found {found}");
                return Err(source.error(at..at + atom.len(), message, HELP));
            };
            atoms.push((variables.insert_full(from).0, variables.insert_full(to).0));
            at += atom.len() + 1;
        }
        if let Some(unused) = (0..2).find(|&end| !atoms.iter().any(|&(from, to)| from == end || to == end)) {
            return Err(source.error(0..text.len(), format!("no atom has the variable `{}`", variables[unused]), HELP));
        }
        Ok(Self { variables: variables.into_iter().map(str::to_owned).collect(), atoms })
    }
}
