//! Answers as Arrow's record batches.

use super::Answers;
use super::reachability::Scratch;
use crate::data::cells::{Cells, PADDED};
use arrow_array::{ArrayRef, Int64Array, RecordBatch, RecordBatchIterator, RecordBatchReader, StringArray};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use std::convert::Infallible;
use std::sync::{Arc, Mutex, PoisonError};

const BATCH_ROWS: usize = 1 << 16;
/// The offsets of an array of strings have 31 bits.
const BATCH_BYTES: usize = 1 << 28;

/// How the nodes are written, by their ranks.
enum NodeValues {
    Integers(Vec<i64>),
    Names(Cells),
}

/// Turns rows of ranks into batches.
pub(super) struct Batcher {
    pub schema: SchemaRef,
    values: NodeValues,
    rows: usize,
}

impl Answers<'_> {
    /// The rows as an Arrow table with the columns `source` and `target`, and `query` between them if the rows have one.
    /// If all the nodes came from columns of integers, they are `Int64`, and otherwise `Utf8`.
    pub fn to_arrow(&self) -> impl RecordBatchReader + Send + use<> {
        let batcher = Batcher::new(self, self.queries.as_ref().map(|_| "query"));
        let batches = batcher.all(self, self.queries.as_deref().unwrap_or_default());
        batcher.reader(batches)
    }
}

impl Batcher {
    /// For rows over the nodes of these answers. `middle` names the column between the source and the target.
    pub fn new(answers: &Answers, middle: Option<&str>) -> Self {
        let (values, kind, longest) = match answers.integers() {
            Some(numbers) => (NodeValues::Integers(numbers), DataType::Int64, 1),
            None => {
                let cells = answers.cells(None);
                let longest = cells.longest.max(1);
                (NodeValues::Names(cells), DataType::Utf8, longest)
            }
        };
        let [source, target] = ["source", "target"].map(|name| Some(Field::new(name, kind.clone(), false)));
        let fields: Vec<_> = [source, middle.map(|name| Field::new(name, DataType::Utf8, false)), target]
            .into_iter()
            .flatten()
            .collect();
        Self { schema: Arc::new(Schema::new(fields)), values, rows: (BATCH_BYTES / longest).clamp(1, BATCH_ROWS) }
    }

    pub fn all(&self, answers: &Answers, middles: &[String]) -> Vec<RecordBatch> {
        let blocks = Mutex::new(Vec::new());
        answers.on_all_threads(|block, scratch| {
            let mut own = Vec::new();
            let Ok(()) = self.batches(answers, block..block + 1, middles, scratch, |batch| {
                own.push(batch);
                Ok::<_, Infallible>(())
            });
            blocks.lock().unwrap_or_else(PoisonError::into_inner).push((block, own));
            true
        });
        let mut blocks = blocks.into_inner().unwrap_or_else(PoisonError::into_inner);
        blocks.sort_unstable_by_key(|block| block.0);
        blocks.into_iter().flat_map(|block| block.1).collect()
    }

    pub fn reader(self, batches: Vec<RecordBatch>) -> impl RecordBatchReader + Send + use<> {
        RecordBatchIterator::new(batches.into_iter().map(Ok), self.schema)
    }

    /// `middles` has the middle cell of each query's rows, if they have one.
    pub fn batches<E>(
        &self,
        answers: &Answers,
        blocks: std::ops::Range<usize>,
        middles: &[String],
        scratch: &mut Scratch,
        mut each: impl FnMut(RecordBatch) -> Result<(), E>,
    ) -> Result<(), E> {
        let most = self.rows.min(BATCH_BYTES / middles.iter().map(String::len).fold(1, usize::max)).max(1);
        let mut ranks: [Vec<u32>; 3] = Default::default();
        let mut flush = |ranks: &mut [Vec<u32>; 3]| {
            let [sources, queries, targets] = &*ranks;
            let middle = || {
                Arc::new(StringArray::from_iter_values(queries.iter().map(|&query| &middles[query as usize])))
                    as ArrayRef
            };
            let columns = [Some(self.column(sources)), (!middles.is_empty()).then(middle), Some(self.column(targets))];
            ranks.iter_mut().for_each(Vec::clear);
            each(
                RecordBatch::try_new(Arc::clone(&self.schema), columns.into_iter().flatten().collect())
                    .expect("they fit the schema"),
            )
        };
        for block in blocks {
            answers.block(block, scratch, |source, query, mut targets| {
                while !targets.is_empty() {
                    let taken;
                    (taken, targets) = targets.split_at(targets.len().min(most - ranks[2].len()));
                    ranks[2].extend_from_slice(taken);
                    let rows = ranks[2].len();
                    ranks[0].resize(rows, source);
                    ranks[1].resize(if middles.is_empty() { 0 } else { rows }, query);
                    if rows == most {
                        flush(&mut ranks)?;
                    }
                }
                Ok(())
            })?;
        }
        if ranks[2].is_empty() { Ok(()) } else { flush(&mut ranks) }
    }

    fn column(&self, ranks: &[u32]) -> ArrayRef {
        let cells = match &self.values {
            NodeValues::Integers(numbers) => {
                return Arc::new(Int64Array::from_iter_values(ranks.iter().map(|&rank| numbers[rank as usize])));
            }
            NodeValues::Names(cells) => cells,
        };
        let mut end = 0;
        let ends = ranks.iter().map(|&rank| {
            end += cells.length(rank) - 1;
            end as i32
        });
        let offsets: Vec<i32> = [0].into_iter().chain(ends).collect();
        let mut text = vec![0; end + 1 + PADDED];
        // Each cell comes with the end of a row, which the next overwrites.
        ranks.iter().zip(&offsets).for_each(|(&rank, &start)| _ = cells.copy(rank, &mut text[start as usize..]));
        text.truncate(end);
        Arc::new(StringArray::new(OffsetBuffer::new(offsets.into()), text.into(), None))
    }
}
