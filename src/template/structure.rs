//! Finite structures of named relations, as users give them.

use super::Model;
use crate::base::text::shown;
use crate::base::{Error, Relation, Result};

/// A binary relation takes a bit for each pair of elements.
const MOST_ELEMENTS: usize = 1 << 16;

/// A finite structure of named unary and binary relations, on the elements `0..size`.
#[derive(Clone, Debug)]
pub struct Structure {
    pub(crate) model: Model,
    pub(crate) unary_names: Vec<String>,
    pub(crate) binary_names: Vec<String>,
}

impl Structure {
    /// A structure with this many elements and no relations.
    pub fn new(size: usize) -> Self {
        Self {
            model: Model { size, unary: Vec::new(), binary: Vec::new() },
            unary_names: Vec::new(),
            binary_names: Vec::new(),
        }
    }

    /// Adds a unary relation.
    ///
    /// # Errors
    /// If the name is taken, a member is not an element, or there are more than 65,536 elements.
    pub fn with_unary(mut self, name: &str, members: impl IntoIterator<Item = usize>) -> Result<Self> {
        let members: Vec<_> = members.into_iter().collect();
        self.admit(name, members.iter().copied())?;
        self.model.unary.push(members.into_iter().collect());
        self.unary_names.push(name.to_owned());
        Ok(self)
    }

    /// Adds a binary relation.
    ///
    /// # Errors
    /// As for [`with_unary`](Self::with_unary).
    pub fn with_binary(mut self, name: &str, pairs: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        let pairs: Vec<_> = pairs.into_iter().collect();
        self.admit(name, pairs.iter().flat_map(|&(from, to)| [from, to]))?;
        self.model.binary.push(Relation::from_pairs(self.model.size, pairs));
        self.binary_names.push(name.to_owned());
        Ok(self)
    }

    fn admit(&self, name: &str, mut members: impl Iterator<Item = usize>) -> Result<()> {
        if self.model.size > MOST_ELEMENTS {
            return Err(Error::invalid(format!("a structure may have at most {MOST_ELEMENTS} elements")));
        }
        if self.unary_names.iter().chain(&self.binary_names).any(|taken| taken == name) {
            return Err(Error::invalid(format!("the structure already has a relation {}", shown(name))));
        }
        match members.find(|&member| member >= self.model.size) {
            Some(member) => Err(Error::invalid(format!(
                "{} holds {member}, but the elements are 0..{}",
                shown(name),
                self.model.size
            ))),
            None => Ok(()),
        }
    }
}
