//! Finds homomorphisms: arc consistency, then one greedy descent, then the SAT solver for what is still unclear.

use super::Model;
use crate::base::graph::Adjacency;
use crate::base::sat::{Lit, Sat};
use crate::base::{Bits, Meter, Relation, Result};
use itertools::Itertools;
use std::collections::VecDeque;

/// A constraint problem: variables that are joined by edges of a model's relations, and must map into that model.
pub(crate) struct Constraints {
    /// Each relation of the model, then its converse.
    steps: Vec<Relation>,
    /// For each variable, its steps and where they lead, sorted.
    neighbours: Adjacency<(u32, u32)>,
    /// The values that each variable may take.
    pub domains: Vec<Bits>,
}

/// A homomorphism between two models of the same relations, if there is one.
pub(crate) fn find(source: &Model, target: &Model, meter: &mut Meter) -> Result<Option<Vec<usize>>> {
    Constraints::between(source, target, meter)?.solve(meter)
}

impl Constraints {
    /// `edges[r]` lists the pairs of variables that relation `r` must hold for.
    pub fn new(mut domains: Vec<Bits>, edges: &[Vec<(u32, u32)>], target: &Model) -> Self {
        for (relation, edges) in target.binary.iter().zip(edges) {
            let loops = relation.loops();
            edges
                .iter()
                .filter(|edge| edge.0 == edge.1)
                .for_each(|edge| domains[edge.0 as usize].intersect_with(&loops));
        }
        let neighbours = Adjacency::group(domains.len(), || {
            (0..2 * edges.len() as u32).flat_map(|step| {
                let proper = edges[step as usize / 2].iter().filter(|edge| edge.0 != edge.1);
                proper.map(move |&(tail, head)| if step % 2 == 0 { (tail, (step, head)) } else { (head, (step, tail)) })
            })
        });
        Self { steps: target.steps(), neighbours, domains }
    }

    pub fn between(source: &Model, target: &Model, meter: &mut Meter) -> Result<Self> {
        let mut domains = vec![Bits::full(target.size); source.size];
        for (own, allowed) in source.unary.iter().zip(&target.unary) {
            own.iter().for_each(|element| domains[element].intersect_with(allowed));
        }
        let everything = Relation::full(target.size);
        let mut edges = Vec::new();
        for (own, allowed) in source.binary.iter().zip(&target.binary) {
            let binds = *allowed != everything || target.size == 0;
            let binding = own.pairs().take_while(|_| binds).take(meter.left() as usize + 1);
            edges.push(binding.map(|(tail, head)| (tail as u32, head as u32)).collect_vec());
            meter.spend(edges[edges.len() - 1].len())?;
        }
        Ok(Self::new(domains, &edges, target))
    }

    pub fn solve(mut self, meter: &mut Meter) -> Result<Option<Vec<usize>>> {
        if !self.make_consistent(meter)? {
            return Ok(None);
        }
        self.solve_within(self.domains.clone(), Vec::new(), meter)
    }

    /// Drops the values that some edge rules out. Returns whether every variable keeps one.
    pub fn make_consistent(&mut self, meter: &mut Meter) -> Result<bool> {
        let mut domains = std::mem::take(&mut self.domains);
        let consistent = self.propagate(&mut domains, (0..self.neighbours.keys()).collect(), meter);
        self.domains = domains;
        consistent
    }

