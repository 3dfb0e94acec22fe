//! Rows on their way from the thread that parses them to the one that numbers their nodes.

use crate::base::{Result, checkpoint};
use crate::data::nodes::{Nodes, Queue};
use crate::data::places::Places;
use std::ops::Range;
use std::sync::mpsc;
use std::thread;

/// A batch is handed over once it holds this many bytes. Each may cost the waking of a thread.
const FULL: usize = 128 << 10;
/// With so many batches going round, one thread works on while the other is held up.
const MOST_BATCHES: usize = 16;

#[derive(Default)]
pub(super) struct Batch {
    relations: Vec<u32>,
    /// Each row's source and then its target.
    ends: Queue,
    /// Each row's line, or 0, if those are wanted.
    lines: Option<Vec<usize>>,
}

/// Where rows end up.
pub(super) struct Store<'a> {
    pub nodes: &'a mut Nodes,
    /// The pairs of each view or label.
    pub pairs: &'a mut Vec<Vec<(u32, u32)>>,
    pub places: Option<&'a mut Places>,
}

impl Batch {
    /// Adds a tuple or an edge. Each end is a part of some text.
    #[inline(always)]
    pub fn push(&mut self, relation: u32, source: (&str, Range<usize>), target: (&str, Range<usize>)) {
        self.relations.push(relation);
        self.ends.push(source.0, source.1);
        self.ends.push(target.0, target.1);
    }

    /// Says that the rows since the last call stand on consecutive lines, from this one on.
    #[inline]
    pub fn number_from(&mut self, first: usize) {
        if let Some(lines) = &mut self.lines {
            lines.extend((first..).take(self.relations.len() - lines.len()));
        }
    }

    /// Replaces the rows by the next ones, and returns whether more may follow.
    fn refill(&mut self, fill: &mut impl FnMut(&mut Self) -> Result<bool>) -> Result<bool> {
        self.relations.clear();
        self.ends.clear();
        self.lines.iter_mut().for_each(Vec::clear);
        while self.ends.bytes() < FULL {
            if !fill(self)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Store<'_> {
    /// Takes the rows that `fill` adds, some at a time, until it says that there are no more.
    pub fn take_all(&mut self, mut fill: impl FnMut(&mut Batch) -> Result<bool> + Send) -> Result<()> {
        let mut batch = Batch { lines: self.places.is_some().then(Vec::new), ..Batch::default() };
        while batch.refill(&mut fill)? {
            if rayon::current_num_threads() > 1
                && let Some(outcome) = self.take_while_filling(&batch, &mut fill)
            {
                return outcome;
            }
            self.take(&batch);
        }
        self.take(&batch);
        Ok(())
    }

    /// Takes `first` and all the rest, which another thread fills. `None` if there is no thread to be had.
    ///
    /// That thread is not one of rayon's, as the two wait for each other, and a busy pool might never start it.
    fn take_while_filling(
        &mut self,
        first: &Batch,
        fill: &mut (impl FnMut(&mut Batch) -> Result<bool> + Send),
    ) -> Option<Result<()>> {
        thread::scope(|scope| {
            let ((to_store, filled), (to_refill, stored)) = (mpsc::channel(), mpsc::channel());
            let new = || Batch { lines: first.lines.is_some().then(Vec::new), ..Batch::default() };
            let fill_all = move || {
                let mut fresh = std::iter::repeat_with(new).take(MOST_BATCHES);
                while let Some(mut batch) =
                    stored.try_recv().ok().or_else(|| fresh.next()).or_else(|| stored.recv().ok())
                {
                    let more = batch.refill(fill)?;
                    if to_store.send(batch).is_err() || !more {
                        break;
                    }
                }
                Ok(())
            };
            let filler = thread::Builder::new().spawn_scoped(scope, fill_all).ok()?;
            self.take(first);
            for batch in filled {
                self.take(&batch);
                // After the last batch, nobody wants it back.
                _ = to_refill.send(batch);
            }
            Some(filler.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    fn take(&mut self, Batch { relations, ends, lines }: &Batch) {
        checkpoint();
        if let (Some(places), Some(lines)) = (&mut self.places, lines) {
            let mut counts: Vec<usize> = self.pairs.iter().map(Vec::len).collect();
            for (&view, &line) in relations.iter().zip(lines) {
                places.record(view as usize, counts[view as usize], line);
                counts[view as usize] += 1;
            }
        }
        for (&relation, &[source, target]) in relations.iter().zip(self.nodes.intern_all(ends).as_chunks().0) {
            if relation as usize >= self.pairs.len() {
                self.pairs.resize_with(relation as usize + 1, Vec::new);
            }
            self.pairs[relation as usize].push((source, target));
        }
    }
}
