//! An Arrow array as the text of its cells.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{Array, ArrayRef, OffsetSizeTrait, downcast_integer_array};
use arrow_schema::DataType;
use std::fmt::{Display, Write};
use std::ops::Range;

/// From here on, a double no longer has every integer. For a float, that is so from `1 << 24`.
const LAST_EXACT: f64 = (1_u64 << 53) as f64;

/// The cells of one column of a batch.
#[derive(Default)]
pub(super) struct TextColumn {
    text: String,
    /// Where each cell starts, and where the last one ends.
    starts: Vec<usize>,
    /// The rows that are null, sorted.
    nulls: Vec<usize>,
}

impl TextColumn {
    /// Whether nodes from a column of this type are integers.
    pub fn holds_integers(kind: &DataType) -> bool {
        match kind {
            DataType::Dictionary(_, values) => Self::holds_integers(values),
            kind => kind.is_integer() || kind.is_floating(),
        }
    }

    pub fn has_nulls(&self) -> bool {
        !self.nulls.is_empty()
    }

    /// A text, and the cell's place in it.
    #[inline(always)]
    pub fn locate(&self, row: usize) -> (&str, Range<usize>) {
        (&self.text, self.starts[row]..self.starts[row + 1])
    }

    pub fn get(&self, row: usize) -> Option<&str> {
        let place = self.locate(row).1;
        (!place.is_empty() || self.nulls.binary_search(&row).is_err()).then(|| &self.text[place])
    }

    pub fn repeat(&mut self, value: Option<&str>, rows: usize) {
        self.clear();
        self.extend((0..rows).map(|_| value), |text, value| text.push_str(value));
    }

    /// Takes the array's cells. If they are to be `names`, a number must be whole. An error ends a sentence on the column.
    pub fn fill(&mut self, array: &ArrayRef, are_names: bool) -> Result<(), String> {
        self.clear();
        let has_no_null = array.null_count() == 0;
        if has_no_null && (self.copy::<i32>(array).is_some() || self.copy::<i64>(array).is_some()) {
            return Ok(());
        }
        let rows = (0..array.len()).map(|row| (has_no_null || array.is_valid(row)).then_some(row));
        match array.as_any_dictionary_opt() {
            Some(dictionary) if dictionary.values().is_empty() => {
                self.take(dictionary.values(), rows.map(|_| None), are_names)
            }
            Some(dictionary) => {
                let (keys, values) = (dictionary.normalized_keys(), dictionary.values());
                self.take(values, rows.map(|row| Some(keys[row?]).filter(|&key| values.is_valid(key))), are_names)
            }
            None => self.take(array, rows, are_names),
        }
    }

    fn clear(&mut self) {
        self.text.clear();
        self.nulls.clear();
        self.starts.splice(.., [0]);
    }

    /// Strings that lie one after another are taken at once.
    fn copy<Offset: OffsetSizeTrait>(&mut self, array: &ArrayRef) -> Option<()> {
        let strings = array.as_string_opt::<Offset>()?;
        let [first, last] = [0, array.len()].map(|row| strings.value_offsets()[row].as_usize());
        self.text.push_str(str::from_utf8(strings.value_data().get(first..last)?).ok()?);
        self.starts.extend(strings.value_offsets()[1..].iter().map(|end| end.as_usize() - first));
        Some(())
    }

    fn take(
        &mut self,
        array: &dyn Array,
        rows: impl Iterator<Item = Option<usize>>,
        are_names: bool,
    ) -> Result<(), String> {
        downcast_integer_array!(
            array => self.extend(rows, |text, row| text.push_str(itoa::Buffer::new().format(array.value(row)))),
            DataType::Null => self.extend(rows.map(|_| None), |_, ()| {}),
            DataType::Utf8 => self.strings(array.as_string::<i32>(), rows, |own, row| own.value(row)),
            DataType::LargeUtf8 => self.strings(array.as_string::<i64>(), rows, |own, row| own.value(row)),
            DataType::Utf8View => self.strings(array.as_string_view(), rows, |own, row| own.value(row)),
            DataType::Boolean if !are_names => {
                self.strings(array.as_boolean(), rows, |own, row| if own.value(row) { "true" } else { "false" });
            }
            DataType::Float32 => {
                let values = array.as_primitive::<Float32Type>();
                return self.floats(rows.map(|row| Some(values.value(row?))), are_names.then_some(f64::from(1 << 24)));
            }
            DataType::Float64 => {
                let values = array.as_primitive::<Float64Type>();
                return self.floats(rows.map(|row| Some(values.value(row?))), are_names.then_some(LAST_EXACT));
            }
            other => return Err(format!("has the type {other}; only strings, integers and dictionaries of them are read")),
        );
        Ok(())
    }

    fn strings<A>(&mut self, array: &A, rows: impl Iterator<Item = Option<usize>>, value: impl Fn(&A, usize) -> &str) {
        self.extend(rows, |text, row| text.push_str(value(array, row)));
    }

    /// pandas makes floats of integers with gaps, and NaN of the gaps. Given a `bound`, they must be whole and below it.
    fn floats<F: Copy + Display + Into<f64>>(
        &mut self,
        values: impl Iterator<Item = Option<F>>,
        bound: Option<f64>,
    ) -> Result<(), String> {
        let mut unfit = None;
        self.extend(values.map(|value| value.filter(|&value| !value.into().is_nan())), |text, value| match bound {
            Some(bound) if value.into().fract() != 0.0 || value.into().abs() >= bound => unfit = unfit.or(Some(value)),
            Some(_) => text.push_str(itoa::Buffer::new().format(value.into() as i64)),
            None => _ = write!(text, "{value}"),
        });
        unfit.map_or(Ok(()), |value| {
            Err(format!("holds {value}, which is not surely an integer; make it strings or integers"))
        })
    }

    fn extend<T>(&mut self, cells: impl Iterator<Item = Option<T>>, mut write: impl FnMut(&mut String, T)) {
        for (row, cell) in cells.enumerate() {
            match cell {
                Some(value) => write(&mut self.text, value),
                None => self.nulls.push(row),
            }
            self.starts.push(self.text.len());
        }
    }
}
