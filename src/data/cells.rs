//! Names as cells that are ready to be copied into rows.

use super::format::Format;
use super::nodes::Nodes;
use rayon::prelude::*;

/// Short texts are copied as this many bytes, which takes no call and no loop. Buffers have as many to spare.
pub(crate) const PADDED: usize = 32;
/// The cells that one thread makes at a time. Those that are long share a buffer.
const CHUNK: usize = 1 << 10;

/// A short cell with its length in the last byte; or a long one's start and length, with `LONG` there.
type Slot = [u8; 16];
const LONG: u8 = u8::MAX;

/// Names as the last cells of rows, each with the one byte that ends a row.
pub(crate) struct Cells {
    slots: Vec<Slot>,
    chunks: Vec<Chunk>,
    has_guards: bool,
    pub(crate) longest: usize,
}

#[derive(Default)]
struct Chunk {
    long: Vec<u8>,
    longest: usize,
    /// Sorted.
    guarded: Vec<u32>,
}

impl Cells {
    /// The cells are numbered by their positions in `chosen`. With no format, they are the names as they are.
    pub fn new(format: Option<Format>, nodes: &Nodes, chosen: &[u32]) -> Self {
        let end = format.map_or(0, |format| format.punctuation()[2].as_bytes()[0]);
        let mut slots = vec![Slot::default(); chosen.len()];
        let chunks = slots.par_chunks_mut(CHUNK).enumerate();
        let chunks = chunks.map(|(number, slots)| {
            let mut chunk = Chunk::default();
            for (slot, index) in slots.iter_mut().zip(number * CHUNK..) {
                nodes.prefetch_names(&chosen[index..]);
                let name = nodes.name(chosen[index]);
                if name.len() < 15 && format.is_none_or(|format| format.is_verbatim(name)) {
                    slot[..name.len()].copy_from_slice(name.as_bytes());
                    (slot[name.len()], slot[15]) = (end, name.len() as u8 + 1);
                    chunk.longest = chunk.longest.max(name.len() + 1);
                    continue;
                }
                let start = chunk.long.len();
                match format {
                    Some(format) => format.cell(name, &mut chunk.long),
                    None => chunk.long.extend_from_slice(name.as_bytes()),
                }
                chunk.long.push(end);
                chunk.guarded.extend(format.is_some_and(|format| format.guards(name)).then_some(index as u32));
                let length = chunk.long.len() - start;
                chunk.longest = chunk.longest.max(length);
                if length < slot.len() {
                    slot[..length].copy_from_slice(&chunk.long[start..]);
                    slot[15] = length as u8;
                    chunk.long.truncate(start);
                } else {
                    *slot = (start as u128 | (length as u128) << 60 | u128::from(LONG) << 120).to_le_bytes();
                }
            }
            chunk.long.extend([0; PADDED]);
            chunk
        });
        let chunks: Vec<_> = chunks.collect();
        let (has_guards, longest) =
            (chunks.iter().any(|chunk| !chunk.guarded.is_empty()), chunks.iter().map(|chunk| chunk.longest).max());
        Self { slots, chunks, has_guards, longest: longest.unwrap_or(0) }
    }

    /// The cell without the byte that ends a row.
    #[cfg(feature = "arrow")]
    #[inline(always)]
    pub(super) fn name(&self, cell: u32) -> &[u8] {
        let slot = &self.slots[cell as usize];
        let (text, length) = if slot[15] == LONG { self.long(cell) } else { (&slot[..], usize::from(slot[15])) };
        &text[..length - 1]
    }

    /// Returns the cell's length.
    #[inline(always)]
    pub(crate) fn copy(&self, cell: u32, to: &mut [u8]) -> usize {
        let slot = &self.slots[cell as usize];
        if slot[15] != LONG {
            to[..slot.len()].copy_from_slice(slot);
            return usize::from(slot[15]);
        }
        let (text, length) = self.long(cell);
        copy_padded(to, text, length)
    }

    /// The text from a long cell's start on, and the cell's length.
    #[inline(always)]
    fn long(&self, cell: u32) -> (&[u8], usize) {
        let slot = u128::from_le_bytes(self.slots[cell as usize]);
        let [start, length] = [0, 60].map(|shift| ((slot >> shift) as u64 & ((1 << 60) - 1)) as usize);
        (&self.chunks[cell as usize / CHUNK].long[start..], length)
    }

    /// Whether one of these cells has a `'` put in front.
    #[inline]
    pub(super) fn guards_any(&self, cells: &[u32]) -> bool {
        self.has_guards
            && cells.iter().any(|cell| self.chunks[*cell as usize / CHUNK].guarded.binary_search(cell).is_ok())
    }
}

/// Copies `length` bytes and perhaps some more, and returns `length`.
#[inline(always)]
pub(super) fn copy_padded(to: &mut [u8], from: &[u8], length: usize) -> usize {
    if length <= PADDED {
        to[..PADDED].copy_from_slice(&from[..PADDED]);
    } else {
        to[..length].copy_from_slice(&from[..length]);
    }
    length
}
