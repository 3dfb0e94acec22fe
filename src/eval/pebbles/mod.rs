//! The existential pebble games on the template, for the few pairs that nothing cheaper decides.
//!
//! With two pebbles the game is arc consistency: a node loses an element once a neighbour has none left that fits
//! the tuples between them. With more, it is played on bit matrices.
//!
//! Under `view E = a|b  query Q = _*/(a/a|b/b)/_*`, B has an element for "entered by `a`" and one for "entered by `b`",
//! and a tuple must lead from one to the other. On a triangle each always fits some element next door, so two pebbles
//! lose. Three can walk round it and see that the two do not alternate.

mod game;
mod links;
mod network;
#[cfg(test)]
mod tests;

pub(super) use links::LinkGraph;

use super::lanes::Lanes;
use super::propagation::{Body, Fact, Propagation, Rules};
use super::{Tuple, Watch};
use crate::base::{Bits, End, Limits, Relation, Result};
use crate::plan::nogoods::Nogoods;
use crate::template::Model;
use network::Network;
use rustc_hash::FxHashMap;

/// Two pebbles that know one end of the pair, or both. A fact says that a node cannot map to an element.
pub(super) struct ArcConsistency {
    rules: Rules,
    /// The facts that the source and the target start with.
    seeds: [Vec<Fact>; 2],
    /// What makes the pair an answer, at the end that is checked.
    refuted: Body,
    checked: End,
}

impl ArcConsistency {
    pub fn new(model: &Model, data: &LinkGraph, known: &[End], checked: End) -> Self {
        let facts = |set: &Bits| set.iter().map(|fact| fact as Fact).collect();
        let nogoods = Nogoods::for_whole_links(model, &data.links, known, checked);
        let rules =
            nogoods.rules.iter().map(|rule| (rule.link, Body::All(facts(&rule.body)).into(), rule.head as Fact));
        Self {
            rules: Rules::new(model.size, data.links.len(), rules),
            seeds: nogoods.seeds.each_ref().map(facts),
            refuted: nogoods.refuted.as_ref().map_or(Body::NEVER, |refuted| Body::All(facts(refuted))),
            checked,
        }
    }

    pub fn facts(&self) -> usize {
        self.rules.facts()
    }

    /// The facts that hold whatever the pair is.
    pub fn background<'a>(&'a self, data: &'a LinkGraph) -> Propagation<'a, 1> {
        let mut facts = self.on(data);
        facts.visit_all();
        facts.run();
        facts
    }

    pub fn on<'a, const W: usize>(&'a self, data: &'a LinkGraph) -> Propagation<'a, W> {
        Propagation::new(&self.rules, &data.graph, self.checked == End::Target)
    }

    /// Whether Spoiler wins each pair of a source and a target. Each group is a lane, so its pairs must agree in the
    /// ends that are known.
    pub fn play<const W: usize>(&self, facts: &mut Propagation<W>, groups: &[&[[u32; 2]]]) -> Vec<bool> {
        facts.clear();
        for (end, seeds) in self.seeds.iter().enumerate() {
            facts.seed(groups.iter().map(|group| group[0][end]), seeds);
        }
        facts.run();
        let pairs = groups.iter().enumerate().flat_map(|(lane, group)| group.iter().map(move |pair| (lane, pair)));
        let is_won = |(lane, pair): (usize, &[u32; 2])| {
            facts.reach(pair[self.checked as usize]);
            facts.holds(pair[self.checked as usize], &self.refuted).contains(lane)
        };
        pairs.map(is_won).collect()
    }
}

/// The game with three pebbles or more.
pub(super) struct Game<'a> {
    model: &'a Model,
    data: &'a LinkGraph,
    variables: usize,
    limits: &'a Limits,
    watch: Watch<'a>,
    /// For each link and each element at its near end, the elements that its far end may have.
    allowed: Vec<Relation>,
    /// Many pairs come down to the same few hard parts.
    played: FxHashMap<Network, bool>,
}

impl<'a> Game<'a> {
    pub fn new(model: &'a Model, data: &'a LinkGraph, variables: usize, limits: &'a Limits, watch: Watch<'a>) -> Self {
        let steps = model.steps();
        let allowed = data.links.iter().map(|link| link.turned().supports(&steps)).collect();
        Self { model, data, variables, limits, watch, allowed, played: FxHashMap::default() }
    }

    /// Whether Spoiler wins the pair, given the tuples that bear on it in this lane. `None` past the deadline.
    pub fn is_won(
        &mut self,
        pair: [u32; 2],
        (tuples, lane): (&[(Tuple, Lanes<1>)], usize),
        is_certain: bool,
    ) -> Result<Option<bool>> {
        let own = tuples.iter().filter(|entry| entry.1.contains(lane));
        let nodes = own.flat_map(|(tuple, _)| [tuple.tail, tuple.head]).chain(pair).collect();
        let network = Network::new(nodes, pair, self.model, self.data, &self.allowed);
        let Some(parts) = network.hard_parts(&self.allowed) else { return Ok(Some(true)) };
        // With a pebble for each node of every part, Spoiler wins wherever there is no homomorphism.
        if is_certain && parts.iter().all(|part| part.domains.len() <= self.variables) {
            return Ok(Some(true));
        }
        for part in parts {
            let verdict = match self.played.get(&part) {
                Some(&is_won) => Some(is_won),
                None => part.is_refuted_by(self.variables, &self.allowed, self.limits, self.watch)?,
            };
            self.played.extend(verdict.map(|is_won| (part, is_won)));
            if verdict != Some(false) {
                return Ok(verdict);
            }
        }
        Ok(Some(false))
    }
}
