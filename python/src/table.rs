//! Arrow tables, in and out through the C stream interface.

use crate::errors::bad_input;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList, PyTuple};
use rpqc::arrow_array::cast::AsArray;
use rpqc::arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use rpqc::arrow_array::types::Int64Type;
use rpqc::arrow_array::{Array, ArrayRef, RecordBatch, RecordBatchIterator, RecordBatchReader};
use std::ffi::CStr;

const CAPSULE: &CStr = c"arrow_array_stream";

/// Takes over the stream of an object that has one.
#[allow(unsafe_code, reason = "the C stream interface is a raw pointer")]
pub fn stream_of(name: &str, table: &Bound<PyAny>) -> PyResult<RecordBatchStreamReader> {
    let py = table.py();
    // pandas converts every column, also those that will not be read, and names the one that it cannot.
    let refusal = |cause: PyErr| {
        if !cause.is_instance_of::<PyValueError>(py) && !cause.is_instance_of::<PyTypeError>(py) {
            return cause;
        }
        let help = "give each column one type, or leave out those that are not needed";
        bad_input(py, format!("{name}: this cannot be made an Arrow table: {}\n  help: {help}", cause.value(py)))
    };
    let capsule = table.call_method0("__arrow_c_stream__").map_err(refusal)?.cast_into::<PyCapsule>()?;
    // SAFETY: a capsule of this name holds a valid stream, and lives until that has been moved out and marked as released.
    let stream = unsafe { RecordBatchStreamReader::from_raw(capsule.pointer_checked(Some(CAPSULE))?.cast().as_ptr()) };
    stream.map_err(|cause| bad_input(py, format!("{name}: this is no table with columns: {cause}")))
}

/// Batches of strings and integers.
#[pyclass(frozen, module = "rpqc._native")]
pub struct Table {
    /// No rows, but the columns.
    empty: RecordBatch,
    batches: Vec<RecordBatch>,
}

impl Table {
    pub fn of(reader: impl RecordBatchReader) -> Self {
        let empty = RecordBatch::new_empty(reader.schema());
        Self { empty, batches: reader.map(|batch| batch.expect("the batches are in memory")).collect() }
    }
}

#[pymethods]
impl Table {
    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let reader = RecordBatchIterator::new(self.batches.clone().into_iter().map(Ok), self.empty.schema());
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), CAPSULE)
    }

    fn columns(&self) -> Vec<String> {
        self.empty.schema().fields().iter().map(|field| field.name().clone()).collect()
    }

    fn lengths(&self) -> Vec<usize> {
        self.batches.iter().map(RecordBatch::num_rows).collect()
    }

    /// The rows of one batch, as tuples.
    fn rows<'py>(&self, py: Python<'py>, batch: usize) -> PyResult<Bound<'py, PyList>> {
        let batch = self.batches.get(batch).ok_or_else(|| PyIndexError::new_err(batch))?;
        let row = |row| {
            PyTuple::new(py, batch.columns().iter().map(|column| cell(py, column, row)).collect::<PyResult<Vec<_>>>()?)
        };
        PyList::new(py, (0..batch.num_rows()).map(row).collect::<PyResult<Vec<_>>>()?)
    }
}

fn cell<'py>(py: Python<'py>, column: &ArrayRef, row: usize) -> PyResult<Bound<'py, PyAny>> {
    match (column.as_primitive_opt::<Int64Type>(), column.as_string_opt::<i32>()) {
        _ if column.is_null(row) => py.None().into_bound_py_any(py),
        (Some(numbers), _) => numbers.value(row).into_bound_py_any(py),
        (_, Some(names)) => names.value(row).into_bound_py_any(py),
        _ => column.as_string::<i64>().value(row).into_bound_py_any(py),
    }
}
