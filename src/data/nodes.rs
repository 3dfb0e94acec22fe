//! Node names, interned.

use crate::base::OrderedSet;

/// The nodes, numbered from 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes(OrderedSet<String>);

impl Nodes {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn name(&self, node: u32) -> &str {
        &self.0[node as usize]
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.0.get_index_of(name).map(|node| node as u32)
    }

    pub fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.0.insert_full(name.to_owned()).0 as u32)
    }

    /// Sorts nodes by the bytes of their names.
    pub fn sort(&self, nodes: &mut [u32]) {
        nodes.sort_unstable_by_key(|&node| self.name(node));
    }
}
