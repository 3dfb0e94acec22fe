//! The product with its strongly connected components collapsed, which lanes cross in one pass.

use super::closures::Reach;
use super::components::{BARREN, Components};
use super::product::{Product, Start};
use crate::eval::lanes::{Lanes, Transposer, vectorised};
use itertools::Itertools;

#[derive(Clone, Copy)]
pub(super) struct Condensed<'a> {
    pub product: &'a Product,
    pub components: &'a Components,
}

/// Invariant: between blocks every slot is 0.
#[derive(Default)]
pub(super) struct Spread {
    /// For each component that the block reaches, its position in `reached`, plus one.
    slots: Vec<u32>,
    reached: Vec<u32>,
    transposer: Transposer,
}

impl Reach for Condensed<'_> {
    type Vertex = u32;

    fn places(&self) -> usize {
        self.components.edges.keys()
    }

    fn place(&self, component: u32) -> usize {
        component as usize
    }

    fn successors(&self, component: u32) -> impl Iterator<Item = u32> {
        self.components.edges.of(component).iter().copied()
    }

    fn own_targets(&self, component: u32) -> impl Iterator<Item = u32> {
        self.components.targets.of(component).iter().copied()
    }

    fn has_witnesses(&self) -> bool {
        self.product.has_witnesses()
    }

    fn beginnings(&self, start: Start) -> (impl Iterator<Item = u32>, bool) {
        (self.entries(start), false)
    }

    fn walks(&self) -> usize {
        self.product.walks()
    }
}

impl Condensed<'_> {
    /// The components in which the walk begins.
    #[inline(always)]
    pub fn entries(&self, start: Start) -> impl Iterator<Item = u32> {
        let entries = self.product.entries(start).map(|entry| self.components.at(self.product.place(entry)));
        entries.filter(|&component| component != BARREN)
    }

    /// As [`Walker::rows`](super::Walker::rows).
    pub fn rows<const W: usize, E>(
        &self,
        sources: &[Start],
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
                    self.components
                        .targets
                        .of(component)
                        .iter()
                        .map(|&node| u64::from(ranks[node as usize]) << 32 | slot as u64),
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
    fn reach(&self, block: &[Start], Spread { slots, reached, .. }: &mut Spread) {
        slots.resize(self.components.edges.keys(), 0);
        let mut visit = |reached: &mut Vec<u32>, components: &[u32]| {
            reached.extend(
                components.iter().filter(|&&component| std::mem::replace(&mut slots[component as usize], 1) == 0),
            );
        };
        block.iter().for_each(|&start| self.entries(start).for_each(|entry| visit(reached, &[entry])));
        let mut visited = 0;
        while let Some(&component) = reached.get(visited) {
            visit(reached, self.components.edges.of(component));
            visited += 1;
        }
        reached.sort_unstable_by_key(|&component| !component);
        reached.iter().zip(1..).for_each(|(&component, slot)| slots[component as usize] = slot);
    }

    /// For each slot, the sources that reach it.
    fn lanes<const W: usize>(&self, block: &[Start], Spread { slots, reached, .. }: &Spread) -> Vec<Lanes<W>> {
        let slot = |component: &u32| slots[*component as usize] as usize - 1;
        let mut lanes = vec![Lanes::NONE; reached.len()];
        for (lane, &start) in block.iter().enumerate() {
            self.entries(start).for_each(|entry| lanes[slot(&entry)].insert(lane));
        }
        vectorised::<W, _>(
            #[inline(always)]
            || {
                for (own, &component) in reached.iter().enumerate() {
                    let arriving = lanes[own];
                    for next in self.components.edges.of(component) {
                        lanes[slot(next)] = lanes[slot(next)] | arriving;
                    }
                }
            },
        );
        lanes
    }
}
