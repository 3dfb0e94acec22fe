//! Sorted lists of distinct numbers, such as the targets of one source.

use crate::base::bits::ones;

/// Sorts numbers below `bound`, and drops repeats.
pub(super) fn sort_distinct(numbers: &mut Vec<u32>, bound: usize) {
    // From here on, reading a bit for each possible number costs less than comparing those that there are.
    if numbers.len() >= 32 + bound / 256 {
        return by_bits(numbers, bound);
    }
    numbers.sort_unstable();
    numbers.dedup();
}

/// Replaces `union` by that of two sorted lists.
#[inline(always)]
pub(super) fn merge(one: &[u32], other: &[u32], union: &mut Vec<u32>) {
    union.resize(one.len() + other.len(), 0);
    let (mut in_one, mut in_other, mut length, room) = (0, 0, 0, &mut union[..]);
    while let (Some(&first), Some(&second)) = (one.get(in_one), other.get(in_other)) {
        room[length] = first.min(second);
        length += 1;
        in_one += usize::from(first <= second);
        in_other += usize::from(second <= first);
    }
    union.truncate(length);
    union.extend_from_slice(if in_one < one.len() { &one[in_one..] } else { &other[in_other..] });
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

            let (other, mut union) = ((0..random.u32(..9)).map(|step| 3 * step).collect::<Vec<_>>(), vec![7]);
            super::merge(&numbers, &other, &mut union);
            assert!(union.iter().eq(expected.union(&other.into_iter().collect())));
        }
    }
}
