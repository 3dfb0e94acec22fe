//! The ways in which tuples join two nodes, and what each means in the template.

use super::Consistency;
use crate::automata::Letter;
use crate::automata::walk::{Move, MoveKind};
use crate::base::{Bits, OrderedSet, Relation};
use crate::template::Model;
use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

/// A program that would need more combinations of views than this plays the game on pairs of nodes instead.
const MOST_JOINTS: usize = 600;

/// Tuples that must all be there, between the same two nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Link {
    pub kind: MoveKind,
    /// Sorted. Only a crossing has more than one.
    pub steps: SmallVec<[Letter; 4]>,
    pub skips_loops: bool,
}

impl From<Move> for Link {
    fn from(taken: Move) -> Self {
        Self { kind: taken.kind, steps: smallvec![taken.step], skips_loops: taken.skips_loops }
    }
}

impl Link {
    pub fn crossing(steps: &[Letter], nullable: &Bits) -> Self {
        Self {
            kind: MoveKind::Cross,
            steps: steps.into(),
            skips_loops: steps.iter().any(|step| nullable.contains(step.index())),
        }
    }

    pub fn looping(view: usize) -> Self {
        Self { kind: MoveKind::Loop, steps: smallvec![Letter::forward(view)], skips_loops: false }
    }

    /// The same tuples, as seen from the other node.
    pub fn turned(&self) -> Self {
        let steps = self.steps.iter().map(|&step| if self.kind == MoveKind::Loop { step } else { step.inverse() });
        Self { steps: steps.sorted().collect(), ..*self }
    }

    /// Whether this link is there wherever `other` is.
    pub fn is_part_of(&self, other: &Self) -> bool {
        self.kind == other.kind && self.steps.iter().all(|step| other.steps.contains(step))
    }

    /// For each element at the link's far end, the elements that its near end may then have. `steps` is
    /// [`Model::steps`].
    pub fn supports(&self, steps: &[Relation]) -> Relation {
        let backwards = self.steps.iter().map(|step| steps[step.inverse().code()].clone());
        backwards.reduce(|all, next| all.intersection(&next)).expect("a link has a step")
    }
}

/// The links that a program must look for to see this much on any extensions. `None` if they are too many.
pub(crate) fn links_for(consistency: Consistency, model: &Model, nullable: &Bits) -> Option<Vec<Link>> {
    let views = model.binary.len();
    let singles = Letter::all(views, true).map(|step| Link::crossing(&[step], nullable));
    let loops = (0..views).filter(|&view| !nullable.contains(view)).map(Link::looping);
    Some(match consistency {
        Consistency::Node => loops.collect(),
        Consistency::Arc => singles.collect(),
        Consistency::Pair => {
            singles.chain(joints(model)?.iter().map(|steps| Link::crossing(steps, nullable))).chain(loops).collect()
        }
    })
}

/// The sets of two or more steps in which, for some element, each step rules out a value that the others allow.
fn joints(model: &Model) -> Option<Vec<Vec<Letter>>> {
    let steps = model.steps();
    let mut found = OrderedSet::default();
    for element in 0..model.size {
        let allowed = |step: Letter| steps[step.inverse().code()].row(element);
        let shared = |set: &mut dyn Iterator<Item = Letter>| {
            set.fold(Bits::full(model.size), |all, step| all.intersection(allowed(step)))
        };
        // Every part of such a set is one too, so they can be grown a step at a time.
        let mut pending = vec![Vec::<Letter>::new()];
        while let Some(set) = pending.pop() {
            for step in Letter::all(model.binary.len(), true).filter(|step| set.last().is_none_or(|last| last < step)) {
                let grown = [&set[..], &[step]].concat();
                let is_needed = |&step: &Letter| {
                    !shared(&mut grown.iter().copied().filter(|&other| other != step)).is_subset(allowed(step))
                };
                if grown.iter().rev().all(is_needed) {
                    found.extend((grown.len() > 1).then(|| grown.clone()));
                    pending.push(grown);
                }
            }
            if found.len() > MOST_JOINTS {
                return None;
            }
        }
    }
    Some(found.into_iter().sorted_by_key(|set| (set.len(), set.clone())).collect())
}
