//! How hard the certain answers of a template are, and how many pebbles find them all.

use super::polymorphism::{BOUNDED_WIDTH, TERNARY_WIDTH, TRACTABLE};
use super::{Model, duality, homomorphism, shrink};
use crate::base::{Limit, Limits, Meter, Result};
use itertools::Itertools;

/// Ordered from easy to hard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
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

impl Width {
    /// `None` if the budget ran out.
    pub fn of(template: &Model, limits: &Limits) -> Option<Self> {
        let budget = || limits.meter(Limit::Budget, "");
        if TERNARY_WIDTH.holds(template, &mut budget()).unwrap_or(false) {
            return Some(Self::Three);
        }
        let cores = pointed_cores(template, &mut budget()).ok()?;
        // The cheap tests share one budget, so that many cores cannot multiply the time.
        let (mut duality_budget, mut ternary_budget, mut last_budget) = (budget(), budget(), budget());
        let mut widths = Vec::new();
        for core in &cores {
            let width = match duality::is_enough(core, &[0, 1], &mut duality_budget) {
                Ok(true) => Some(Self::Four),
                _ => Self::of_core(core, &mut ternary_budget, &mut last_budget).ok(),
            };
            if width == Some(Self::Hard) {
                return width;
            }
            widths.push(width);
        }
        widths.into_iter().try_fold(Self::Four, |worst, width| Some(worst.max(width?)))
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

    pub fn pebbles(self) -> Option<usize> {
        match self {
            Self::Three => Some(3),
            Self::Four => Some(4),
            Self::Five => Some(5),
            Self::Unbounded | Self::Hard => None,
        }
    }
}

/// The cores of the templates with one `start` and one `goal`, less those that map to another.
fn pointed_cores(template: &Model, budget: &mut Meter) -> Result<Vec<Model>> {
    let mut cores: Vec<Model> = Vec::new();
    'pointed: for (start, goal) in template.start().iter().cartesian_product(template.goal().iter()) {
        budget.spend(template.size * template.size * template.binary.len())?;
        let pointed = template.pointed(start, goal);
        for known in &cores {
            if homomorphism::find(&pointed, known, budget)?.is_some() {
                continue 'pointed;
            }
        }
        let (kept, true) = shrink::towards_core(&pointed, budget) else { return Err(budget.refusal()) };
        let core = pointed.restricted(&kept);
        for known in std::mem::take(&mut cores) {
            if homomorphism::find(&known, &core, budget)?.is_none() {
                cores.push(known);
            }
        }
        cores.push(core);
    }
    Ok(cores)
}
