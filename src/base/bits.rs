//! Sets of small numbers.

use smallvec::SmallVec;

/// A set of states or template elements. Searches make millions of these, so small ones stay off the heap.
///
/// Invariant: the last word is not zero, so equal sets are equal values.
#[derive(Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bits(SmallVec<[u64; 2]>);

impl Clone for Bits {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Bits {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn single(member: usize) -> Self {
        [member].into_iter().collect()
    }

    /// The numbers below `size`.
    pub fn full(size: usize) -> Self {
        let mut words = SmallVec::from_elem(u64::MAX, size / 64);
        if !size.is_multiple_of(64) {
            words.push((1 << (size % 64)) - 1);
        }
        Self(words)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, member: usize) -> bool {
        self.0.get(member / 64).is_some_and(|word| word >> (member % 64) & 1 == 1)
    }

    /// Returns whether the member is new.
    pub fn insert(&mut self, member: usize) -> bool {
        let new = !self.contains(member);
        if self.0.len() <= member / 64 {
            self.0.resize(member / 64 + 1, 0);
        }
        self.0[member / 64] |= 1 << (member % 64);
        new
    }

    pub fn remove(&mut self, member: usize) {
        if let Some(word) = self.0.get_mut(member / 64) {
            *word &= !(1 << (member % 64));
            self.trim();
        }
    }

    pub fn union_with(&mut self, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub fn intersect_with(&mut self, other: &Self) {
        self.0.truncate(other.0.len());
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
        self.trim();
    }

    pub fn subtract(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
        self.trim();
    }

    pub fn union(&self, other: &Self) -> Self {
        self.changed(|set| set.union_with(other))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.changed(|set| set.intersect_with(other))
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.changed(|set| set.subtract(other))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().zip(&other.0).all(|(word, other)| word & !other == 0)
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(word, other)| word & other != 0)
    }

    pub fn first(&self) -> Option<usize> {
        self.iter().next()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| ones(word).map(move |bit| index * 64 + bit))
    }

    /// The members' positions in `kept`, for those that are in it.
    pub fn renumbered(&self, kept: &[usize]) -> Self {
        (0..kept.len()).filter(|&position| self.contains(kept[position])).collect()
    }

    fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut set = self.clone();
        change(&mut set);
        set
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::new();
        for member in members {
            set.insert(member);
        }
        set
    }
}

/// The positions of a word's set bits, lowest first.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        (word != 0).then(|| {
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            bit
        })
    })
}

/// A bit for each item that passes a test, among at most 64. There is no branch on the outcome, which is much the
/// quicker way if that cannot be predicted.
#[inline(always)]
pub(crate) fn passing<T>(items: &[T], test: impl Fn(&T) -> bool) -> u64 {
    debug_assert!(items.len() <= 64);
    let last_lowest = items.iter().fold(0_u64, |bits, item| bits << 1 | u64::from(test(item)));
    last_lowest.rotate_right(items.len() as u32).reverse_bits()
}

/// The positions of those that are [`passing`], among any number of items.
#[inline(always)]
pub(crate) fn all_passing<T>(items: &[T], test: impl Fn(&T) -> bool) -> Vec<usize> {
    let mut positions = Vec::with_capacity(items.len());
    for (first, items) in (0..).step_by(64).zip(items.chunks(64)) {
        positions.extend(ones(passing(items, &test)).map(|position| first + position));
    }
    positions
}

/// Adds `new` to an antichain unless a member is `below` it, and drops the members that it is below.
pub(crate) fn keep_minimal<T>(antichain: &mut Vec<T>, new: T, below: impl Fn(&T, &T) -> bool) -> bool {
    if antichain.iter().any(|member| below(member, &new)) {
        return false;
    }
    antichain.retain(|member| !below(&new, member));
    antichain.push(new);
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn passing_is_a_filter() {
        let mut random = fastrand::Rng::with_seed(2);
        for length in 0..200 {
            let items: Vec<bool> = (0..length).map(|_| random.bool()).collect();
            assert!(all_passing(&items, |&item| item).into_iter().eq((0..length).filter(|&at| items[at])));
        }
    }

    #[test]
    fn agrees_with_a_tree_set() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut draw = || -> BTreeSet<usize> {
                let range = random.usize(1..300);
                (0..random.usize(0..6)).map(|_| random.usize(0..range)).collect()
            };
            let (left, right) = (draw(), draw());
            let bits = |set: &BTreeSet<usize>| set.iter().copied().collect::<Bits>();
            assert_eq!(bits(&left).union(&bits(&right)), bits(&(&left | &right)));
            assert_eq!(bits(&left).intersection(&bits(&right)), bits(&(&left & &right)));
            assert_eq!(bits(&left).difference(&bits(&right)), bits(&(&left - &right)));
            assert_eq!(bits(&left).is_subset(&bits(&right)), left.is_subset(&right));
            assert_eq!(bits(&left).iter().collect::<BTreeSet<_>>(), left);
        }
    }
}
