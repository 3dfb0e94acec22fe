//! Adjacency arrays and strongly connected components, for data and for programs alike.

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

    /// The number of items in all the lists.
    pub fn items(&self) -> usize {
        self.items.len()
    }

    pub fn sort_each(&mut self)
    where
        T: Ord,
    {
        self.starts.windows(2).for_each(|list| self.items[list[0]..list[1]].sort_unstable());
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
