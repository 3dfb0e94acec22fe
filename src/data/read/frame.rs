//! Tables whose columns have names and types: Arrow's record batches, from Parquet or from a data frame.

use super::batch::Batch;
use super::column::TextColumn;
use super::filter::RowFilter;
use super::header::{Header, Shape, column_named};
use super::invalid::empty_cell;
use super::loader::{Fate, Loader, Setting};
use crate::base::text::{one_line, shown};
use crate::base::{Diagnostic, Error, Phrase, Result};
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::Schema;
use itertools::Itertools;

/// A data frame may be one huge batch. It is taken in slices whose cells stay in the cache.
const SLICE_ROWS: usize = 4096;

impl Loader<'_> {
    pub fn arrow(&mut self, name: &str, owner: Option<&str>, table: impl RecordBatchReader + Send) -> Result<()> {
        let setting = Setting {
            owner: owner.unwrap_or_default().to_owned(),
            is_in_folder: owner.is_some(),
            ..Setting::default()
        };
        let schema = table.schema();
        let open = |needed: &[usize]| {
            let needed = needed.to_vec();
            let slices = |batch: RecordBatch| {
                let rows = batch.num_rows();
                (0..rows).step_by(SLICE_ROWS).map(move |start| batch.slice(start, SLICE_ROWS.min(rows - start)))
            };
            let fault =
                |cause| Diagnostic::new(one_line(&format!("the table cannot be read: {cause}"))).in_file(name).into();
            Ok(table
                .map(move |batch| batch?.project(&needed))
                .map_ok(slices)
                .flatten_ok()
                .map(move |batch| batch.map_err(fault)))
        };
        self.frame((name, &setting), &schema, open).map(drop)
    }

    /// `open` is given the columns that are needed, sorted, and returns batches that have just those.
    pub fn frame<I: Iterator<Item = Result<RecordBatch>> + Send>(
        &mut self,
        (name, setting): (&str, &Setting),
        schema: &Schema,
        open: impl FnOnce(&[usize]) -> Result<I>,
    ) -> Result<Fate> {
        let stored = schema.fields().len();
        let header =
            schema.fields().iter().map(|field| field.name()).chain(setting.partitions.iter().map(|own| &own.0));
        let header = header.cloned().collect_vec();
        let (shape, ends) = self.columns_of(name, &header, setting).map_err(|fault| fault.in_file(name))?;
        self.is_whole_table = shape == Shape::Triples;
        let fixed = if self.is_whole_table { None } else { self.owner(name, setting)? };
        if fixed.is_none() && !self.is_whole_table {
            return Ok(Fate::Skipped);
        }
        let filter = RowFilter::new(&header, &ends, &self.options.conditions, &self.options.nulls);
        let mut filter = filter.map_err(|fault| fault.in_file(name))?;
        let needed = filter.columns().filter(|&column| column < stored).sorted().dedup().collect_vec();
        let mut batches = open(&needed)?;
        let mut columns = header.iter().map(|_| TextColumn::default()).collect_vec();
        let (source, middle, target) = (ends[0], ends[1], ends[ends.len() - 1]);
        let is_integer = |&end: &usize| end < stored && TextColumn::holds_integers(schema.field(end).data_type());
        let stays_integer =
            self.store.nodes.integers == Some(self.store.nodes.len()) && [source, target].iter().all(is_integer);
        self.store.places.iter_mut().for_each(|places| places.begin_file(name));

        let (relations, mut rows_before) = (&mut self.relations, 0);
        let fill = |batch: &mut Batch| {
            let Some(table) = batches.next().transpose()? else { return Ok(false) };
            for (array, &column) in table.columns().iter().zip(&needed) {
                columns[column].fill(array, ends.contains(&column)).map_err(|cause| {
                    Error::from(Diagnostic::new(format!("the column {} {cause}", shown(&header[column]))).in_file(name))
                })?;
            }
            for (column, (_, value)) in columns[stored..].iter_mut().zip(&setting.partitions) {
                column.repeat(value.as_deref(), table.num_rows());
            }
            let keeps_all = filter.keeps_all() && ends.iter().all(|&end| !columns[end].has_nulls());
            let [sources, middles, targets] = [source, middle, target].map(|column| &columns[column]);
            for (row, line) in (0..table.num_rows()).zip(rows_before + 1..) {
                if !keeps_all && !filter.keeps(|column| columns[column].get(row)) {
                    continue;
                }
                let (text, place) = middles.locate(row);
                let relation = match fixed.or_else(|| relations.names.find_at(text, place.clone())) {
                    None => relations.number(&text[place]).map_err(|fault| fault.on_line(name, line))?,
                    known => known,
                };
                if let Some(relation) = relation {
                    let (from, to) = (sources.locate(row), targets.locate(row));
                    if from.1.is_empty() || to.1.is_empty() {
                        let (role, column) = if from.1.is_empty() { ("source", source) } else { ("target", target) };
                        return Err(empty_cell(format!("the {role} is empty"), column).on_line(name, line).into());
                    }
                    batch.push(relation, from, to);
                    batch.number_from(line);
                }
            }
            rows_before += table.num_rows();
            Ok(true)
        };
        let outcome = self.store.take_all(fill);
        if stays_integer || rows_before > 0 {
            self.store.nodes.integers = stays_integer.then_some(self.store.nodes.len());
        }
        self.notes.extend(filter.notes(name));
        outcome.map(|()| Fate::Read)
    }

    /// A table of pairs if it is a view's, and otherwise one of triples.
    fn columns_of(
        &mut self,
        name: &str,
        header: &[String],
        setting: &Setting,
    ) -> Result<(Shape, Vec<usize>), Box<Diagnostic>> {
        let [triples, pairs] = [Shape::Triples, Shape::Pairs].map(|shape| Header::new(shape, header));
        let has_owner = self.relations.names_one(&setting.owner);
        let are_pairs = match self.options.columns.len() {
            _ if setting.is_in_folder && has_owner => true,
            0 => {
                !triples.names_every_role() && (pairs.candidates().len() == 2 || has_owner && pairs.names_every_role())
            }
            count => count == 2,
        };
        let (shape, words) = if are_pairs { (Shape::Pairs, pairs) } else { (Shape::Triples, triples) };
        if let Some(names) = shape.picked(&self.options.columns) {
            return Ok((shape, names.map(|name| column_named(header, name)).try_collect()?));
        }
        let is_plain = words.candidates().len() == shape.width();
        let is_weight = |&column: &usize| ["weight", "score", "confidence"].contains(&&*header[column]);
        let columns =
            words.columns().filter(|columns| words.names_every_role() || is_plain && !columns.iter().any(is_weight));
        let columns = columns.ok_or_else(|| {
            let roles =
                if are_pairs { "the source".to_owned() } else { format!("the source, the {}", self.relations.noun()) };
            let message = format!("nothing says which of {} are {roles} and the target", shown(&header.join(", ")));
            Diagnostic::new(message).help(Phrase::NameTheColumns)
        })?;
        if header.len() > shape.width() {
            let [source, target] = [0, shape.width() - 1].map(|role| shown(&header[columns[role]]));
            self.note(name, format!("{source} is taken as the source, and {target} as the target"));
        }
        Ok((shape, columns))
    }
}
