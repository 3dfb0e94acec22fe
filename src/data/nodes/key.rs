//! A name as a number that is quick to hash and compare.

use std::hash::Hasher;
use std::ops::Range;

/// A name of at most this many bytes is its own key.
pub(super) const INLINE: usize = 11;
const HASHED: u32 = 0xff << 24;

/// A name's identity, and its hash.
#[derive(Clone, Copy)]
pub(in crate::data) struct Key {
    pub(super) identity: Identity,
    hash: u32,
}

/// Eleven bytes of a short name and then its length plus one, or the hash of a long name and then 0xff.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(super) struct Identity {
    low: u64,
    high: u32,
}

impl Key {
    pub fn of(name: &str) -> Self {
        Self::at(name, 0..name.len())
    }

    /// The key of this part of `text`.
    #[inline(always)]
    pub fn at(text: &str, place: Range<usize>) -> Self {
        let length = place.end - place.start;
        let identity = if length <= INLINE {
            let bytes = first_bytes(&text.as_bytes()[place.start..], length);
            Identity { low: bytes as u64, high: (bytes >> 64) as u32 | (length as u32 + 1) << 24 }
        } else {
            let mut hasher = rustc_hash::FxHasher::default();
            hasher.write(&text.as_bytes()[place]);
            Identity { low: hasher.finish(), high: HASHED }
        };
        identity.key()
    }

    /// The first slot to try. It comes from the top of the hash, so a table that grows is copied from left to right.
    #[inline(always)]
    pub(super) fn home(self, slots: usize) -> usize {
        ((u128::from(self.hash) * slots as u128) >> 32) as usize
    }
}

impl Identity {
    #[inline(always)]
    pub fn key(self) -> Key {
        let (low, high) = (self.low ^ 0x243f_6a88_85a3_08d3, u64::from(self.high) ^ 0x1319_8a2e_0370_7344);
        let product = u128::from(low) * u128::from(high);
        let mixed = (product as u64 ^ (product >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Key { identity: self, hash: (mixed >> 32) as u32 }
    }

    /// Whether this is the default, which no name has.
    #[inline(always)]
    pub fn is_nobody(self) -> bool {
        self.high == 0
    }

    /// Whether equal identities mean equal names.
    #[inline(always)]
    pub fn is_whole(self) -> bool {
        self.high < HASHED
    }
}

/// The first `length` bytes, at most `INLINE`, with the first lowest. Where more follow, that takes one load.
#[inline(always)]
pub(super) fn first_bytes(bytes: &[u8], length: usize) -> u128 {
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
