//! Finite structures of unary and binary relations.

use crate::automata::Letter;
use crate::base::text::shown;
use crate::base::{Bits, Error, Relation, Result};

/// Relations on the numbers below `size`. In a template the unary ones are `start` and `goal`, and the binary ones
/// are the views.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Model {
    pub size: usize,
    pub unary: Vec<Bits>,
    pub binary: Vec<Relation>,
}

impl Model {
    pub fn start(&self) -> &Bits {
        &self.unary[0]
    }

    pub fn goal(&self) -> &Bits {
        &self.unary[1]
    }

    /// The relation of each step along a view, in the order of the steps' codes.
    pub fn steps(&self) -> Vec<Relation> {
        self.binary.iter().flat_map(|relation| [relation.clone(), relation.converse()]).collect()
    }

    /// The same for walks, in which a nullable view may also stand still.
    pub fn walking_steps(&self, nullable: &Bits) -> Vec<Relation> {
        let steps = Letter::all(self.binary.len(), true).zip(self.steps());
        steps
            .map(|(step, relation)| {
                if nullable.contains(step.index()) { relation.union(&Relation::identity(self.size)) } else { relation }
            })
            .collect()
    }

    /// The template with one element as its `start` and one as its `goal`.
    pub fn pointed(&self, start: usize, goal: usize) -> Self {
        Self { unary: vec![Bits::single(start), Bits::single(goal)], ..self.clone() }
    }

    /// The part on `kept`, on their positions there.
    pub fn restricted(&self, kept: &[usize]) -> Self {
        Self {
            size: kept.len(),
            unary: self.unary.iter().map(|set| set.renumbered(kept)).collect(),
            binary: self.binary.iter().map(|relation| relation.restricted(kept)).collect(),
        }
    }
}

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
    /// If the name is taken, or a member is not an element.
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
    /// If the name is taken, or a member of a pair is not an element.
    pub fn with_binary(mut self, name: &str, pairs: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        let pairs: Vec<_> = pairs.into_iter().collect();
        self.admit(name, pairs.iter().flat_map(|&(from, to)| [from, to]))?;
        self.model.binary.push(Relation::from_pairs(self.model.size, pairs));
        self.binary_names.push(name.to_owned());
        Ok(self)
    }

    fn admit(&self, name: &str, mut members: impl Iterator<Item = usize>) -> Result<()> {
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
