//! Binary relations on small numbers, as rows of bits.

use super::Bits;

/// A relation on the numbers below its size.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Relation {
    rows: Vec<Bits>,
}

impl Relation {
    pub fn empty(size: usize) -> Self {
        Self { rows: vec![Bits::new(); size] }
    }

    pub fn identity(size: usize) -> Self {
        Self::from_rows(size, Bits::single)
    }

    pub fn full(size: usize) -> Self {
        Self { rows: vec![Bits::full(size); size] }
    }

    pub fn from_rows(size: usize, row: impl FnMut(usize) -> Bits) -> Self {
        Self { rows: (0..size).map(row).collect() }
    }

    pub fn from_pairs(size: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut relation = Self::empty(size);
        pairs.into_iter().for_each(|(from, to)| relation.insert(from, to));
        relation
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.iter().all(Bits::is_empty)
    }

    pub fn row(&self, from: usize) -> &Bits {
        &self.rows[from]
    }

    pub fn row_mut(&mut self, from: usize) -> &mut Bits {
        &mut self.rows[from]
    }

    pub fn contains(&self, from: usize, to: usize) -> bool {
        self.rows[from].contains(to)
    }

    pub fn insert(&mut self, from: usize, to: usize) {
        self.rows[from].insert(to);
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        self.rows.iter().enumerate().flat_map(|(from, row)| row.iter().map(move |to| (from, to)))
    }

    /// The members that are related to themselves.
    pub fn loops(&self) -> Bits {
        (0..self.size()).filter(|&member| self.contains(member, member)).collect()
    }

    pub fn image(&self, set: &Bits) -> Bits {
        let mut image = Bits::new();
        set.iter().for_each(|from| image.union_with(&self.rows[from]));
        image
    }

    pub fn preimage(&self, set: &Bits) -> Bits {
        (0..self.size()).filter(|&from| self.rows[from].intersects(set)).collect()
    }

    /// The set with all that it reaches in any number of steps.
    pub fn reach(&self, set: &Bits) -> Bits {
        let (mut reached, mut frontier) = (set.clone(), set.clone());
        while !frontier.is_empty() {
            frontier = self.image(&frontier).difference(&reached);
            reached.union_with(&frontier);
        }
        reached
    }

    pub fn converse(&self) -> Self {
        Self::from_pairs(self.size(), self.pairs().map(|(from, to)| (to, from)))
    }

    /// This relation, then `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self::from_rows(self.size(), |from| next.image(&self.rows[from]))
    }

    pub fn transitive_closure(&self) -> Self {
        Self::from_rows(self.size(), |from| self.reach(&self.rows[from]))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::from_rows(self.size(), |from| self.rows[from].union(&other.rows[from]))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self::from_rows(self.size(), |from| self.rows[from].intersection(&other.rows[from]))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.rows.iter().zip(&other.rows).all(|(row, other)| row.is_subset(other))
    }

    /// The relation among `kept`, on their positions there.
    pub fn restricted(&self, kept: &[usize]) -> Self {
        Self::from_rows(kept.len(), |position| self.rows[kept[position]].renumbered(kept))
    }
}
