//! Retracts a model towards its core: the smallest part of it that all of it maps to.

use super::Model;
use super::homomorphism::Constraints;
use crate::base::{Bits, Meter, Result};
use itertools::Itertools;

/// The elements of a part that the whole model maps to, and whether the budget sufficed to prove it the core.
pub(super) fn towards_core(model: &Model, budget: &mut Meter) -> (Vec<usize>, bool) {
    let mut kept = (0..model.size).collect_vec();
    loop {
        kept = undominated(&model.restricted(&kept)).iter().map(|position| kept[position]).collect();
        match smaller_image(&model.restricted(&kept), budget) {
            Ok(Some(image)) => kept = image.iter().map(|position| kept[position]).collect(),
            outcome => return (kept, outcome.is_ok()),
        }
    }
}

/// Drops each element that another can stand in for everywhere.
fn undominated(model: &Model) -> Bits {
    let steps = model.steps();
    let loops = model.binary.iter().map(|relation| relation.loops()).collect_vec();
    let mut kept = Bits::full(model.size);
    loop {
        let before = kept.len();
        for element in (0..model.size).rev() {
            if !kept.contains(element) {
                continue;
            }
            kept.remove(element);
            let mut substitutes = kept.clone();
            model
                .unary
                .iter()
                .chain(&loops)
                .filter(|set| set.contains(element))
                .for_each(|set| substitutes.intersect_with(set));
            for (code, step) in steps.iter().enumerate() {
                for neighbour in step.row(element).intersection(&kept).iter() {
                    if substitutes.is_empty() {
                        break;
                    }
                    substitutes.intersect_with(steps[code ^ 1].row(neighbour));
                }
            }
            if substitutes.is_empty() {
                kept.insert(element);
            }
        }
        if kept.len() == before {
            return kept;
        }
    }
}

/// The image of a map from the model to itself that misses an element.
fn smaller_image(model: &Model, budget: &mut Meter) -> Result<Option<Bits>> {
    let mut constraints = Constraints::between(model, model, budget)?;
    constraints.make_consistent(budget)?;
    for missed in (0..model.size).rev().filter(|&element| constraints.domains[element].len() > 1) {
        let mut domains = constraints.domains.clone();
        budget.spend(model.size)?;
        let changed = domains.iter().positions(|domain| domain.contains(missed)).collect_vec();
        changed.iter().for_each(|&variable| domains[variable].remove(missed));
        if let Some(map) = constraints.solve_within(domains, changed, budget)? {
            return Ok(Some(map.into_iter().collect()));
        }
    }
    Ok(None)
}
