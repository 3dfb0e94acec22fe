//! How hard the certain answers of a template are, and how many pebbles find them all.

mod pointed;

use super::polymorphism::{BOUNDED_WIDTH, TERNARY_WIDTH, TRACTABLE};
use super::{Model, duality};
use crate::base::{Bits, Limit, Limits, Meter, Result};
use std::cell::LazyCell;

/// Ordered from easy to hard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    /// With one source and one target, arc consistency on B is complete.
    Two,
    /// B itself has bounded width, so three pebbles are enough.
    Three,
    /// Each pointed template has tree duality: two pebbles, and two more that rest on the pair.
    Four,
    /// Each pointed template has bounded width: three pebbles, and two more that rest on the pair.
    Five,
    /// Polynomial, but no number of pebbles is enough.
    Unbounded,
    /// coNP-complete.
    Hard,
}

impl Model {
    /// Whether arc consistency is proved complete for one source and one target. Tree duality asks about any number.
    pub fn arcs_suffice(&self, nullable: &Bits, limits: &Limits) -> bool {
        matches!(self.question_beyond_arcs(nullable, &mut limits.meter(Limit::Budget, "")), Ok(None))
    }
}

impl Width {
    pub fn of(template: &Model, nullable: &Bits, limits: &Limits) -> Result<Self> {
        let width = Self::by_polymorphisms(template, nullable, limits)?;
        Ok(if width < Self::Unbounded && template.arcs_suffice(nullable, limits) { Self::Two } else { width })
    }

    /// Each kind of test has one budget for all the cores, so that many cores cannot multiply the time.
    fn by_polymorphisms(template: &Model, nullable: &Bits, limits: &Limits) -> Result<Self> {
        let budget = || limits.meter(Limit::Budget, "the search for polymorphisms");
        if TERNARY_WIDTH.holds(template, &mut budget()).unwrap_or(false) {
            return Ok(Self::Three);
        }
        let (mut duality_budget, mut ternary_budget, mut last_budget) = (budget(), budget(), budget());
        let is_tractable = LazyCell::new(|| TRACTABLE.holds(template, &mut budget()).unwrap_or(false));
        let mut worst = Ok(Self::Four);
        for core in pointed::strongest_cores(template, nullable, budget()) {
            let core = core?;
            let width = match duality::is_enough(&core, &[0, 1], &mut duality_budget) {
                Ok(true) => Ok(Self::Four),
                _ => Self::of_core(&core, &mut ternary_budget, &mut last_budget),
            };
            match width {
                Ok(Self::Hard) => return width,
                Ok(Self::Unbounded) if *is_tractable => return width,
                // Once the budget for hardness is spent, nothing more can be decided.
                Err(_) if ternary_budget.left() == 0 => return width,
                _ => worst = worst.and_then(|worst| Ok(worst.max(width?))),
            }
        }
        worst
    }

    fn of_core(core: &Model, ternary_budget: &mut Meter, last_budget: &mut Meter) -> Result<Self> {
        Ok(if !TRACTABLE.holds(core, ternary_budget)? {
            Self::Hard
        } else if TERNARY_WIDTH.holds(core, ternary_budget).unwrap_or(false)
            || BOUNDED_WIDTH.holds(core, last_budget)?
        {
            Self::Five
        } else {
            Self::Unbounded
        })
    }

    pub fn variables(self) -> Option<usize> {
        match self {
            Self::Two => Some(2),
            Self::Three => Some(3),
            Self::Four => Some(4),
            Self::Five => Some(5),
            Self::Unbounded | Self::Hard => None,
        }
    }
}
