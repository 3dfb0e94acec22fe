//! Sorts the targets of one source. There may be millions of such lists, most of them short.

use crate::base::bits::ones;

/// Sorts numbers below `bound`, and drops repeats.
#[inline]
pub(super) fn sort_distinct(numbers: &mut Vec<u32>, bound: usize) {
    match numbers.len() {
        0 | 1 => {}
        2..=8 => by_counting::<8>(numbers),
        9..=16 => by_counting::<16>(numbers),
        17..=32 => by_counting::<32>(numbers),
        length if length >= bound / 256 => by_bits(numbers, bound),
        _ => {
            numbers.sort_unstable();
            numbers.dedup();
        }
    }
}

/// A number's place is the count of the smaller ones. This is quadratic, but it is vectorised and has no branch to miss.
fn by_counting<const N: usize>(numbers: &mut Vec<u32>) {
    let (mut padded, mut places) = ([0; N], [0_u32; N]);
    padded.iter_mut().zip(numbers.iter()).for_each(|(own, &number)| *own = number);
    for &number in numbers.iter() {
        places.iter_mut().zip(&padded).for_each(|(place, &own)| *place += u32::from(number < own));
    }
    let mut filled = 0_u64;
    for (&place, &number) in places.iter().zip(&padded).take(numbers.len()) {
        numbers[place as usize] = number;
        filled |= 1 << place;
    }
    // Repeats share a place, and leave gaps after it.
    if filled.count_ones() as usize != numbers.len() {
        let mut places = 0..;
        numbers.retain(|_| places.next().is_some_and(|place| filled >> place & 1 == 1));
    }
}

fn by_bits(numbers: &mut Vec<u32>, bound: usize) {
    let mut present = vec![0_u64; bound.div_ceil(64)];
    numbers.drain(..).for_each(|number| present[number as usize / 64] |= 1 << (number % 64));
    for (word, first) in present.into_iter().zip((0..).step_by(64)) {
        numbers.extend(ones(word).map(|bit| first + bit as u32));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    #[test]
    fn agrees_with_a_tree_set() {
        let mut random = fastrand::Rng::with_seed(3);
        for length in (0..80).cycle().take(2000) {
            let bound = [5, 100, 100_000][random.usize(..3)];
            let mut numbers: Vec<u32> = (0..length).map(|_| random.u32(..bound)).collect();
            let expected: BTreeSet<u32> = numbers.iter().copied().collect();
            super::sort_distinct(&mut numbers, bound as usize);
            assert!(numbers.iter().eq(&expected));
        }
    }
}