    /// A solution within `domains`, which are arc consistent but for the `changed` variables.
    pub fn solve_within(
        &self,
        mut domains: Vec<Bits>,
        changed: Vec<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<usize>>> {
        if !self.propagate(&mut domains, changed, meter)? {
            return Ok(None);
        }
        let mut guess = domains.clone();
        for variable in 0..guess.len() {
            if guess[variable].len() > 1 {
                // A variable's own number first: towards a core, most elements stay where they are.
                let value = if guess[variable].contains(variable) { Some(variable) } else { guess[variable].first() };
                guess[variable] = value.into_iter().collect();
                if !self.propagate(&mut guess, vec![variable], meter)? {
                    return self.ask_solver(&domains, meter);
                }
            }
        }
        Ok(guess.iter().map(Bits::first).collect())
    }

    fn propagate(&self, domains: &mut [Bits], changed: Vec<usize>, meter: &mut Meter) -> Result<bool> {
        let mut waiting: Bits = changed.iter().copied().collect();
        let mut queue = VecDeque::from(changed);
        while let Some(variable) = queue.pop_front() {
            waiting.remove(variable);
            if domains[variable].is_empty() {
                return Ok(false);
            }
            for edges in self.neighbours.of(variable as u32).chunk_by(|one, other| one.0 == other.0) {
                let relation = &self.steps[edges[0].0 as usize];
                let supported = relation.image(&domains[variable]);
                meter.spend(domains[variable].len() + 1)?;
                if supported.len() == relation.size() {
                    continue;
                }
                meter.spend(edges.len())?;
                for &(_, other) in edges {
                    let domain = &mut domains[other as usize];
                    if !domain.is_subset(&supported) {
                        domain.intersect_with(&supported);
                        if domain.is_empty() {
                            return Ok(false);
                        }
                        if waiting.insert(other as usize) {
                            queue.push_back(other as usize);
                        }
                    }
                }
            }
        }
        Ok(true)
    }

    fn ask_solver(&self, domains: &[Bits], meter: &mut Meter) -> Result<Option<Vec<usize>>> {
        let mut sat = Sat::new();
        meter.spend(domains.iter().map(|domain| 16 * domain.len()).sum())?;
        let takes = domains.iter().map(|domain| exactly_one(&mut sat, domain)).collect_vec();
        for (variable, values) in takes.iter().enumerate().filter(|(_, values)| values.len() > 1) {
            for &(step, other) in self.neighbours.of(variable as u32).iter().filter(|edge| edge.0 % 2 == 0) {
                for &(value, taken) in values {
                    let allowed = self.steps[step as usize].row(value);
                    meter.spend(1)?;
                    if !domains[other as usize].is_subset(allowed) {
                        meter.spend(4 + takes[other as usize].len())?;
                        let supports = takes[other as usize].iter().filter(|support| allowed.contains(support.0));
                        sat.add(supports.map(|support| support.1).chain([!taken]));
                    }
                }
            }
        }
        if !sat.solve_within(meter)? {
            return Ok(None);
        }
        Ok(takes.iter().map(|values| values.iter().find(|value| sat.holds(value.1)).map(|value| value.0)).collect())
    }
}

/// A literal for each value, with a ladder of clauses that lets exactly one hold.
fn exactly_one(sat: &mut Sat, values: &Bits) -> Vec<(usize, Lit)> {
    let literals = values.iter().map(|value| (value, sat.variable())).collect_vec();
    sat.add(literals.iter().map(|literal| literal.1));
    let mut earlier = literals[0].1;
    for &(_, literal) in &literals[1..] {
        let so_far = sat.variable();
        [[!earlier, !literal], [!earlier, so_far], [!literal, so_far]].into_iter().for_each(|clause| sat.add(clause));
        earlier = so_far;
    }
    literals
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::base::{Limit, Limits};

    pub fn random_graph(random: &mut fastrand::Rng, size: usize, percent: u8) -> Model {
        let pairs = (0..size).cartesian_product(0..size).filter(|(from, to)| from != to && random.u8(0..100) < percent);
        Model { size, unary: Vec::new(), binary: vec![Relation::from_pairs(size, pairs)] }
    }

    #[test]
    fn agrees_with_trying_every_map() {
        let (mut random, mut found) = (fastrand::Rng::with_seed(2), 0);
        for _ in 0..300 {
            let (source, target) = (random_graph(&mut random, 6, 25), random_graph(&mut random, 3, 80));
            let keeps_edges = |map: &[usize]| {
                source.binary[0].pairs().all(|(from, to)| target.binary[0].contains(map[from], map[to]))
            };
            let exists = (0..6).map(|_| 0..3).multi_cartesian_product().any(|map| keeps_edges(&map));
            let map = find(&source, &target, &mut Limits::default().meter(Limit::Steps, "")).unwrap();
            assert_eq!(map.as_deref().map(keeps_edges), exists.then_some(true));
            found += usize::from(exists);
        }
        assert!((50..250).contains(&found), "{found}");
    }
}
