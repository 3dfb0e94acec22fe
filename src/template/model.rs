//! Relations on a few numbers: the form of every template.

use crate::automata::Letter;
use crate::base::{Bits, Relation};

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
