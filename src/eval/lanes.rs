//! Bit lanes: one bit for each of many sources, so that one instruction works for them all.

use crate::base::bits::ones;
use std::ops::{BitAnd, BitOr, Not};
use std::sync::LazyLock;

/// `64 * W` lanes. The loops over the words compile to vector instructions inside [`vectorised`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Lanes<const W: usize>([u64; W]);

impl<const W: usize> Lanes<W> {
    pub const COUNT: usize = 64 * W;
    pub const NONE: Self = Self([0; W]);

    /// The lanes below `count`.
    pub fn first(count: usize) -> Self {
        Self(std::array::from_fn(|word| u64::MAX.unbounded_shr(64 - count.saturating_sub(64 * word).min(64) as u32)))
    }

    pub fn single(lane: usize) -> Self {
        let mut lanes = Self::NONE;
        lanes.insert(lane);
        lanes
    }

    #[inline(always)]
    pub fn all_if(condition: bool) -> Self {
        Self([if condition { u64::MAX } else { 0 }; W])
    }

    pub fn insert(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    pub fn contains(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.into_iter().fold(0, BitOr::bitor) == 0
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.into_iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(index, word)| ones(word).map(move |bit| 64 * index + bit))
    }
}

impl<const W: usize> BitAnd for Lanes<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(mut self, other: Self) -> Self {
        (0..W).for_each(|word| self.0[word] &= other.0[word]);
        self
    }
}

impl<const W: usize> BitOr for Lanes<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(mut self, other: Self) -> Self {
        (0..W).for_each(|word| self.0[word] |= other.0[word]);
        self
    }
}

impl<const W: usize> Not for Lanes<W> {
    type Output = Self;

    #[inline(always)]
    fn not(mut self) -> Self {
        (0..W).for_each(|word| self.0[word] = !self.0[word]);
        self
    }
}

/// The words in the CPU's widest vector. `RPQC_LANES` overrides it, to measure what the vectors gain.
static WORDS: LazyLock<usize> = LazyLock::new(|| {
    #[cfg(target_arch = "x86_64")]
    let widest = if is_x86_feature_detected!("avx512f") { 8 } else { 4 };
    #[cfg(not(target_arch = "x86_64"))]
    let widest = 4;
    match std::env::var("RPQC_LANES").as_deref() {
        Ok("64") => 1,
        Ok("256") => 4,
        Ok("512") => 8,
        _ => widest,
    }
});

/// The words to work with, for this many lanes in all.
pub(super) fn words_for(lanes: usize) -> usize {
    if lanes <= 64 { 1 } else { *WORDS }
}

/// Evaluates an expression in which the constant `$W` is the number of words to use for `$lanes` lanes.
macro_rules! with_lanes {
    ($lanes:expr, $W:ident => $work:expr) => {
        match $crate::eval::lanes::words_for($lanes) {
            1 => {
                const $W: usize = 1;
                $work
            }
            4 => {
                const $W: usize = 4;
                $work
            }
            _ => {
                const $W: usize = 8;
                $work
            }
        }
    };
}
pub(super) use with_lanes;

/// Runs `work` as compiled for the best instructions that the CPU has. Only what is inlined into it gains.
/// Without this, the certain answers of flights-codeshares take 1.2 times as long.
#[inline(always)]
pub(super) fn vectorised<const W: usize, T>(work: impl FnOnce() -> T) -> T {
    if W == 1 { work() } else { pulp::Arch::new().dispatch(work) }
}

/// Turns items that each have some lanes into lanes that each have some items. Its buffers are kept for reuse.
#[derive(Default)]
pub(super) struct Transposer {
    items: Vec<u32>,
    /// Squares of 64 by 64 bits, one for each 64 items.
    squares: Vec<u64>,
    row: Vec<u32>,
}

impl Transposer {
    /// Calls `each` with every lane that has items, and with those items in the order given.
    pub fn rows<const W: usize, E>(
        &mut self,
        columns: &[(u32, Lanes<W>)],
        mut each: impl FnMut(usize, &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        for word in 0..W {
            self.items.clear();
            self.squares.clear();
            for (item, lanes) in columns.iter().filter(|column| column.1.0[word] != 0) {
                self.items.push(*item);
                self.squares.push(lanes.0[word]);
            }
            self.squares.resize(self.items.len().next_multiple_of(64), 0);
            self.items.resize(self.squares.len(), 0);
            self.row.resize(self.row.len().max(self.items.len()), 0);
            let squares = self.squares.as_chunks_mut::<64>().0;
            squares.iter_mut().for_each(transpose);
            for lane in 0..64 {
                let mut length = 0;
                for (square, items) in squares.iter().zip(self.items.as_chunks::<64>().0) {
                    for bit in ones(square[lane]) {
                        self.row[length] = items[bit % 64];
                        length += 1;
                    }
                }
                if length > 0 {
                    each(64 * word + lane, &self.row[..length])?;
                }
            }
        }
        Ok(())
    }
}

/// Swaps the two off-diagonal quarters of the square, then of each quarter, and so on.
fn transpose(square: &mut [u64; 64]) {
    let mut low_halves = u64::from(u32::MAX);
    for half in [32, 16, 8, 4, 2, 1] {
        for rows in square.chunks_exact_mut(2 * half) {
            let (upper, lower) = rows.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let differing = (*upper >> half ^ *lower) & low_halves;
                *upper ^= differing << half;
                *lower ^= differing;
            }
        }
        low_halves ^= low_halves << (half / 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_agrees_with_testing_each_bit() {
        let mut random = fastrand::Rng::with_seed(2);
        for length in [0, 1, 63, 64, 65, 200] {
            let mut lanes = || Lanes::<4>(std::array::from_fn(|_| random.u64(..) & random.u64(..) & random.u64(..)));
            let columns: Vec<_> = (0..length).map(|item| (3 * item, lanes())).collect();
            let mut rows = vec![Vec::new(); 256];
            let Ok(()) = Transposer::default().rows(&columns, |lane, items| {
                rows[lane] = items.to_vec();
                Ok::<_, std::convert::Infallible>(())
            });
            for (lane, row) in rows.iter().enumerate() {
                assert!(columns.iter().filter(|column| column.1.contains(lane)).map(|column| &column.0).eq(row));
            }
        }
    }
}
