//! Reasoning by cases from one node, which remembers how each clause was gained.

use super::search::{Hop, Hops};
use crate::base::{Bits, OrderedMap, checkpoint};
use crate::template::clauses::{Clauses, Derivation};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(super) struct CaseProver {
    clauses: Clauses,
    nullable: Bits,
    /// For a premise and the step of a hop from the node that holds it, the derivations that it may complete. Each says
    /// whether it is that very node that gains the head.
    waiting: FxHashMap<(usize, usize), Vec<(usize, bool)>>,
}

/// The hop by which a clause was gained, and the numbers of its premises.
type Gaining = (Hop, SmallVec<[usize; 2]>);

/// Each node with each clause that it holds. A seed was gained by nothing.
pub(super) struct Held(OrderedMap<(u32, usize), Option<Gaining>>);

impl CaseProver {
    pub fn new(clauses: Clauses, nullable: &Bits) -> Self {
        let uses = clauses.derivations.iter().enumerate().flat_map(|(number, Derivation { step, cases, .. })| {
            let across = cases
                .iter()
                .flat_map(|case| case.across.iter().flatten())
                .map(move |&premise| ((premise, step.code()), (number, false)));
            across.chain(
                cases.iter().filter_map(move |case| Some(((case.turning?, step.inverse().code()), (number, true)))),
            )
        });
        Self { waiting: uses.unique().into_group_map().into_iter().collect(), clauses, nullable: nullable.clone() }
    }

    /// Stops once all the `wanted` nodes are answers.
    pub fn run(&self, hops: &Hops, origin: u32, wanted: impl Iterator<Item = u32>) -> Held {
        let mut held: OrderedMap<_, _> = self.clauses.seeds.iter().map(|&seed| ((origin, seed), None)).collect();
        let (mut wanted, mut next) = (wanted.collect::<FxHashSet<_>>(), 0);
        while let Some((&(node, clause), _)) = held.get_index(next).filter(|_| !wanted.is_empty()) {
            checkpoint();
            for alike in hops.by_step(node) {
                let waiting = self.waiting.get(&(clause, alike[0].step().code())).into_iter().flatten();
                for (&(number, is_here), &hop) in waiting.cartesian_product(alike) {
                    let (derivation, (from, to)) =
                        (&self.clauses.derivations[number], if is_here { (hop.to, node) } else { (node, hop.to) });
                    let says_nothing = from == to && self.nullable.contains(hop.step().index());
                    if says_nothing || held.contains_key(&(to, derivation.head)) {
                        continue;
                    }
                    let met = derivation.cases.iter().try_fold(SmallVec::new(), |mut premises, case| {
                        let across = || {
                            case.across
                                .as_ref()?
                                .iter()
                                .map(|&own| held.get_index_of(&(from, own)))
                                .collect::<Option<SmallVec<[usize; 2]>>>()
                        };
                        premises.extend(
                            across()
                                .or_else(|| Some([held.get_index_of(&(to, case.turning?))?].into_iter().collect()))?,
                        );
                        Some(premises)
                    });
                    if let Some(premises) = met {
                        held.insert((to, derivation.head), Some((hop, premises)));
                        if derivation.head == Clauses::ANSWER {
                            wanted.remove(&to);
                        }
                    }
                }
            }
            next += 1;
        }
        Held(held)
    }
}

impl Held {
    /// The tuples behind the node's being an answer, those nearest to the origin first.
    pub fn proof(&self, node: u32) -> Option<Vec<(usize, usize)>> {
        let (mut pending, mut used) = (vec![self.0.get_index_of(&(node, Clauses::ANSWER))?], FxHashSet::default());
        while let Some(fact) = pending.pop() {
            if used.insert(fact) {
                pending.extend(self.0[fact].iter().flat_map(|how| &how.1));
            }
        }
        Some(
            used.into_iter()
                .sorted_unstable()
                .filter_map(|fact| Some(self.0[fact].as_ref()?.0.tuple()))
                .unique()
                .collect(),
        )
    }
}
