//! The constraint template B, whose elements are sets of the query automaton's states.
//!
//! Take `view A = a  query Q = a/a`, whose automaton goes from q0 to q1 to q2. An element is the set of states that the
//! runs from a source have at some node. `start` has the sets with q0, and `goal` those without q2. A(σ, τ) holds if τ has
//! all that `a` makes of σ: A({q0}, {q1}) does, and A({q1}, {q1}) does not, as that lacks q2. So A(1, 2) and A(2, 3) cannot
//! be mapped to B with 1 in `start` and 3 in `goal`, which is to say that (1, 3) is certain.

use super::{Effects, Model, shrink};
use crate::automata::Letter;
use crate::base::{Bits, Limit, Limits, Meter, OrderedSet, Relation, Result};
use itertools::Itertools;

const WHAT: &str = "the template";

/// A pair (c, d) is not certain exactly when the extensions map to `model` with c in `start` and d in `goal`.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub model: Model,
    /// The states that each element stands for.
    pub elements: Vec<Bits>,
}

impl Template {
    /// B on every set of states.
    pub fn full(effects: &Effects, limits: &Limits) -> Result<Self> {
        limits.check(Limit::Template, 2_usize.saturating_pow(effects.states as u32), WHAT)?;
        let elements = (0..effects.states).powerset().map(Bits::from_iter).collect();
        Self::on(elements, effects, &mut limits.meter(Limit::Steps, WHAT))
    }

    /// A small template that maps to the full one and back, and so has the same programs.
    pub fn reduced(effects: &Effects, limits: &Limits) -> Result<Self> {
        let mut meter = limits.meter(Limit::Steps, WHAT);
        let forwards = effects.parts().filter(|part| !part.is_empty()).unique().cloned().collect_vec();
        let backwards = forwards.iter().map(Relation::converse).collect_vec();
        let tests = generators(effects.accepting.clone(), &backwards, |set, _| Ok(set), limits, &mut meter)?;
        // Two sets are alike if they meet the same tests. The largest of a kind stands for all of it.
        let largest = |set: Bits, meter: &mut Meter| {
            meter.spend(tests.len() + 1)?;
            let mut largest = effects.useful.clone();
            tests.iter().filter(|test| !test.intersects(&set)).for_each(|test| largest.subtract(test));
            Ok(largest)
        };
        let mut elements = OrderedSet::from_iter([largest(Bits::new(), &mut meter)?]);
        for generator in generators(effects.initial.clone(), &forwards, largest, limits, &mut meter)? {
            for index in 0..elements.len() {
                elements.insert(largest(elements[index].union(&generator), &mut meter)?);
                limits.check(Limit::Template, elements.len(), WHAT)?;
            }
        }
        let elements = elements.into_iter().sorted_by_key(|set| (set.len(), set.iter().collect_vec())).collect();
        let whole = Self::on(elements, effects, &mut meter)?;
        let (kept, _) = shrink::towards_core(&whole.model, &mut limits.meter(Limit::Budget, WHAT));
        Ok(Self {
            model: whole.model.restricted(&kept),
            elements: kept.iter().map(|&index| whole.elements[index].clone()).collect(),
        })
    }

    /// V(σ, τ) holds if some effect of V leads from σ and τ only to states that are there already.
    fn on(elements: Vec<Bits>, effects: &Effects, meter: &mut Meter) -> Result<Self> {
        let size = elements.len();
        let select = |test: &dyn Fn(&Bits) -> bool| elements.iter().positions(test).collect::<Bits>();
        let holding = (0..effects.states).map(|state| select(&|set| set.contains(state))).collect_vec();
        let (forth, back) = (Letter::forward(0), Letter::forward(0).inverse());
        let mut binary = vec![Relation::empty(size); effects.views()];
        for (view, relation) in binary.iter_mut().enumerate() {
            for effect in effects.of(view) {
                meter.spend(size * (effects.states + 1))?;
                let closed = |step| select(&|set| effect.turning(step).image(set).is_subset(set));
                let heads = closed(back);
                for tail in closed(forth).iter() {
                    let mut row = heads.clone();
                    effect
                        .across(forth)
                        .image(&elements[tail])
                        .iter()
                        .for_each(|state| row.intersect_with(&holding[state]));
                    let too_strong =
                        (0..effects.states).filter(|&state| !effect.across(back).row(state).is_subset(&elements[tail]));
                    too_strong.for_each(|state| row.subtract(&holding[state]));
                    relation.row_mut(tail).union_with(&row);
                }
            }
        }
        let unary =
            vec![select(&|set| effects.initial.is_subset(set)), select(&|set| !set.intersects(&effects.accepting))];
        Ok(Self { model: Model { size, unary, binary }, elements })
    }
}

/// Sets of which all that `steps` reach from `seed` are unions. A union of known sets steps to a union of their
/// steps, so it need not be followed.
fn generators(
    seed: Bits,
    steps: &[Relation],
    normal: impl Fn(Bits, &mut Meter) -> Result<Bits>,
    limits: &Limits,
    meter: &mut Meter,
) -> Result<Vec<Bits>> {
    let mut found = vec![normal(seed, meter)?];
    let mut seen = OrderedSet::from_iter(found.clone());
    let mut next = 0;
    while next < found.len() {
        for step in steps {
            meter.spend(found[next].len() + 1)?;
            let set = normal(step.image(&found[next]), meter)?;
            if seen.insert(set.clone()) {
                meter.spend(found.len())?;
                if found.iter().filter(|known| known.is_subset(&set)).fold(Bits::new(), |all, known| all.union(known))
                    != set
                {
                    found.push(set);
                    limits.check(Limit::Template, found.len(), WHAT)?;
                }
            }
        }
        next += 1;
    }
    Ok(found)
}
