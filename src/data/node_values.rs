//! Nodes as the columns of Arrow's record batches.

use super::cells::{Cells, PADDED};
use arrow_array::{ArrayRef, Int64Array, StringArray};
use arrow_buffer::OffsetBuffer;
use std::iter::repeat_n;
use std::sync::Arc;

/// Names are put together in a buffer of this size, which stays in the first cache.
const STAGED_BYTES: usize = 8 << 10;

/// A node's rank, and the number of consecutive rows that have it, which is never 0.
pub(crate) type RankRun = (u32, usize);

/// How the nodes are written, by their ranks. The caller keeps the text of a column below 2^31 bytes.
pub(crate) enum NodeValues {
    Integers(Vec<i64>),
    /// Cells with no format.
    Names(Cells),
}

impl NodeValues {
    pub fn column(&self, ranks: &[u32]) -> ArrayRef {
        let cells = match self {
            Self::Integers(numbers) => return integers(ranks.iter().map(|&rank| numbers[rank as usize]).collect()),
            Self::Names(cells) => cells,
        };
        let at_once = (STAGED_BYTES / cells.longest.max(1)).clamp(1, ranks.len().max(1));
        let mut stage = vec![0; at_once * cells.longest + PADDED];
        let (mut text, mut offsets) = room(ranks.len(), ranks.len() * cells.longest.min(PADDED));
        for ranks in ranks.chunks(at_once) {
            let (start, mut filled) = (text.len(), 0);
            offsets.extend(ranks.iter().map(|&rank| {
                // Each cell comes with the end of a row, which the next overwrites.
                filled += cells.copy(rank, &mut stage[filled..]) - 1;
                (start + filled) as i32
            }));
            text.extend_from_slice(&stage[..filled]);
        }
        text.shrink_to_fit();
        names(text, offsets)
    }

    pub fn column_of_runs(&self, runs: &[RankRun]) -> ArrayRef {
        let rows: usize = runs.iter().map(|run| run.1).sum();
        let cells = match self {
            Self::Integers(numbers) => {
                let mut values = Vec::with_capacity(rows);
                runs.iter().for_each(|&(rank, count)| values.extend(repeat_n(numbers[rank as usize], count)));
                return integers(values);
            }
            Self::Names(cells) => cells,
        };
        let (mut text, mut offsets) =
            room(rows, runs.iter().map(|&(rank, count)| count * cells.name(rank).len()).sum());
        for &(rank, count) in runs {
            let (name, start) = (cells.name(rank), text.len());
            let end = start + count * name.len();
            text.extend_from_slice(name);
            while text.len() < end {
                text.extend_from_within(start..text.len().min(start + end - text.len()));
            }
            let (first, step) = ((start + name.len()) as i32, name.len() as i32);
            offsets.extend((0..count as i32).map(|row| first + row * step));
        }
        names(text, offsets)
    }
}

fn integers(values: Vec<i64>) -> ArrayRef {
    Arc::new(Int64Array::from(values))
}

/// The text and the offsets of a column that has no row yet.
fn room(rows: usize, bytes: usize) -> (Vec<u8>, Vec<i32>) {
    let mut offsets = Vec::with_capacity(rows + 1);
    offsets.push(0);
    (Vec::with_capacity(bytes), offsets)
}

/// The text is whole names, and the offsets are 0 and then the end of each.
#[allow(
    unsafe_code,
    reason = "with Arrow's checks of every offset, a run with millions of rows takes 1.4 times as long"
)]
fn names(text: Vec<u8>, offsets: Vec<i32>) -> ArrayRef {
    assert!(i32::try_from(text.len()).is_ok(), "no offset has overflowed");
    // SAFETY: names are UTF-8, so the text is too, and the offsets rise from one character's start to another's.
    let array = unsafe { StringArray::new_unchecked(OffsetBuffer::new_unchecked(offsets.into()), text.into(), None) };
    debug_assert!(arrow_array::Array::to_data(&array).validate_full().is_ok());
    Arc::new(array)
}
