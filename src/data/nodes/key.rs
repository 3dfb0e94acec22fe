//! A name as a number that is quick to hash and compare.

use std::hash::Hasher;
use std::ops::Range;

/// A name of at most this many bytes is its own key.
const INLINE: usize = 12;
/// Multiplying by this spreads any bits over the highest.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

// UTF-8 has none of these three bytes.
const PADDING: u8 = 0xff;
const HASHED: u32 = u32::from_le_bytes([0xfe; 4]);
/// No key has this as its last word.
pub(super) const VACANT: u32 = u32::from_le_bytes([0xfd; 4]);

/// The bytes of a short name and then `PADDING`, or the hash of a long name and then `HASHED`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(super) struct Key {
    low: u64,
    high: u32,
}

impl Key {
    /// The key of this part of `text`.
    #[inline(always)]
    pub fn at(text: &str, place: Range<usize>) -> Self {
        static PADDINGS: [Key; INLINE + 1] = {
            let (mut paddings, mut length) = ([Key { low: 0, high: 0 }; INLINE + 1], 0);
            while length < INLINE {
                paddings[length] = Key::from_bytes((u128::MAX << (8 * length)).to_le_bytes().first_chunk().unwrap());
                length += 1;
            }
            paddings
        };
        let rest = &text.as_bytes()[place.start..];
        match (rest.first_chunk().map(Self::from_bytes), PADDINGS.get(place.end - place.start)) {
            (Some(key), Some(padding)) => Self { low: key.low | padding.low, high: key.high | padding.high },
            _ => Self::of(&text[place]),
        }
    }

    pub fn of(name: &str) -> Self {
        let mut bytes = [PADDING; INLINE];
        if let Some(start) = bytes.get_mut(..name.len()) {
            start.copy_from_slice(name.as_bytes());
            return Self::from_bytes(&bytes);
        }
        let mut hasher = rustc_hash::FxHasher::default();
        hasher.write(name.as_bytes());
        Self { low: hasher.finish(), high: HASHED }
    }

    #[inline(always)]
    const fn from_bytes(bytes: &[u8; INLINE]) -> Self {
        Self {
            low: u64::from_le_bytes(*bytes.first_chunk().unwrap()),
            high: u32::from_le_bytes(*bytes.last_chunk().unwrap()),
        }
    }

    #[inline(always)]
    pub fn from_words([first, second, high]: [u32; 3]) -> Self {
        Self { low: u64::from(first) | u64::from(second) << 32, high }
    }

    #[inline(always)]
    pub fn words(self) -> [u32; 3] {
        [self.low as u32, (self.low >> 32) as u32, self.high]
    }

    #[inline(always)]
    pub fn hash(self) -> u32 {
        let (low, high) = (self.low ^ 0x243f_6a88_85a3_08d3, u64::from(self.high) ^ 0x1319_8a2e_0370_7344);
        let product = u128::from(low) * u128::from(high);
        ((product as u64 ^ (product >> 64) as u64).wrapping_mul(GOLDEN) >> 32) as u32
    }

    /// Whether equal keys mean equal names.
    #[inline(always)]
    pub fn is_whole(self) -> bool {
        self.high != HASHED
    }

    /// Appends the name of a key that is whole.
    #[inline(always)]
    pub fn spell(self, out: &mut String) {
        let bytes = u128::from(self.low) | u128::from(self.high) << 64;
        let length = INLINE - (bytes << 32).leading_ones() as usize / 8;
        out.push_str(str::from_utf8(&bytes.to_le_bytes()[..length]).expect("a key is made of a string"));
    }
}
