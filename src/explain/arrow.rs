//! Proofs as an Arrow table.

use super::justifications::{Justification, Justifications, PlacedTuple};
use crate::base::Result;
use arrow_array::{ArrayRef, Int64Array, LargeStringArray, RecordBatch, RecordBatchIterator, RecordBatchReader};
use itertools::Itertools;
use std::sync::Arc;

/// An answer, and one of its tuples with its number from 1.
type ProofRow<'a> = (&'a Justification<'a>, Option<(i64, &'a PlacedTuple<'a>)>);

impl Justifications<'_> {
    /// A row for each tuple of each proof, with the columns `source`, `query` if there are several, `target`, `step`,
    /// `step_source`, `step_view`, `step_target`, `file` and `line`. An answer by the empty path has one row, with nulls
    /// from `step` on. Nodes are integers where those of [`Answers::to_arrow`](crate::Answers::to_arrow) are.
    ///
    /// # Errors
    /// If a pair is no certain answer.
    pub fn to_arrow(&self) -> Result<impl RecordBatchReader + Send + use<>> {
        let (answers, extensions) = self.answers();
        let fits = |node| extensions.nodes.name(node).parse::<i64>().is_ok();
        let are_integers = answers.integers().is_some() && (0..extensions.nodes.len() as u32).all(fits);
        let batch = |window: &[Justification]| batch(window, answers.has_queries(), are_integers);
        let batches: Vec<_> = self.windows().map_ok(|window| batch(&window)).try_collect()?;
        Ok(RecordBatchIterator::new(batches.into_iter().map(Ok), batch(&[]).schema()))
    }
}

fn batch<'a>(window: &'a [Justification<'a>], has_queries: bool, are_integers: bool) -> RecordBatch {
    let steps =
        |own: &'a Justification| (1..).zip(&own.because).map(Some).pad_using(1, |_| None).map(move |step| (own, step));
    let rows: Vec<ProofRow> = window.iter().flat_map(steps).collect();
    let number = |cell: &dyn Fn(&ProofRow<'a>) -> Option<i64>| {
        Arc::new(rows.iter().map(cell).collect::<Int64Array>()) as ArrayRef
    };
    let text = |cell: fn(&ProofRow<'a>) -> Option<&'a str>| {
        Arc::new(rows.iter().map(cell).collect::<LargeStringArray>()) as ArrayRef
    };
    let node = |cell: fn(&ProofRow<'a>) -> Option<&'a str>| {
        if are_integers { number(&|row| cell(row)?.parse().ok()) } else { text(cell) }
    };
    let columns = [
        ("source", node(|row| Some(row.0.source))),
        ("query", text(|row| row.0.query)),
        ("target", node(|row| Some(row.0.target))),
        ("step", number(&|row| Some(row.1?.0))),
        ("step_source", node(|row| Some(row.1?.1.source))),
        ("step_view", text(|row| Some(row.1?.1.view))),
        ("step_target", node(|row| Some(row.1?.1.target))),
        ("file", text(|row| row.1?.1.file)),
        ("line", number(&|row| Some(row.1?.1.line? as i64))),
    ];
    let columns = columns
        .into_iter()
        .filter(|column| has_queries || column.0 != "query")
        .map(|(name, cells)| (name, cells, true));
    RecordBatch::try_from_iter_with_nullable(columns).expect("the columns are of one length")
}
