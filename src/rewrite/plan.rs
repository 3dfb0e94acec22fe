//! The cheapest way that is proved to give a method's answers. The printed program and the kernel both follow it.

use super::walk::{Gait, Walk, horn_walk, on_loops_only};
use super::{Method, Options};
use crate::base::{Error, Result};
use crate::datalog::Var;
use crate::template::{Duality, Effects, Problem};

/// One end of the pair that is asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Source,
    Target,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Source, Self::Target];

    pub fn other(self) -> Self {
        self.orient(Self::Target, Self::Source).0
    }

    pub fn var(self) -> Var {
        self.orient(Var::S, Var::T).0
    }

    /// What is at this end and at the other, as source and target; or the reverse.
    pub fn orient<T>(self, here: T, there: T) -> (T, T) {
        if self == Self::Source { (here, there) } else { (there, here) }
    }
}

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
    Layered(Layers),
    Conjunctive,
}

impl Problem {
    /// For `Certain`, the plan is that of Q_B^2, its lower bound.
    pub(crate) fn plan(&self, options: &Options) -> Result<Plan> {
        let pebbles = match options.method {
            Method::Regular => return self.regular_walk().map(Plan::Linear),
            Method::Possible => return self.possible_walk().map(Plan::Linear),
            Method::Conjunctive => return Ok(Plan::Conjunctive),
            Method::Quick | Method::Certain => 2,
            Method::Datalog => options.variables,
        };
        let effects = self.effects()?;
        if effects.is_horn() {
            let walk = horn_walk(effects);
            return Ok(Plan::Linear(if pebbles == 1 { on_loops_only(&walk) } else { walk }));
        }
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
        !self.optimise && matches!(self.method, Method::Datalog | Method::Quick)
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
