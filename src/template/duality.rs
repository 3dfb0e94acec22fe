//! Tests that prove arc consistency, or half of it, enough to find every certain answer.
//!
//! Each builds the structure of all that arc consistency can know about a node. Extensions that it does not refute map
//! to that structure, so if the structure maps to B, they were consistent.

use super::{Model, homomorphism};
use crate::base::{Bits, Limit, Limits, Meter, OrderedSet, Relation, Result};
use itertools::Itertools;

/// The cheapest layers that are proved to find every certain answer, without looking at two tuples together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Duality {
    Forward,
    Backward,
    /// Either one alone.
    EitherWay,
    /// The game from both ends at once: tree duality.
    Tree,
    /// None: the tests failed or ran out of budget.
    Unproved,
}

impl Duality {
    pub fn of(template: &Model, limits: &Limits) -> Self {
        let holds = |known: &[usize]| is_enough(template, known, &mut limits.meter(Limit::Budget, "")).unwrap_or(false);
        match (holds(&[0]), holds(&[1])) {
            (true, true) => Self::EitherWay,
            (true, false) => Self::Forward,
            (false, true) => Self::Backward,
            (false, false) if holds(&[0, 1]) => Self::Tree,
            (false, false) => Self::Unproved,
        }
    }
}

/// Whether arc consistency is complete if it starts from the `known` unary relations and only checks the others.
pub(super) fn is_enough(template: &Model, known: &[usize], budget: &mut Meter) -> Result<bool> {
    Ok(homomorphism::find(&knowledge(template, known, budget)?, template, budget)?.is_some())
}

/// The structure of all that arc consistency can know about a node, if it starts from the `known` unary relations.
pub(super) fn knowledge(template: &Model, known: &[usize], budget: &mut Meter) -> Result<Model> {
    let steps = template.steps();
    let domains = reachable_domains(template, known, &steps, budget)?;
    let select = |test: &dyn Fn(&Bits) -> bool| domains.iter().positions(test).collect::<Bits>();
    let unary = template.unary.iter().enumerate().map(|(index, set)| match known.contains(&index) {
        true => select(&|domain| domain.is_subset(set)),
        false => select(&|domain| domain.intersects(set)),
    });
    let mut binary = Vec::new();
    for both_ways in steps.chunks(2) {
        budget.spend(domains.len() * domains.len() / 2)?;
        let [after, before] = [0, 1].map(|way| domains.iter().map(|domain| both_ways[way].image(domain)).collect_vec());
        let supports =
            |tail: usize, head: usize| domains[head].is_subset(&after[tail]) && domains[tail].is_subset(&before[head]);
        binary.push(Relation::from_rows(domains.len(), |tail| {
            (0..domains.len()).filter(|&head| supports(tail, head)).collect()
        }));
    }
    Ok(Model { size: domains.len(), unary: unary.collect(), binary })
}

/// The non-empty sets that images and intersections make of B and the known relations.
fn reachable_domains(
    template: &Model,
    known: &[usize],
    steps: &[Relation],
    budget: &mut Meter,
) -> Result<OrderedSet<Bits>> {
    // Invariant: `domains` is closed under intersection, and holds all of B.
    let mut domains = OrderedSet::from_iter([Bits::full(template.size)]);
    let mut pending = known.iter().map(|&index| template.unary[index].clone()).collect_vec();
    let mut stepped = 0;
    loop {
        for set in pending.drain(..) {
            if !set.is_empty() && !domains.contains(&set) {
                budget.spend(16 * domains.len())?;
                let smaller = domains
                    .iter()
                    .map(|domain| domain.intersection(&set))
                    .filter(|part| !part.is_empty())
                    .collect_vec();
                domains.extend(smaller);
            }
        }
        let Some(domain) = domains.get_index(stepped) else { return Ok(domains) };
        // The structure's edges are quadratic in the number of sets, so give up as soon as they cannot be paid for.
        if (domains.len() * domains.len() * steps.len() / 4) as u64 > budget.left() {
            return Err(budget.refusal());
        }
        budget.spend(steps.len() * (domain.len() + 4))?;
        pending.extend(steps.iter().map(|step| step.image(domain)));
        stepped += 1;
    }
}
