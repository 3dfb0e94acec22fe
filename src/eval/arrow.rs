//! Answers as Arrow's record batches.

use super::Answers;
use super::reachability::Scratch;
use crate::data::node_values::{NodeValues, RankRun};
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader, StringArray};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use std::convert::Infallible;
use std::sync::{Arc, Mutex, PoisonError};

const BATCH_ROWS: usize = 1 << 16;
/// The offsets of an array of strings have 31 bits.
const BATCH_BYTES: usize = 1 << 28;

/// The rows of the next batch.
#[derive(Default)]
struct PendingRows {
    sources: Vec<RankRun>,
    queries: Vec<u32>,
    targets: Vec<u32>,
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
        let mut rows = PendingRows::default();
        for block in blocks {
            answers.block(block, scratch, |source, query, mut targets| {
                while !targets.is_empty() {
                    let taken;
                    (taken, targets) = targets.split_at(targets.len().min(most - rows.targets.len()));
                    rows.sources.push((source, taken.len()));
                    rows.targets.extend_from_slice(taken);
                    rows.queries.resize(if middles.is_empty() { 0 } else { rows.targets.len() }, query);
                    if rows.targets.len() == most {
                        each(self.take(&mut rows, middles))?;
                    }
                }
                Ok(())
            })?;
        }
        if rows.targets.is_empty() { Ok(()) } else { each(self.take(&mut rows, middles)) }
    }

    fn take(&self, PendingRows { sources, queries, targets }: &mut PendingRows, middles: &[String]) -> RecordBatch {
        let mut columns = vec![self.values.column_of_runs(sources), self.values.column(targets)];
        if !middles.is_empty() {
            let cells = queries.drain(..).map(|query| &middles[query as usize]);
            columns.insert(1, Arc::new(StringArray::from_iter_values(cells)));
        }
        sources.clear();
        targets.clear();
        RecordBatch::try_new(Arc::clone(&self.schema), columns).expect("they fit the schema")
    }
}
