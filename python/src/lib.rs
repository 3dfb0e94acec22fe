//! The native half of the Python package. It only translates: Python's values into the library's, and back.

mod answers;
mod data;
mod errors;
mod guard;
mod question;
mod report;
mod spec;
mod table;

use pyo3::prelude::*;
use std::ffi::OsString;

/// Runs the `rpqc` command in this process.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| rpqc::run_command(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(report::missed_path, module)?)?;
    module.add_class::<answers::Answers>()?;
    module.add_class::<data::Data>()?;
    module.add_class::<report::Report>()?;
    module.add_class::<spec::Spec>()?;
    module.add_class::<table::Table>()
}
