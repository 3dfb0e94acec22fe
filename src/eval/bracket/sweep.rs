//! Runs a layer to its fixed point on a region, for many sources or pairs at once.

use super::layer::{Layer, Rule, UNSEEN, Win, change_of};
use super::region::{Edge, by_link};
use crate::base::graph::Adjacency;
use crate::eval::lanes::{Lanes, vectorised};
use crate::rewrite::plan::End;

/// For each node and fact, the lanes in which it holds.
pub(super) struct Sweep<'a, const W: usize> {
    layer: &'a Layer,
    lanes: Vec<Lanes<W>>,
    /// For each node, what has changed since its rules last ran.
    changes: Vec<u64>,
    /// The first and the last node that may have changes. The first is past the last if none has.
    changed: (usize, usize),
}

impl<'a, const W: usize> Sweep<'a, W> {
    pub fn new(layer: &'a Layer, nodes: usize) -> Self {
        let lanes = vec![Lanes::NONE; nodes * layer.facts];
        Self { layer, lanes, changes: vec![UNSEEN; nodes], changed: if nodes == 0 { (1, 0) } else { (0, nodes - 1) } }
    }

    /// Puts one end of each lane's pair on a node. A lane with no node has no such end in the region.
    pub fn seeded(mut self, end: End, nodes: impl Iterator<Item = Option<u32>>) -> Self {
        for (lane, node) in nodes.enumerate().filter_map(|(lane, node)| Some((lane, node? as usize))) {
            for &fact in &self.layer.seeds[end as usize] {
                self.lanes[node * self.layer.facts + fact as usize].insert(lane);
                self.changes[node] |= change_of(fact);
            }
        }
        self
    }

    /// Passes over the nodes, up and down in turn, until nothing changes. A rule fires along the edges that it `suits`.
    pub fn run<T>(mut self, edges: &Adjacency<Edge<T>>, suits: impl Fn(&Rule, &Edge<T>) -> bool) -> Self {
        vectorised::<W, _>(
            #[inline(always)]
            || {
                let mut upwards = true;
                while self.changed.0 <= self.changed.1 {
                    let (first, last) = std::mem::replace(&mut self.changed, (usize::MAX, 0));
                    let mut node = if upwards { first } else { last };
                    // The pass goes on to the nodes ahead that it has changed itself.
                    while (first.min(self.changed.0)..=last.max(self.changed.1)).contains(&node) {
                        self.fire(node, edges.of(node as u32), &suits);
                        node = if upwards { node + 1 } else { node.wrapping_sub(1) };
                    }
                    self.narrow();
                    upwards = !upwards;
                }
            },
        );
        self
    }

    #[inline(always)]
    fn fire<T>(&mut self, node: usize, edges: &[Edge<T>], suits: &impl Fn(&Rule, &Edge<T>) -> bool) {
        let (layer, changes) = (self.layer, std::mem::take(&mut self.changes[node]));
        if changes == 0 {
            return;
        }
        for (link, alike) in by_link(edges) {
            for rule in layer.rules.of(link) {
                if rule.woken_by & changes == 0 {
                    continue;
                }
                let holds = self.all(node, &rule.body);
                if holds.is_empty() {
                    continue;
                }
                for edge in alike {
                    if suits(rule, edge) {
                        self.add(if rule.stays { node } else { edge.to as usize }, rule, holds);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, node: usize, rule: &Rule, holds: Lanes<W>) {
        let (facts, mut news) = (&mut self.lanes[node * self.layer.facts..], Lanes::NONE);
        for &head in &rule.heads {
            let known = &mut facts[head as usize];
            news = news | (holds & !*known);
            *known = *known | holds;
        }
        if !news.is_empty() {
            self.changes[node] |= rule.changes;
            self.changed = (self.changed.0.min(node), self.changed.1.max(node));
        }
    }

    fn narrow(&mut self) {
        let (first, last) = &mut self.changed;
        while *first <= *last && self.changes[*first] == 0 {
            *first += 1;
        }
        while *first < *last && self.changes[*last] == 0 {
            *last -= 1;
        }
    }

    #[inline(always)]
    fn all(&self, node: usize, facts: &[u32]) -> Lanes<W> {
        let (own, mut lanes) = (&self.lanes[node * self.layer.facts..], !Lanes::NONE);
        for &fact in facts {
            lanes = lanes & own[fact as usize];
        }
        lanes
    }

    /// The lanes that are won if this node is the checked end. Lanes that were never seeded mean nothing.
    #[inline]
    pub fn won(&self, node: u32) -> Lanes<W> {
        let own = &self.lanes[node as usize * self.layer.facts..];
        match &self.layer.win {
            Win::All(facts) => self.all(node as usize, facts),
            Win::Any(facts) => facts.iter().fold(Lanes::NONE, |lanes, &fact| lanes | own[fact as usize]),
        }
    }
}
