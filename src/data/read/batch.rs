//! Rows on their way from the thread that parses them to the one that numbers their nodes.

use crate::base::Result;
use crate::data::nodes::{Key, Nodes};
use std::ops::Range;

/// The slots of this many rows are fetched together.
const GROUP: usize = 64;

#[derive(Default)]
pub(super) struct Batch {
    pub text: String,
    pub rows: Vec<Row>,
}

/// A tuple or an edge. Its ends are places in the batch's text.
pub(super) struct Row {
    pub relation: u32,
    pub source: Range<usize>,
    pub target: Range<usize>,
}

/// Where rows end up.
pub(super) struct Store<'a> {
    pub nodes: &'a mut Nodes,
    /// The pairs of each view or label.
    pub pairs: &'a mut Vec<Vec<(u32, u32)>>,
}

impl Store<'_> {
    /// Takes batches until `fill` says that there are no more. Each is filled while the one before is stored.
    pub fn take_all(&mut self, mut fill: impl FnMut(&mut Batch) -> Result<bool> + Send) -> Result<()> {
        let (mut ready, mut next) = (Batch::default(), Batch::default());
        let mut more = fill(&mut ready)?;
        while more {
            next.text.clear();
            next.rows.clear();
            more = rayon::join(|| self.take(&ready), || fill(&mut next)).1?;
            std::mem::swap(&mut ready, &mut next);
        }
        self.take(&ready);
        Ok(())
    }

    fn take(&mut self, Batch { text, rows }: &Batch) {
        let mut keys = [[Key::of(""); 2]; GROUP];
        for group in rows.chunks(GROUP) {
            for (keys, row) in keys.iter_mut().zip(group) {
                *keys = [Key::at(text, row.source.clone()), Key::at(text, row.target.clone())];
            }
            self.nodes.prefetch(keys[..group.len()].as_flattened());
            for (&[source, target], row) in keys.iter().zip(group) {
                let source = self.nodes.intern_at(source, text, row.source.clone());
                let target = self.nodes.intern_at(target, text, row.target.clone());
                if row.relation as usize >= self.pairs.len() {
                    self.pairs.resize_with(row.relation as usize + 1, Vec::new);
                }
                self.pairs[row.relation as usize].push((source, target));
            }
        }
    }
}
