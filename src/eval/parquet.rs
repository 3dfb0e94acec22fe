//! Answers as a Parquet file.

use super::Answers;
use super::arrow::Batcher;
use super::reachability::Scratch;
use crate::data::Written;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use std::io::{self, Write};

/// Holds no more than one group of rows in memory.
pub(super) struct ParquetFile<'a> {
    writer: ArrowWriter<&'a mut (dyn Write + Send)>,
    batcher: Batcher,
    written: Written,
}

impl<'a> ParquetFile<'a> {
    /// As for `Batcher::new`.
    pub fn new(out: &'a mut (dyn Write + Send), answers: &Answers, middle: Option<&str>) -> io::Result<Self> {
        // With the library's version in it, the file would change from one release to the next.
        let properties =
            WriterProperties::builder().set_created_by("rpqc".to_owned()).set_compression(Compression::SNAPPY);
        let batcher = Batcher::new(answers, middle);
        let writer = ArrowWriter::try_new(out, batcher.schema.clone(), Some(properties.build())).map_err(failure)?;
        Ok(Self { writer, batcher, written: Written::default() })
    }

    pub fn add(&mut self, answers: &Answers, middles: &[String]) -> io::Result<()> {
        self.batcher.batches(answers, 0..answers.blocks(), middles, &mut Scratch::default(), |batch| {
            self.written.rows += batch.num_rows() as u64;
            self.writer.write(&batch).map_err(failure)
        })
    }

    pub fn finish(self) -> io::Result<Written> {
        self.writer.close().map(|_| self.written).map_err(failure)
    }
}

fn failure(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => cause.downcast::<io::Error>().map_or_else(io::Error::other, |cause| *cause),
        other => io::Error::other(other),
    }
}
