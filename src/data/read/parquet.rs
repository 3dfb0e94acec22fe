//! Parquet files, of which only the columns that are needed are unpacked.

use super::loader::{Fate, Loader, Setting};
use crate::base::text::one_line;
use crate::base::{Diagnostic, Error, Limit, Result};
use itertools::Either;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::file::reader::ChunkReader;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc;
use std::thread;

/// The cells of so many rows stay in the cache until they are interned.
const BATCH_ROWS: usize = 4096;
/// A file with more rows is unpacked by a thread of its own. That saves a sixth of the time on three million, and costs a
/// tenth on 130,000.
const LONG_ROWS: i64 = 1 << 19;
const BATCHES_AHEAD: usize = 16;

impl Loader<'_> {
    pub fn parquet_file(&mut self, name: &str, file: File, setting: &Setting) -> Result<Fate> {
        self.parquet(name, file, setting)
    }

    /// The index is at the end, so the whole stream is held in memory.
    pub fn parquet_stream(&mut self, name: &str, input: impl Read, setting: &Setting) -> Result<Fate> {
        let (mut whole, limits) = (Vec::new(), &self.relations.spec.0.limits);
        let most = limits.get(Limit::Decompressed).saturating_add(1);
        input.take(most).read_to_end(&mut whole).map_err(|cause| Error::io(name, cause))?;
        limits.check(Limit::Decompressed, whole.len(), name)?;
        self.parquet(name, bytes::Bytes::from(whole), setting)
    }

    fn parquet(&mut self, name: &str, input: impl ChunkReader + 'static, setting: &Setting) -> Result<Fate> {
        // Without the writer's hints, a dictionary comes as plain strings, and is not copied for each batch.
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let builder = guarded(name, || ParquetRecordBatchReaderBuilder::try_new_with_options(input, options))?;
        let schema = builder.schema().clone();
        let is_long = builder.metadata().file_metadata().num_rows() > LONG_ROWS && rayon::current_num_threads() > 1;
        thread::scope(|scope| {
            self.frame((name, setting), &schema, |needed| {
                let mask = ProjectionMask::roots(builder.parquet_schema(), needed.iter().copied());
                let mut reader = guarded(name, || builder.with_projection(mask).with_batch_size(BATCH_ROWS).build())?;
                let mut batches = std::iter::from_fn(move || guarded(name, || reader.next().transpose()).transpose());
                if !is_long {
                    return Ok(Either::Left(batches));
                }
                let (unpacked, taken) = mpsc::sync_channel(BATCHES_AHEAD);
                let unpack = move || batches.try_for_each(|batch| unpacked.send(batch).ok());
                thread::Builder::new().spawn_scoped(scope, unpack).map_err(|cause| Error::io(name, cause))?;
                Ok(Either::Right(taken.into_iter()))
            })
        })
    }
}

/// The decoder panics on some kinds of damage.
fn guarded<T, E: Display>(name: &str, decode: impl FnOnce() -> Result<T, E>) -> Result<T> {
    let cause = match panic::catch_unwind(AssertUnwindSafe(decode)) {
        Ok(Ok(decoded)) => return Ok(decoded),
        Ok(Err(cause)) => one_line(&cause.to_string()),
        Err(_) => "its pages contradict each other".to_owned(),
    };
    Err(Diagnostic::new(format!("this cannot be read as Parquet: {cause}")).in_file(name).into())
}
