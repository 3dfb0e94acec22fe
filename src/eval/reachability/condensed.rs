//! The product with its strongly connected components collapsed, which lanes cross in one pass.

use super::closures::Reach;
use super::product::Product;
use crate::base::OrderedSet;
use crate::base::graph::{Adjacency, components};
use crate::eval::lanes::{Lanes, Transposer, vectorised};
use itertools::Itertools;

/// Invariant: a component has edges only to those with smaller numbers.
pub(super) struct Condensed {
    /// For each node, the components in which walks from it begin.
    entries: Adjacency<u32>,
    edges: Adjacency<u32>,
    /// For each component, the nodes at which it accepts.
    targets: Adjacency<u32>,
    has_witnesses: bool,
}

/// Invariant: between blocks every slot is 0.
#[derive(Default)]
pub(super) struct Spread {
    /// For each component that the block reaches, its position in `reached`, plus one.
    slots: Vec<u32>,
    reached: Vec<u32>,
    transposer: Transposer,
}

impl Reach for Condensed {
    type Vertex = u32;

    fn places(&self) -> usize {
        self.edges.keys()
    }

    fn place(&self, component: u32) -> usize {
        component as usize
    }

    fn successors(&self, component: u32) -> impl Iterator<Item = u32> {
        self.edges.of(component).iter().copied()
    }

    fn own_targets(&self, component: u32) -> impl Iterator<Item = u32> {
        self.targets.of(component).iter().copied()
    }

    fn has_witnesses(&self) -> bool {
        self.has_witnesses
    }

    fn beginnings(&self, source: u32) -> (impl Iterator<Item = u32>, bool) {
        (self.entries.of(source).iter().copied(), false)
    }
}

impl Condensed {
    pub fn new(product: &Product) -> Self {
        let (nodes, initial) = (product.nodes() as u32, &product.initial);
        let mut vertices: OrderedSet<_> = (0..nodes).cartesian_product(initial.iter().copied()).collect();
        let mut graph = Adjacency::default();
        while let Some(&vertex) = vertices.get_index(graph.keys()) {
            graph.push(product.successors(vertex).map(|next| vertices.insert_full(next).0 as u32));
        }
        let mut component_of = vec![0; vertices.len()];
        let (mut entries, mut edges, mut targets) = (Adjacency::default(), Adjacency::default(), Adjacency::default());
        // For each component, the last one that was found to have an edge to it.
        let mut entered_from = Vec::new();
        components(&graph, 0..vertices.len() as u32, |members| {
            let own = edges.keys() as u32;
            entered_from.push(own);
            members.iter().for_each(|&member| component_of[member as usize] = own);
            let next = members.iter().flat_map(|&member| graph.of(member)).map(|&next| component_of[next as usize]);
            edges.push(next.filter(|&next| std::mem::replace(&mut entered_from[next as usize], own) != own));
            let members = members.iter().map(|&member| vertices[member as usize]);
            targets.push(members.filter(|vertex| product.accepts(vertex.1)).map(|vertex| vertex.0));
        });
        for node in 0..product.nodes() {
            entries.push(component_of[node * initial.len()..][..initial.len()].iter().copied());
        }
        Self { entries, edges, targets, has_witnesses: product.has_witnesses() }
    }

    /// As [`Walker::rows`](super::Walker::rows).
    pub fn rows<const W: usize, E>(
        &self,
        sources: &[u32],
        ranks: &[u32],
        spread: &mut Spread,
        mut each: impl FnMut(usize, &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        for (index, block) in sources.chunks(Lanes::<W>::COUNT).enumerate() {
            self.reach(block, spread);
            let lanes = self.lanes::<W>(block, spread);
            let mut places = Vec::new();
            for (slot, component) in spread.reached.drain(..).enumerate() {
                spread.slots[component as usize] = 0;
                places.extend(
                    self.targets.of(component).iter().map(|&node| u64::from(ranks[node as usize]) << 32 | slot as u64),
                );
            }
            places.sort_unstable();
            let columns = places.into_iter().map(|place| ((place >> 32) as u32, lanes[place as u32 as usize]));
            let columns = columns
                .coalesce(|one, other| if one.0 == other.0 { Ok((one.0, one.1 | other.1)) } else { Err((one, other)) });
            spread
                .transposer
                .rows(&columns.collect_vec(), |lane, targets| each(index * Lanes::<W>::COUNT + lane, targets))?;
        }
        Ok(())
    }

    /// Gives slots to the components that the block reaches, each before those that it has an edge to.
    fn reach(&self, block: &[u32], Spread { slots, reached, .. }: &mut Spread) {
        slots.resize(self.edges.keys(), 0);
        let mut visit = |reached: &mut Vec<u32>, components: &[u32]| {
            reached.extend(
                components.iter().filter(|&&component| std::mem::replace(&mut slots[component as usize], 1) == 0),
            );
        };
        block.iter().for_each(|&source| visit(reached, self.entries.of(source)));
        let mut visited = 0;
        while let Some(&component) = reached.get(visited) {
            visit(reached, self.edges.of(component));
            visited += 1;
        }
        reached.sort_unstable_by_key(|&component| !component);
        reached.iter().zip(1..).for_each(|(&component, slot)| slots[component as usize] = slot);
    }

    /// For each slot, the sources that reach it.
    fn lanes<const W: usize>(&self, block: &[u32], Spread { slots, reached, .. }: &Spread) -> Vec<Lanes<W>> {
        let slot = |component: &u32| slots[*component as usize] as usize - 1;
        let mut lanes = vec![Lanes::NONE; reached.len()];
        for (lane, &source) in block.iter().enumerate() {
            self.entries.of(source).iter().for_each(|entry| lanes[slot(entry)].insert(lane));
        }
        vectorised::<W, _>(
            #[inline(always)]
            || {
                for (own, &component) in reached.iter().enumerate() {
                    let arriving = lanes[own];
                    for next in self.edges.of(component) {
                        lanes[slot(next)] = lanes[slot(next)] | arriving;
                    }
                }
            },
        );
        lanes
    }
}
