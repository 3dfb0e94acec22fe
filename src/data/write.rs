//! Writes rows from several threads, in order and with bounded memory.

use super::cells::{Cells, PADDED, copy_padded};
use super::format::Format;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The thread whose turn it is writes in pieces of this size, which stay in its cache.
const PIECE: usize = 128 << 10;
/// A thread that is ahead waits once it holds this much, or once finished blocks do.
const MOST_HELD: usize = 12 << 20;

/// What was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The number of rows.
    pub rows: u64,
    /// Whether [`Format::Csv`] put a `'` in front of some name.
    pub guarded: bool,
}

/// Bytes whose room to grow is already initialised, so that a padded copy may run past their end.
#[derive(Default)]
struct Buffer {
    room: Vec<u8>,
    used: usize,
}

/// An output that takes numbered blocks of rows in any order, and writes them in theirs.
pub(crate) struct RowWriter<'a> {
    format: Format,
    queue: Mutex<Backlog<'a>>,
    advanced: Condvar,
}

struct Backlog<'a> {
    out: &'a mut (dyn Write + Send),
    begun: bool,
    turn: usize,
    finished: BTreeMap<usize, Buffer>,
    held: usize,
    spare: Vec<Buffer>,
    written: Written,
    failure: Option<io::Error>,
}

/// The output has failed, and [`RowWriter::finish`] will say how.
pub(crate) struct Stopped;

impl<'a> RowWriter<'a> {
    pub fn new(format: Format, out: &'a mut (dyn Write + Send)) -> Self {
        let (finished, spare, written) = Default::default();
        let queue = Backlog { out, begun: false, turn: 0, finished, held: 0, spare, written, failure: None };
        Self { format, queue: Mutex::new(queue), advanced: Condvar::new() }
    }

    /// The number of the first block that has not been written.
    pub fn next_block(&self) -> usize {
        self.lock().turn
    }

    /// Blocks must be begun in the order of their numbers, or a thread could wait for one that nobody has.
    pub fn block<'b>(&'b self, number: usize, cells: &'b Cells) -> Block<'b, 'a> {
        Block {
            table: self,
            number,
            cells,
            lead: Vec::new(),
            buffer: self.lock().spare.pop().unwrap_or_default(),
            offer_at: PIECE,
            written: Written::default(),
        }
    }

    /// What stands between a source and a target: a separator, and the cell for a view or a query if there is one.
    pub fn middle(&self, name: Option<&str>) -> Middle {
        let [_, separator, _] = self.format.punctuation().map(str::as_bytes);
        let mut bytes = separator.to_vec();
        if let Some(name) = name {
            self.format.cell(name, &mut bytes);
            bytes.extend(separator);
        }
        bytes.extend([0; PADDED]);
        Middle { bytes, is_guarded: name.is_some_and(|name| self.format.guards(name)) }
    }

    pub fn finish(self) -> io::Result<Written> {
        let queue = self.queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        queue.failure.map_or(Ok(()), Err)?;
        if self.format == Format::Json {
            queue.out.write_all(if queue.begun { b"\n]\n" } else { b"[]\n" })?;
        }
        queue.out.flush().map(|()| queue.written)
    }

    fn lock(&self) -> MutexGuard<'_, Backlog<'a>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The queue, once it is this block's turn or there is room to hold `bytes` more.
    fn wait(&self, number: usize, bytes: usize) -> Result<MutexGuard<'_, Backlog<'a>>, Stopped> {
        let must_wait =
            |queue: &mut Backlog| queue.failure.is_none() && queue.turn != number && queue.held + bytes > MOST_HELD;
        let queue = self.advanced.wait_while(self.lock(), must_wait).unwrap_or_else(PoisonError::into_inner);
        if queue.failure.is_some() { Err(Stopped) } else { Ok(queue) }
    }

    fn write(&self, queue: &mut Backlog, buffer: &mut Buffer) -> Result<(), Stopped> {
        let bytes = &mut buffer.room[..std::mem::take(&mut buffer.used)];
        if !bytes.is_empty() && !std::mem::replace(&mut queue.begun, true) && self.format == Format::Json {
            // The comma before the first row.
            bytes[0] = b'[';
        }
        queue.out.write_all(bytes).map_err(|failure| {
            queue.failure = Some(failure);
            self.advanced.notify_all();
            Stopped
        })
    }
}

