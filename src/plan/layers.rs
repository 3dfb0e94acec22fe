//! The fewest layers of the pebble game that are proved to give a method its answers on all extensions.

use super::{HiddenChoices, Wanted};
use crate::base::{End, Result};
use crate::template::Duality;

/// Which tuples constrain a node together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Consistency {
    /// Only those from a node to itself: one pebble.
    Node,
    /// One at a time, which is enough where a duality is proved.
    Arc,
    /// All those between two nodes together, and loops: two pebbles.
    Pair,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layers {
    pub consistency: Consistency,
    /// For each end, whether the layer that knows only that end finds all the answers.
    pub enough: [bool; 2],
    /// The pebbles of the game on the pairs that both those layers leave open, if it is played.
    pub variables: Option<usize>,
}

impl Layers {
    /// The end to work from: the one that is fixed, else one that is enough.
    pub fn near_end(&self, fixed: [bool; 2]) -> End {
        let from_target = if fixed[0] == fixed[1] { self.enough == [false, true] } else { fixed[1] };
        if from_target { End::Target } else { End::Source }
    }
}

impl HiddenChoices<'_> {
    /// This builds the template. `boolean` is for P_B^n.
    pub fn layers(&self, boolean: bool) -> Result<Layers> {
        let variables = if let Wanted::Datalog(variables) = self.wanted { variables } else { 2 };
        let alone = |consistency, enough| Layers { consistency, enough, variables: None };
        Ok(match self.cache.duality()? {
            _ if variables == 1 => alone(Consistency::Node, [true, true]),
            Duality::Forward => alone(Consistency::Arc, [true, false]),
            Duality::Backward => alone(Consistency::Arc, [false, true]),
            Duality::EitherWay => alone(Consistency::Arc, [true, true]),
            _ if self.wanted == Wanted::Quick => alone(Consistency::Pair, [false, false]),
            Duality::Tree => Layers { consistency: Consistency::Arc, enough: [false, false], variables: Some(2) },
            Duality::Unproved => {
                // Those proofs are for one source and one target, and P_B^n may be given more.
                let enough = if variables > 3 && !boolean { self.cache.perfect_at() } else { None };
                Layers {
                    consistency: Consistency::Pair,
                    enough: [false, false],
                    variables: Some(variables.min(enough.unwrap_or(variables))),
                }
            }
        })
    }
}
