//! The cheapest way that is proved to give a method's answers. The printed program and the kernel both follow it.

use super::walk::{Gait, Walk, horn_walk, on_loops_only};
use super::{Method, Options};
use crate::base::{End, Error, Result};
use crate::template::{Duality, Effects, Problem};

/// What the pebbles see of the tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sight {
    /// Only those from a node to itself: one pebble.
    Loops,
    /// One at a time, which is enough where a duality is proved.
    Single,
    /// All those between two nodes together, and loops: two pebbles.
    Joint,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layers {
    pub sight: Sight,
    /// For each end, whether the layer that knows only that end finds all the answers.
    pub enough: [bool; 2],
    /// The pebbles of the game on the pairs that both those layers leave open, if it is played.
    pub pebbles: Option<usize>,
}

impl Layers {
    /// The end to work from: the one that is fixed, else one that is enough.
    pub fn near_end(&self, fixed: [bool; 2]) -> End {
        let from_target = if fixed[0] == fixed[1] { self.enough == [false, true] } else { fixed[1] };
        if from_target { End::Target } else { End::Source }
    }
}

pub(crate) enum Plan {
    Linear(Walk),
    Cases,
    Layered(Layers),
    Conjunctive,
}

impl Problem {
    /// The walk that has the method's answers, if they are those of one. This needs no proof about the template.
    pub(crate) fn walk(&self, options: &Options) -> Result<Option<Walk>> {
        Ok(match (options.method, options.variables) {
            (Method::Regular, _) => Some(self.regular_walk()?),
            (Method::Possible, _) => Some(self.possible_walk()?),
            (Method::Conjunctive, _) => None,
            _ if !self.effects()?.is_horn() => None,
            (Method::Datalog, 1) => Some(on_loops_only(&horn_walk(self.effects()?))),
            _ => Some(horn_walk(self.effects()?)),
        })
    }

    pub(crate) fn plan(&self, options: &Options) -> Result<Plan> {
        if let Some(walk) = self.walk(options)? {
            return Ok(Plan::Linear(walk));
        }
        let pebbles = match options.method {
            Method::Conjunctive => return Ok(Plan::Conjunctive),
            Method::Cases => return Ok(Plan::Cases),
            Method::Datalog => options.variables,
            _ => 2,
        };
        let alone = |sight, enough| Layers { sight, enough, pebbles: None };
        Ok(Plan::Layered(match self.duality()? {
            _ if pebbles == 1 => alone(Sight::Loops, [true, true]),
            Duality::Forward => alone(Sight::Single, [true, false]),
            Duality::Backward => alone(Sight::Single, [false, true]),
            Duality::EitherWay => alone(Sight::Single, [true, true]),
            _ if options.method == Method::Quick => alone(Sight::Joint, [false, false]),
            Duality::Tree => Layers { sight: Sight::Single, enough: [false, false], pebbles: Some(2) },
            Duality::Unproved => {
                // Those proofs are for one source and one target, and P_B^n may be given more.
                let enough = if pebbles > 3 && !options.boolean { self.perfect_at() } else { None };
                Layers {
                    sight: Sight::Joint,
                    enough: [false, false],
                    pebbles: Some(pebbles.min(enough.unwrap_or(pebbles))),
                }
            }
        }))
    }

    /// Whether these options are proved to give exactly the certain answers, on all extensions. False means only
    /// that no proof was found within the budget.
    pub fn is_proved_perfect(&self, options: &Options) -> bool {
        let walks_suffice = |effects: &Effects| {
            effects.is_horn()
                && horn_walk(effects).edges().all(|(_, taken, _)| taken.gait == Gait::Cross)
                && effects.nullable.is_empty()
        };
        match (options.method, options.variables) {
            (Method::Certain, _) => true,
            (Method::Possible, _) | (Method::Datalog | Method::Conjunctive, 0 | 1) => false,
            (Method::Regular | Method::Conjunctive, _) => self.effects().is_ok_and(walks_suffice),
            (Method::Cases, _) => self.effects().is_ok_and(Effects::is_horn),
            (Method::Quick, _) => {
                self.effects().is_ok_and(Effects::is_horn)
                    || self.duality().is_ok_and(|duality| !matches!(duality, Duality::Tree | Duality::Unproved))
            }
            (Method::Datalog, 2) => self.two_pebbles_suffice() || self.arcs_suffice_for_one_pair(),
            (Method::Datalog, pebbles) => self.perfect_at().is_some_and(|enough| enough <= pebbles),
        }
    }
}

impl Options {
    /// Whether the source and the target are fixed.
    pub(crate) fn fixed(&self) -> [bool; 2] {
        [self.from.is_some(), self.to.is_some()]
    }

    /// Whether the program is wanted exactly as it is defined. The other methods have no such form.
    pub(crate) fn wants_definition(&self) -> bool {
        !self.optimise && matches!(self.method, Method::Datalog | Method::Quick | Method::Cases)
    }

    pub(crate) fn check(&self) -> Result<()> {
        match (self.method, self.variables) {
            (Method::Datalog, 0) => Err(Error::invalid("-n must be at least 1")),
            (Method::Conjunctive, 0 | 1) => {
                Err(Error::invalid("-m conjunctive needs -n 2 or more: x and y are two of the variables"))
            }
            (method, _) if self.boolean && method != Method::Datalog => {
                Err(Error::invalid("--boolean gives P_B^n, so it needs -m datalog"))
            }
            _ => Ok(()),
        }
    }
}