pub(crate) struct Middle {
    /// They end in padding.
    bytes: Vec<u8>,
    is_guarded: bool,
}

/// Consecutive rows, which one thread writes.
pub(crate) struct Block<'b, 'a> {
    table: &'b RowWriter<'a>,
    number: usize,
    cells: &'b Cells,
    /// All of the current row that comes before its target.
    lead: Vec<u8>,
    buffer: Buffer,
    /// The size at which to ask again whether it is this block's turn.
    offer_at: usize,
    written: Written,
}

impl Drop for Block<'_, '_> {
    /// After a panic this block's turn never ends, so nobody may go on waiting for that.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.table.lock().failure.get_or_insert(io::ErrorKind::Other.into());
            self.table.advanced.notify_all();
        }
    }
}

impl Block<'_, '_> {
    /// Adds a row for each target.
    pub fn rows(&mut self, source: u32, middle: &Middle, targets: &[u32]) -> Result<(), Stopped> {
        let cells = self.cells;
        let opening = self.table.format.punctuation()[0].as_bytes();
        let longest_lead = opening.len() + cells.longest + middle.bytes.len() + PADDED;
        self.lead.resize(longest_lead, 0);
        let mut lead = opening.len();
        if lead > 0 {
            self.lead[..lead].copy_from_slice(opening);
        }
        // The cell comes with the end of a row, which is overwritten.
        lead += cells.copy(source, &mut self.lead[lead..]) - 1;
        lead += copy_padded(&mut self.lead[lead..], &middle.bytes, middle.bytes.len() - PADDED);
        self.written.rows += targets.len() as u64;
        self.written.guarded |= middle.is_guarded || cells.guards_any(&[source]) || cells.guards_any(targets);

        let longest_row = lead + cells.longest;
        let at_once = if longest_row * targets.len() <= PIECE { usize::MAX } else { (PIECE / longest_row).max(1) };
        for targets in targets.chunks(at_once) {
            let Buffer { room, used } = &mut self.buffer;
            if room.len() < *used + targets.len() * longest_row + PADDED {
                room.resize(*used + targets.len() * longest_row + PIECE / 8, 0);
            }
            let (room, mut at) = (&mut room[..], *used);
            // A short lead stays in a register.
            if let Some(&short) = self.lead.first_chunk::<16>().filter(|short| lead <= short.len()) {
                for &target in targets {
                    room[at..at + short.len()].copy_from_slice(&short);
                    at += lead + cells.copy(target, &mut room[at + lead..]);
                }
            } else {
                for &target in targets {
                    at += copy_padded(&mut room[at..], &self.lead, lead);
                    at += cells.copy(target, &mut room[at..]);
                }
            }
            *used = at;
            if at >= self.offer_at {
                self.offer()?;
            }
        }
        Ok(())
    }

    #[cold]
    fn offer(&mut self) -> Result<(), Stopped> {
        let mut queue = self.table.wait(self.number, self.buffer.used)?;
        if queue.turn == self.number {
            self.table.write(&mut queue, &mut self.buffer)?;
        }
        self.offer_at = self.buffer.used + PIECE;
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), Stopped> {
        let mut queue = self.table.wait(self.number, self.buffer.room.len())?;
        queue.written.rows += self.written.rows;
        queue.written.guarded |= self.written.guarded;
        queue.held += self.buffer.room.len();
        queue.finished.insert(self.number, std::mem::take(&mut self.buffer));
        while let Some(mut buffer) = {
            let turn = queue.turn;
            queue.finished.remove(&turn)
        } {
            self.table.write(&mut queue, &mut buffer)?;
            queue.held -= buffer.room.len();
            queue.spare.push(buffer);
            queue.turn += 1;
        }
        self.table.advanced.notify_all();
        Ok(())
    }
}
