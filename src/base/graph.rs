//! Adjacency arrays and strongly connected components, for data and for programs alike.

use super::prefetch;

/// The counters of so many keys stay in the cache.
const CACHED_KEYS: usize = 1 << 20;
/// More keys are first split by this many bits, into as many parts as the cache can fill side by side.
const LEADING_BITS: u32 = 7;

/// Lists of items, one for each key, in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Adjacency<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Adjacency<T> {
    /// Groups the entries by key, keeping their order. `entries` is called twice: to count, then to fill.
    pub fn group<I: Iterator<Item = (u32, T)>>(keys: usize, entries: impl Fn() -> I) -> Self {
        if keys <= CACHED_KEYS {
            return Self::scatter(keys, entries);
        }
        // Each entry would wait for memory twice. Grouped first by their keys' leading bits, they stay in the cache.
        let shift = keys.ilog2() - LEADING_BITS;
        let coarse = Adjacency::scatter((keys >> shift) + 1, || entries().map(|entry| (entry.0 >> shift, entry)));
        Self::scatter(keys, || coarse.items.iter().copied())
    }

    fn scatter<I: Iterator<Item = (u32, T)>>(keys: usize, entries: impl Fn() -> I) -> Self {
        let mut starts = vec![0; keys + 2];
        entries().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[keys + 1]];
        entries().for_each(|(key, item)| {
            let next = &mut starts[key as usize + 1];
            items[*next] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }
}

impl<T> Adjacency<T> {
    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn of(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize]..self.starts[key as usize + 1]]
    }

    /// Starts to fetch the lists of these keys.
    pub fn prefetch(&self, keys: impl Iterator<Item = u32> + Clone) {
        keys.clone().for_each(|key| prefetch(&self.starts, key as usize));
        keys.for_each(|key| prefetch(&self.items, self.starts[key as usize]));
    }

    /// The number of items in all the lists.
    pub fn items(&self) -> usize {
        self.items.len()
    }

    /// Adds the list of the next key.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }
}

/// Calls `found` with each strongly connected component that `roots` reach, after all those that it has an edge to.
///
/// This is Tarjan's algorithm, with a stack of its own: a chain may be millions of nodes long.
pub(crate) fn components(edges: &Adjacency<u32>, roots: impl Iterator<Item = u32>, mut found: impl FnMut(&[u32])) {
    const DONE: u32 = u32::MAX;
    struct Visit<'a> {
        node: u32,
        number: u32,
        waiting_from: usize,
        edges: std::slice::Iter<'a, u32>,
    }
    let mut low = vec![0_u32; edges.keys()];
    let (mut path, mut waiting) = (Vec::<Visit>::new(), Vec::new());
    let mut visited = 0;
    for root in roots {
        let mut entering = (low[root as usize] == 0).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                visited += 1;
                low[node as usize] = visited;
                path.push(Visit { node, number: visited, waiting_from: waiting.len(), edges: edges.of(node).iter() });
                waiting.push(node);
            }
            let Some(visit) = path.last_mut() else { break };
            let node = visit.node as usize;
            for &next in visit.edges.by_ref() {
                if low[next as usize] == 0 {
                    entering = Some(next);
                    break;
                }
                low[node] = low[node].min(low[next as usize]);
            }
            if entering.is_some() {
                continue;
            }
            if low[node] == visit.number {
                found(&waiting[visit.waiting_from..]);
                waiting.drain(visit.waiting_from..).for_each(|member| low[member as usize] = DONE);
            }
            path.pop();
            if let Some(parent) = path.last() {
                low[parent.node as usize] = low[parent.node as usize].min(low[node]);
            }
        }
    }
}

/// Disjoint sets, each known by its smallest member.
pub(crate) struct Partition(Vec<u32>);

impl Partition {
    pub fn discrete(size: usize) -> Self {
        Self((0..size as u32).collect())
    }

    pub fn leader(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    pub fn join(&mut self, one: u32, other: u32) {
        let (one, other) = (self.leader(one), self.leader(other));
        self.0[one.max(other) as usize] = one.min(other);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouping_is_a_stable_sort_with_few_keys_and_with_many() {
        let mut random = fastrand::Rng::with_seed(5);
        for keys in [10, CACHED_KEYS as u32 + 3] {
            let mut entries: Vec<_> =
                (0..5_000).map(|item| (random.u32(..keys), item)).chain([(keys - 1, 0)]).collect();
            let grouped = Adjacency::group(keys as usize, || entries.iter().copied());
            entries.sort_by_key(|entry| entry.0);
            assert!((0..keys).flat_map(|key| grouped.of(key).iter().map(move |&item| (key, item))).eq(entries));
        }
    }
}
