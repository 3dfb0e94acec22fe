//! Where cells may end. Cells are too short for a call to `memchr` to pay, so a whole block is searched at once.

/// The bytes that are compared together, in a loop that compiles to vector instructions.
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
            let word = self.0[at / 8..at / 8 + 8].try_into().expect("eight bytes");
            let ahead = u64::from_le_bytes(word) >> (at % 8);
            if ahead != 0 {
                return at + ahead.trailing_zeros() as usize;
            }
            at += BITS_PER_LOAD;
        }
    }
}

#[inline(always)]
fn bits(stride: &[u8; STRIDE], delimiter: u8) -> [u8; 8] {
    /// Multiplying by this moves the lowest bits of eight bytes into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; STRIDE];
    for (flag, &byte) in flags.iter_mut().zip(stride) {
        *flag = u8::from((byte == delimiter) | (byte == b'\n') | (byte == b'\r'));
    }
    // The barrier keeps the comparisons apart from the multiplications, which work a word at a time.
    let words = std::hint::black_box(&flags).as_chunks().0;
    std::array::from_fn(|word| (u64::from_le_bytes(words[word]).wrapping_mul(GATHER) >> 56) as u8)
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
