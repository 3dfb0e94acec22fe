//! Sorts names as numbers, eleven bytes at a time.

use super::Nodes;
use rayon::prelude::*;

/// The bytes of a name that fit in an entry.
const INLINE: usize = 11;
/// Fewer than this are not worth a second thread.
const WORTH_SHARING: usize = 1 << 13;

impl Nodes {
    /// Sorts nodes by the bytes of their names.
    pub fn sort(&self, nodes: &mut [u32]) {
        let mut entries: Vec<u128> = nodes.par_iter().with_min_len(WORTH_SHARING).map(|&node| node.into()).collect();
        // Each range of entries agrees on so many bytes, and has yet to be sorted by the rest.
        let mut pending = vec![(0..entries.len(), 0)];
        while let Some((range, agreed)) = pending.pop() {
            let (mut start, tied) = (range.start, &mut entries[range]);
            let agreed = agreed + self.shared_bytes(tied, agreed);
            let load = |entry: &mut u128| *entry = self.entry(*entry as u32, agreed);
            if tied.len() < WORTH_SHARING {
                tied.iter_mut().for_each(load);
            } else {
                tied.par_iter_mut().with_min_len(WORTH_SHARING).for_each(load);
            }
            sort_on_threads(tied, rayon::current_num_threads());
            for run in tied.chunk_by(|one, other| one >> 32 == other >> 32) {
                if run.len() > 1 && (run[0] >> 32) as u8 as usize > INLINE {
                    pending.push((start..start + run.len(), agreed + INLINE));
                }
                start += run.len();
            }
        }
        nodes.iter_mut().zip(entries).for_each(|(node, entry)| *node = entry as u32);
    }

    /// From the top: the name's next bytes, how many are left (counted up to one more than fit), and the node.
    #[inline(always)]
    fn entry(&self, node: u32, skipped: usize) -> u128 {
        let place = self.place(node);
        let left = place.len() - skipped;
        let bytes = first_bytes(&self.text.as_bytes()[place.start + skipped..], left.min(INLINE));
        bytes.swap_bytes() | (left.min(INLINE + 1) as u128) << 32 | u128::from(node)
    }

    /// The length of the names' common prefix, after `skipped` bytes.
    fn shared_bytes(&self, entries: &[u128], skipped: usize) -> usize {
        let mut names = entries.iter().map(|&entry| &self.text.as_bytes()[self.place(entry as u32)][skipped..]);
        let mut shared = names.next().unwrap_or_default();
        // Names that fit in one entry gain nothing from this.
        if shared.len() <= INLINE {
            return 0;
        }
        while let Some(name) = names.next().filter(|_| !shared.is_empty()) {
            if !name.starts_with(shared) {
                shared = &shared[..shared.iter().zip(name).take_while(|(one, other)| one == other).count()];
            }
        }
        shared.len()
    }
}

/// The first `length` bytes, at most `INLINE`, with the first lowest. Where more follow, that takes one load.
#[inline(always)]
fn first_bytes(bytes: &[u8], length: usize) -> u128 {
    /// Shifting 128 bits by a variable amount takes many instructions.
    static MASKS: [u128; INLINE + 1] = {
        let (mut masks, mut length) = ([0; INLINE + 1], 1);
        while length <= INLINE {
            masks[length] = (1 << (8 * length)) - 1;
            length += 1;
        }
        masks
    };
    match bytes.first_chunk() {
        Some(&chunk) => u128::from_le_bytes(chunk) & MASKS[length],
        None => bytes[..length].iter().rev().fold(0, |number, &byte| number << 8 | u128::from(byte)),
    }
}

fn sort_on_threads(entries: &mut [u128], threads: usize) {
    if threads < 2 || entries.len() < WORTH_SHARING {
        return entries.sort_unstable();
    }
    let (low, _, high) = entries.select_nth_unstable(entries.len() / 2);
    rayon::join(|| sort_on_threads(low, threads / 2), || sort_on_threads(high, threads - threads / 2));
}
