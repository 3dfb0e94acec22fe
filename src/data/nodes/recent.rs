//! A quicker way to the few names, such as those of views, that come in every row.

use super::Nodes;
use super::key::Key;
use std::ops::Range;

/// Short names that have been found among one set of nodes. Each has one place, which it takes from any other.
pub(in crate::data) struct Recent(Box<[(Key, u32); 1 << u8::BITS]>);

impl Default for Recent {
    fn default() -> Self {
        Self(Box::new([(Key::NOBODY, 0); _]))
    }
}

impl Recent {
    /// The node named by this part of `text`.
    #[inline(always)]
    pub fn find(&mut self, nodes: &Nodes, text: &str, place: Range<usize>) -> Option<u32> {
        let key = Key::at(text, place.clone());
        let kept = &mut self.0[usize::from(key.quick_hash())];
        if kept.0 == key {
            return Some(kept.1);
        }
        let node = nodes.find_keyed(key, &text[place])?;
        if key.is_whole() {
            *kept = (key, node);
        }
        Some(node)
    }
}
