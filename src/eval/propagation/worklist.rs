//! A set of nodes that is taken out in sweeps, up and down in turn, at a cost that follows its members.
//!
//! Nodes are numbered along the runs, so one sweep carries all the lanes down a chain together.

/// A tree of bits: each bit of a level says that a word of the level below is not zero. The last level is one word.
pub(in crate::eval) struct Worklist {
    levels: Vec<Vec<u64>>,
    /// The member that was taken last.
    position: usize,
    upwards: bool,
}

impl Worklist {
    pub fn new(nodes: usize) -> Self {
        let sizes = std::iter::successors(Some(nodes / 64 + 1), |&words| (words > 1).then(|| words.div_ceil(64)));
        Self { levels: sizes.map(|words| vec![0; words]).collect(), position: 0, upwards: true }
    }

    /// Makes the next sweep begin at the lowest member, or at the highest.
    pub fn rewind(&mut self, upwards: bool) {
        (self.position, self.upwards) = (if upwards { 0 } else { 64 * self.levels[0].len() - 1 }, upwards);
    }

    #[inline(always)]
    pub fn insert(&mut self, node: u32) {
        let mut index = node as usize;
        for level in &mut self.levels {
            let word = &mut level[index / 64];
            if std::mem::replace(word, *word | 1 << (index % 64)) != 0 {
                return;
            }
            index /= 64;
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, node: u32) {
        let mut index = node as usize;
        for level in &mut self.levels {
            level[index / 64] &= !(1 << (index % 64));
            index /= 64;
            if level[index] != 0 {
                return;
            }
        }
    }

    /// Takes out the next member of this sweep, or else the first of one in the other direction.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        self.position = self.next().or_else(|| {
            self.upwards = !self.upwards;
            self.next()
        })?;
        self.remove(self.position as u32);
        Some(self.position as u32)
    }

    /// Takes out the next member of this sweep, unless it lies beyond `last`.
    #[inline(always)]
    pub fn pop_up_to(&mut self, last: u32) -> Option<u32> {
        let is_within = |&node: &usize| if self.upwards { node <= last as usize } else { node >= last as usize };
        self.position = self.next().filter(is_within)?;
        self.remove(self.position as u32);
        Some(self.position as u32)
    }

    #[inline(always)]
    fn next(&self) -> Option<usize> {
        let first = |word: u64| if self.upwards { word.trailing_zeros() } else { word.ilog2() } as usize;
        let mut index = self.position;
        for (depth, level) in self.levels.iter().enumerate() {
            let (own, below) = (1 << (index % 64), (1 << (index % 64)) - 1);
            let ahead = if self.upwards { !below & !own } else { below };
            let word = level[index / 64] & (ahead | if depth == 0 { own } else { 0 });
            index /= 64;
            if word != 0 {
                let lower = self.levels[..depth].iter().rev();
                return Some(lower.fold(64 * index + first(word), |index, level| 64 * index + first(level[index])));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::Worklist;
    use std::collections::BTreeSet;

    #[test]
    fn sweeps_as_a_tree_set_would() {
        let mut random = fastrand::Rng::with_seed(1);
        for nodes in [1, 63, 64, 65, 4_096, 300_000] {
            let (mut list, mut set, mut position, mut upwards) = (Worklist::new(nodes), BTreeSet::new(), 0, true);
            for _ in 0..5_000 {
                let node = random.u32(..nodes as u32);
                match random.u8(..20) {
                    0 => {
                        upwards = random.bool();
                        position = if upwards { 0 } else { u32::MAX };
                        list.rewind(upwards);
                    }
                    1 => _ = (list.remove(node), set.remove(&node)),
                    2 => {
                        let expected = match upwards {
                            true => set.range(position..).next().copied().filter(|&next| next <= node),
                            false => set.range(..=position).next_back().copied().filter(|&next| next >= node),
                        };
                        assert_eq!(list.pop_up_to(node), expected);
                        position = expected.inspect(|taken| _ = set.remove(taken)).unwrap_or(position);
                    }
                    3..12 => _ = (list.insert(node), set.insert(node)),
                    _ => {
                        let next = |upwards| match upwards {
                            true => set.range(position..).next().copied(),
                            false => set.range(..=position).next_back().copied(),
                        };
                        upwards ^= next(upwards).is_none();
                        let expected = next(upwards);
                        assert_eq!(list.pop(), expected);
                        position = expected.unwrap_or(position);
                        set.remove(&position);
                    }
                }
            }
        }
    }
}
