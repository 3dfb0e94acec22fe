//! Sorts names as numbers, eleven bytes at a time.

use super::Nodes;
use super::key::{INLINE, first_bytes};

/// Fewer than this are not worth a second thread.
const WORTH_SHARING: usize = 1 << 13;

impl Nodes {
    /// Sorts nodes by the bytes of their names.
    pub fn sort(&self, nodes: &mut [u32]) {
        let mut entries: Vec<u128> = nodes.iter().map(|&node| node.into()).collect();
        // Each range of entries agrees on so many bytes, and has yet to be sorted by the rest.
        let mut pending = vec![(0..entries.len(), 0)];
        while let Some((range, agreed)) = pending.pop() {
            let (mut start, tied) = (range.start, &mut entries[range]);
            let agreed = agreed + self.shared_bytes(tied, agreed);
            tied.iter_mut().for_each(|entry| *entry = self.entry(*entry as u32, agreed));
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

fn sort_on_threads(entries: &mut [u128], threads: usize) {
    if threads < 2 || entries.len() < WORTH_SHARING {
        return entries.sort_unstable();
    }
    let (low, _, high) = entries.select_nth_unstable(entries.len() / 2);
    rayon::join(|| sort_on_threads(low, threads / 2), || sort_on_threads(high, threads - threads / 2));
}
