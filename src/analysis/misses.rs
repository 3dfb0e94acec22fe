//! A search for small extensions on which a method misses a certain answer.
//!
//! It refutes one countermodel after another, each time by a tuple that still leaves the method without the answer.
//! When no countermodel is left, the answer is certain and missed.

use super::instance::{Edge, Instance};
use crate::base::{Bits, Meter, Result};
use crate::template::Problem;
use fastrand::Rng;
use itertools::{Itertools, iproduct};

const WHAT: &str = "the search for a certain answer that is missed";

/// The tuples that are tried against one countermodel, before an earlier tuple is given up.
const TRIES: usize = 6;

/// A pattern is tried with up to this many copies of each node.
const MOST_COPIES: usize = 4;

impl Problem {
    /// Extensions on which the pair is certain though the method does not find it. Only the budget ends the search.
    pub(super) fn search_for_miss(
        &self,
        least_nodes: usize,
        finds: impl Fn(&Instance, &mut Meter) -> Result<bool>,
    ) -> Result<Instance> {
        self.reduced_template()?;
        let (mut meter, mut random) = (self.budget(WHAT), Rng::with_seed(0));
        let pattern = self.pattern().ok().flatten();
        for round in 0_usize.. {
            let supply = match &pattern {
                Some(pattern) if round % 3 != 2 => {
                    let count = 2 + round / 3 % (MOST_COPIES - 1);
                    pattern.with_copies(|node| if pattern.pair.contains(&node) && round % 3 == 0 { 1 } else { count })
                }
                _ => {
                    // Small witnesses read best, so the number of nodes grows slowly.
                    let nodes = least_nodes + round % (2 + round.isqrt());
                    meter.spend(nodes * nodes * self.views.len())?;
                    let edges = iproduct!(0..nodes as u32, 0..self.views.len(), 0..nodes as u32).collect();
                    Instance { nodes, edges, pair: [0, if round % 5 == 4 { 0 } else { nodes as u32 - 1 }] }
                }
            };
            if let Some(mut extensions) = self.pick_tuples(&supply, &finds, &mut random, &mut meter)? {
                // A part that is still certain is still missed. Running out of budget only leaves it larger.
                let mut meter = self.budget(WHAT);
                let _ = extensions.shrink(|part| self.is_certain(part, &mut meter));
                return Ok(extensions);
            }
        }
        unreachable!("the meter ends the loop")
    }

    /// A least structure that has no countermodel though arc consistency does not show it. Pebbles see through its
    /// loops and short cycles, but these grow longer where a node is split into copies.
    fn pattern(&self) -> Result<Option<Instance>> {
        let (template, mut meter) = (&self.reduced_template()?.model, self.budget(WHAT));
        let Some(question) = template.question_beyond_arcs(&self.effects()?.nullable, &mut meter)? else {
            return Ok(None);
        };
        let mut pattern = Instance::of_pointed(&question);
        pattern.shrink(|part| Ok(part.countermodel(template, &Bits::new(), &mut meter)?.is_none()))?;
        Ok(Some(pattern))
    }

    /// One attempt, with tuples from the `supply`.
    fn pick_tuples(
        &self,
        supply: &Instance,
        finds: impl Fn(&Instance, &mut Meter) -> Result<bool>,
        random: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Option<Instance>> {
        let (template, nullable) = (&self.reduced_template()?.model, &self.effects()?.nullable);
        let mut below = |bound: usize| random.u32(..bound as u32) as usize;
        let mut extensions = supply.with_edges(Vec::new());
        for _ in 0..16 * supply.nodes {
            let Some(map) = extensions.countermodel(template, nullable, meter)? else {
                let is_witness = extensions.names_its_pair() && !finds(&extensions, meter)?;
                return Ok(is_witness.then_some(extensions));
            };
            meter.spend(supply.edges.len())?;
            let refutes = |&(tail, view, head): &Edge| {
                (tail != head || !nullable.contains(view))
                    && !template.binary[view].contains(map[tail as usize], map[head as usize])
            };
            let mut refuting = supply.edges.iter().copied().filter(refutes).collect_vec();
            let before = extensions.edges.len();
            for _ in 0..TRIES.min(refuting.len()) {
                extensions.edges.push(refuting.swap_remove(below(refuting.len())));
                if !finds(&extensions, meter)? {
                    break;
                }
                extensions.edges.pop();
            }
            if extensions.edges.len() == before && before > 0 {
                extensions.edges.swap_remove(below(before));
            }
        }
        Ok(None)
    }
}
