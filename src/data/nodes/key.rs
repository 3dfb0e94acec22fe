//! A name as a number that is quick to hash and compare.

use std::hash::Hasher;
use std::ops::Range;

/// A name of at most this many bytes is its own key.
pub(super) const INLINE: usize = 11;
const KEY_BITS: u32 = 96;
const HASHED: u128 = 0xff << (8 * INLINE);

/// Eleven bytes of a short name and then its length plus one, or the hash of a long name and then 0xff. Never 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::data) struct Key(u128);

impl Key {
    pub fn of(name: &str) -> Self {
        Self::at(name, 0..name.len())
    }

    /// The key of this part of `text`.
    #[inline(always)]
    pub fn at(text: &str, place: Range<usize>) -> Self {
        let length = place.end - place.start;
        if length <= INLINE {
            return Self(first_bytes(&text.as_bytes()[place.start..], length) | (length as u128 + 1) << (8 * INLINE));
        }
        let mut hasher = rustc_hash::FxHasher::default();
        hasher.write(&text.as_bytes()[place]);
        Self(u128::from(hasher.finish()) | HASHED)
    }

    /// Whether equal keys mean equal names.
    #[inline(always)]
    pub(super) fn is_whole(self) -> bool {
        self.0 < HASHED
    }

    /// The first slot to try. It comes from the top of the hash, so a table that grows is copied from left to right.
    #[inline(always)]
    pub(super) fn home(self, slots: usize) -> usize {
        let product = u128::from(self.0 as u64 ^ 0x243f_6a88_85a3_08d3) * (self.0 >> 64 ^ 0x1319_8a2e_0370_7344);
        let hash = (product as u64 ^ (product >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> (slots as u64).leading_zeros() >> 1) as usize
    }

    #[inline(always)]
    pub(super) fn pack(self, node: u32) -> u128 {
        self.0 | u128::from(node) << KEY_BITS
    }

    #[inline(always)]
    pub(super) fn unpack(slot: u128) -> (Self, u32) {
        (Self(slot & ((1 << KEY_BITS) - 1)), (slot >> KEY_BITS) as u32)
    }
}

/// The first `length` bytes, at most `INLINE`, with the first lowest. Where more follow, that takes one load.
#[inline(always)]
pub(super) fn first_bytes(bytes: &[u8], length: usize) -> u128 {
    match bytes.first_chunk() {
        Some(&chunk) => u128::from_le_bytes(chunk) & ((1 << (8 * length)) - 1),
        None => bytes[..length].iter().rev().fold(0, |number, &byte| number << 8 | u128::from(byte)),
    }
}
