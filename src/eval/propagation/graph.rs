//! A graph with numbered kinds of edge, in which a node's edges of one kind can be skipped at once.

/// Each node has a list of groups. A group is a kind, the number of its edges, and the nodes that they lead to.
pub(in crate::eval) struct EdgeGroups {
    starts: Vec<usize>,
    cells: Vec<u32>,
}

const HEADER: usize = 2;

impl EdgeGroups {
    /// `edges` is called twice for each kind: to count, then to fill.
    pub fn new<I: Iterator<Item = (u32, u32)>>(nodes: usize, kinds: usize, edges: impl Fn(usize) -> I) -> Self {
        // While counting: a node's last kind, plus one, and its cells so far.
        let mut counts = vec![(0_u32, 0_u32); nodes];
        for kind in 0..kinds {
            edges(kind).for_each(|(from, _)| {
                let (last, cells) = &mut counts[from as usize];
                *cells += 1 + HEADER as u32 * u32::from(std::mem::replace(last, kind as u32 + 1) != kind as u32 + 1);
            });
        }
        let mut starts = Vec::with_capacity(nodes + 1);
        starts.push(0);
        counts.iter().for_each(|count| starts.push(starts[starts.len() - 1] + count.1 as usize));

        // While filling: where a node's last group begins. The cells of a group that is not begun are zeros.
        let (mut cells, mut open) = (vec![0; starts[nodes]], starts.clone());
        for kind in 0..kinds {
            edges(kind).for_each(|(from, to)| {
                let group = &mut open[from as usize];
                let length = cells[*group + 1] as usize;
                *group += (HEADER + length) * usize::from((length > 0) & (cells[*group] != kind as u32));
                let length = cells[*group + 1];
                (cells[*group], cells[*group + 1]) = (kind as u32, length + 1);
                cells[*group + HEADER + length as usize] = to;
            });
        }
        Self { starts, cells }
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// Each kind of edge that leaves the node, with the nodes that those edges lead to.
    #[inline(always)]
    pub fn of(&self, node: u32) -> impl Iterator<Item = (usize, &[u32])> {
        let mut rest = &self.cells[self.starts[node as usize]..self.starts[node as usize + 1]];
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let (&[kind, length], after) = rest.split_first_chunk::<HEADER>()?;
                let neighbours;
                (neighbours, rest) = after.split_at(length as usize);
                Some((kind as usize, neighbours))
            },
        )
    }
}
