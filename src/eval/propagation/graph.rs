//! A graph with numbered kinds of edge, in which a node's edges of one kind can be skipped at once.

use crate::base::prefetch;
use rayon::prelude::*;

/// Each node has a list of groups. A group is a kind, the number of its edges, and the nodes that they lead to.
pub(in crate::eval) struct EdgeGroups {
    starts: Vec<usize>,
    cells: Vec<u32>,
}

const HEADER: usize = 2;
/// Each thread reads all the edges and keeps those of its own nodes, so more threads than this would gain little.
const MOST_PARTS: usize = 4;
const LEAST_NODES_IN_A_PART: usize = 4096;

impl EdgeGroups {
    /// `edges` is called several times for each kind.
    pub fn new<I: Iterator<Item = (u32, u32)>>(nodes: usize, kinds: usize, edges: impl Fn(usize) -> I + Sync) -> Self {
        let length = nodes.div_ceil(rayon::current_num_threads().min(MOST_PARTS)).max(LEAST_NODES_IN_A_PART);
        let parts = (0..nodes.div_ceil(length)).into_par_iter().map(|part| {
            let (first, count) = ((part * length) as u32, length.min(nodes - part * length));
            let own =
                move |(from, to): (u32, u32)| Some((from.wrapping_sub(first), to)).filter(|edge| edge.0 < count as u32);
            Self::on_one_thread(count, kinds, |kind| edges(kind).filter_map(own))
        });
        let joined = parts.collect::<Vec<_>>().into_iter().reduce(|mut all, part| {
            all.starts.extend(part.starts[1..].iter().map(|start| start + all.cells.len()));
            all.cells.extend(part.cells);
            all
        });
        joined.unwrap_or(Self { starts: vec![0], cells: Vec::new() })
    }

    fn on_one_thread<I: Iterator<Item = (u32, u32)>>(nodes: usize, kinds: usize, edges: impl Fn(usize) -> I) -> Self {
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

    /// Starts to fetch the node's edges.
    #[inline(always)]
    pub fn prefetch(&self, node: u32) {
        prefetch(&self.cells, self.starts[node as usize]);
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
