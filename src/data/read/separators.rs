//! Where cells may end. Cells are too short for a call to `memchr` to pay, so a whole block is searched at once.
//!
//! With `memchr` here, and plain code in place of the crate `wide` in the table of names, wordnet-kinds takes 1.1 times as
//! long and ten million tuples 1.3 times.

use crate::base::bits::ones;
use wide::u8x16;

/// The bytes that make one word of bits.
const STRIDE: usize = 64;
/// One load gives at least so many bits, wherever they start.
const BITS_PER_LOAD: usize = 57;

/// A bit for each byte of a text, which is set for a delimiter, CR or LF, and for the place after the last byte.
pub(super) struct Separators(Vec<u8>);

impl Separators {
    pub fn of(text: &[u8], delimiter: u8) -> Self {
        let (strides, rest) = text.as_chunks::<STRIDE>();
        let mut last = [delimiter; STRIDE];
        last[..rest.len()].copy_from_slice(rest);
        // The last word is there so that a load may begin anywhere in the one before.
        let mut words = Vec::with_capacity(strides.len() + 2);
        words.extend(strides.iter().map(|stride| bits(stride, delimiter)));
        words.extend([bits(&last, delimiter), [0; 8]]);
        Self(words.into_flattened())
    }

    /// The first separator from `at` on, or the text's end.
    #[inline(always)]
    pub fn next(&self, mut at: usize) -> usize {
        loop {
            if let Some(found) = self.soon_after(at).next() {
                return found;
            }
            at += BITS_PER_LOAD;
        }
    }

    /// The first separators from `at` on, as far as one load sees.
    #[inline(always)]
    pub fn soon_after(&self, at: usize) -> impl Iterator<Item = usize> + use<> {
        let word = self.0[at / 8..at / 8 + 8].try_into().expect("eight bytes");
        ones(u64::from_le_bytes(word) >> (at % 8)).map(move |bit| at + bit)
    }
}

#[inline(always)]
fn bits(stride: &[u8; STRIDE], delimiter: u8) -> [u8; 8] {
    let bits = stride.as_chunks().0.iter().rfold(0, |later, &bytes| {
        let equal = |byte| u8x16::from_array(bytes).simd_eq(u8x16::splat(byte));
        later << 16 | u64::from((equal(delimiter) | equal(b'\n') | equal(b'\r')).to_bitmask())
    });
    bits.to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_looking_at_each_byte() {
        let mut random = fastrand::Rng::with_seed(6);
        for length in 0..400 {
            let rarity = [2, 10, 300][length % 3];
            let mut byte = || if random.usize(..rarity) == 0 { b",\n\r\t"[random.usize(..4)] } else { random.u8(64..) };
            let text: Vec<u8> = (0..length).map(|_| byte()).collect();
            let separators = Separators::of(&text, b',');
            for at in 0..=length {
                let cell = text[at..].iter().take_while(|byte| !b",\n\r".contains(byte)).count();
                assert_eq!(separators.next(at), at + cell);
            }
        }
    }
}
