//! Searches for idempotent polymorphisms that satisfy given identities. They exist exactly when a power of the model,
//! with the tuples that the identities equate merged, maps back to the model.

mod powers;
mod step;

use super::Model;
use super::homomorphism::Constraints;
use crate::base::graph::Partition;
use crate::base::{Bits, Meter, Relation, Result};
use itertools::Itertools;
use powers::{MOST_ELEMENTS, Operation, Powers};

/// Operations by their arities, and lists of terms that must be equal. A term is an operation's number and its
/// arguments, each a variable from `x` to `z`.
pub(super) struct Identities {
    arities: &'static [usize],
    equal: &'static [&'static [(usize, &'static str)]],
}

/// Holds exactly for cores of bounded width: weak near-unanimity operations of arities 3 and 4 that agree.
pub(super) const BOUNDED_WIDTH: Identities = Identities {
    arities: &[3, 4],
    equal: &[&[(0, "yxx"), (0, "xyx"), (0, "xxy"), (1, "yxxx"), (1, "xyxx"), (1, "xxyx"), (1, "xxxy")]],
};

/// Implies bounded width, since no module satisfies it, and needs only the third power.
pub(super) const TERNARY_WIDTH: Identities = Identities {
    arities: &[3, 3],
    equal: &[&[(0, "yxx"), (0, "xyx"), (0, "xxy"), (1, "xyx")], &[(1, "xxy"), (1, "xyy")]],
};

/// Holds exactly for cores whose problem is not NP-complete. This is the ternary form of Siggers's identity.
pub(super) const TRACTABLE: Identities =
    Identities { arities: &[3, 3], equal: &[&[(0, "xyy"), (1, "yxx"), (1, "xxy")], &[(0, "xyx"), (1, "xyx")]] };

impl Identities {
    pub fn holds(&self, model: &Model, budget: &mut Meter) -> Result<bool> {
        self.search(model, model.size > MOST_ELEMENTS, budget)
    }

    /// Listing the edges of the powers is slow, but works for a model of any size.
    fn search(&self, model: &Model, list_edges: bool, budget: &mut Meter) -> Result<bool> {
        let size = model.size;
        let power = |count: usize| {
            self.arities.iter().fold(0_usize, |sum, &arity| sum.saturating_add(count.saturating_pow(arity as u32)))
        };
        let relations =
            model.binary.iter().unique().filter(|&relation| *relation != Relation::full(size)).cloned().collect_vec();
        budget.spend(power(size).saturating_mul(4))?;

        let offset =
            |operation: usize| self.arities[..operation].iter().map(|&arity| size.pow(arity as u32)).sum::<usize>();
        let index = |operation: usize, arguments: &mut dyn Iterator<Item = usize>| {
            (offset(operation) + arguments.fold(0, |index, value| index * size + value)) as u32
        };
        let mut merged = Partition::discrete(power(size));
        for (terms, values) in self.equal.iter().cartesian_product((0..3).map(|_| 0..size).multi_cartesian_product()) {
            let places = terms.iter().map(|(operation, arguments)| {
                index(*operation, &mut arguments.bytes().map(|name| values[usize::from(name - b'x')]))
            });
            places.tuple_windows().for_each(|(one, other)| merged.join(one, other));
        }
        let variable = (0..power(size) as u32).map(|place| merged.leader(place)).collect_vec();

        // The pairs of places that a relation, applied argument by argument, joins.
        let lift = |pairs: &[(usize, usize)]| {
            let mut edges = Vec::new();
            for (operation, &arity) in self.arities.iter().enumerate() {
                let extend = |prefixes: Vec<(usize, usize)>, _| {
                    prefixes
                        .iter()
                        .cartesian_product(pairs)
                        .map(|(prefix, pair)| (prefix.0 * size + pair.0, prefix.1 * size + pair.1))
                        .collect()
                };
                let places = &variable[offset(operation)..];
                edges.extend(
                    (0..arity).fold(vec![(0, 0)], extend).into_iter().map(|(tail, head)| (places[tail], places[head])),
                );
            }
            edges
        };
        let mut domains = vec![Bits::full(size); power(size)];
        for set in model.unary.iter().cloned().chain((0..size).map(Bits::single)) {
            for (place, _) in lift(&set.iter().map(|element| (element, element)).collect_vec()) {
                domains[place as usize].intersect_with(&set);
            }
        }
        if !list_edges {
            let operations =
                self.arities.iter().enumerate().map(|(index, &arity)| Operation { first: offset(index), arity });
            return Powers::solvable(&relations, &operations.collect_vec(), &variable, &domains, (size, budget));
        }
        relations.iter().try_for_each(|relation| budget.spend(power(relation.pairs().count()).saturating_mul(2)))?;
        let edges = relations.iter().map(|relation| lift(&relation.pairs().collect_vec())).collect_vec();
        let target = Model { size, unary: Vec::new(), binary: relations };
        Ok(Constraints::new(domains, &edges, &target).solve(budget)?.is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::super::homomorphism::tests::random_graph;
    use super::*;
    use crate::base::{Limit, Limits};

    #[test]
    fn the_ternary_conditions_agree_with_the_classic_ones() {
        const SIGGERS: Identities = Identities { arities: &[4], equal: &[&[(0, "xyzx"), (0, "yxyz")]] };
        let (mut random, mut tractable) = (fastrand::Rng::with_seed(3), 0);
        for _ in 0..60 {
            let graph = random_graph(&mut random, 4, 45);
            let holds = |condition: Identities| {
                condition.holds(&graph, &mut Limits::default().meter(Limit::Steps, "")).unwrap()
            };
            assert_eq!(holds(TRACTABLE), holds(SIGGERS), "{graph:?}");
            assert!(!holds(TERNARY_WIDTH) || holds(BOUNDED_WIDTH), "{graph:?}");
            tractable += usize::from(holds(TRACTABLE));
        }
        assert!((10..55).contains(&tractable), "{tractable}");
    }

    #[test]
    fn tables_agree_with_listing_the_edges() {
        let (mut random, mut held) = (fastrand::Rng::with_seed(4), 0);
        for _ in 0..150 {
            let (size, percent) = (random.usize(2..6), random.u8(20..80));
            let mut model = random_graph(&mut random, size, percent);
            if random.bool() {
                model.binary.push(random_graph(&mut random, size, 50).binary[0].union(&Relation::identity(size)));
                model.unary.push((0..size).filter(|_| random.bool()).collect());
            }
            for condition in [TRACTABLE, TERNARY_WIDTH, BOUNDED_WIDTH] {
                let [fast, slow] = [false, true].map(|list_edges| {
                    condition.search(&model, list_edges, &mut Limits::default().meter(Limit::Steps, "")).unwrap()
                });
                assert_eq!(fast, slow, "{model:?}");
                held += usize::from(fast);
            }
        }
        assert!((100..400).contains(&held), "{held}");
    }
}
