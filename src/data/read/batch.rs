//! Rows on their way from the thread that parses them to the one that numbers their nodes.

use crate::base::Result;
use crate::data::nodes::{Key, Nodes};
use std::ops::Range;
use std::sync::mpsc;
use std::thread;

/// The slots of a row's names are fetched this many rows before they are needed.
const LOOKAHEAD: usize = 24;
/// With so many batches going round, neither thread waits for the other to wake up.
const BATCHES: usize = 4;

#[derive(Default)]
pub(super) struct Batch {
    pub text: String,
    pub rows: Vec<Row>,
    /// Each row's relation and the keys of its ends. For most rows, nothing else has to cross between the threads.
    keys: Vec<(u32, [Key; 2])>,
}

/// A tuple or an edge. Its ends are places in the batch's text.
pub(super) struct Row {
    pub relation: u32,
    pub source: Range<usize>,
    pub target: Range<usize>,
}

/// Where rows end up.
pub(super) struct Store<'a> {
    pub nodes: &'a mut Nodes,
    /// The pairs of each view or label.
    pub pairs: &'a mut Vec<Vec<(u32, u32)>>,
}

impl Batch {
    /// Replaces the rows by the next ones, and returns whether more may follow.
    fn refill(&mut self, fill: &mut impl FnMut(&mut Self) -> Result<bool>) -> Result<bool> {
        self.text.clear();
        self.rows.clear();
        self.keys.clear();
        let more = fill(self)?;
        let Self { text, rows, keys } = self;
        keys.extend(
            rows.iter()
                .map(|row| (row.relation, [Key::at(text, row.source.clone()), Key::at(text, row.target.clone())])),
        );
        Ok(more)
    }
}

impl Store<'_> {
    /// Takes batches until `fill` says that there are no more.
    pub fn take_all(&mut self, mut fill: impl FnMut(&mut Batch) -> Result<bool> + Send) -> Result<()> {
        let mut batch = Batch::default();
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
            let fill_all = move || {
                for mut batch in std::iter::repeat_with(Batch::default).take(BATCHES).chain(stored) {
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

    fn take(&mut self, Batch { text, rows, keys }: &Batch) {
        for (index, &(relation, [source, target])) in keys.iter().enumerate() {
            if let Some(&(_, [source, target])) = keys.get(index + LOOKAHEAD) {
                self.nodes.prefetch(source);
                self.nodes.prefetch(target);
            }
            let source = self.nodes.intern_keyed(source, || &text[rows[index].source.clone()]);
            let target = self.nodes.intern_keyed(target, || &text[rows[index].target.clone()]);
            if relation as usize >= self.pairs.len() {
                self.pairs.resize_with(relation as usize + 1, Vec::new);
            }
            self.pairs[relation as usize].push((source, target));
        }
    }
}
