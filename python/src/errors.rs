//! The library's errors and messages in Python's terms.

use pyo3::prelude::*;
use rpqc::{Diagnostic, Error, Phrase};

/// An instance of one of the package's exceptions.
pub fn exception<'py>(py: Python<'py>, class: &str, arguments: impl pyo3::call::PyCallArgs<'py>) -> PyErr {
    let instance = || py.import("rpqc._errors")?.getattr(class)?.call1(arguments);
    instance().map_or_else(|failure| failure, PyErr::from_value)
}

pub fn raised(py: Python, error: Error) -> PyErr {
    match &error {
        Error::Invalid(fault) => {
            exception(py, "InputError", (shown(fault), fault.file.as_deref(), fault.line, fault.column()))
        }
        Error::Limit { limit, .. } => exception(py, "LimitError", (error.to_string(), limit.name())),
        _ => exception(py, "InputError", (error.to_string(),)),
    }
}

pub fn bad_input(py: Python, message: String) -> PyErr {
    exception(py, "InputError", (message,))
}

/// The message, and under it the line that it is about, with the place marked.
pub fn shown(fault: &Diagnostic) -> String {
    /// Of a long line, so many characters are shown on each side of the place.
    const AROUND: usize = 50;
    let (message, Some((line, span))) = (fault.to_string(), fault.excerpt()) else { return fault.to_string() };
    let (first, help) = message.split_at(message.find('\n').unwrap_or(message.len()));
    let before = line[..span.start].chars().count();
    let excerpt =
        line.chars().skip(before.saturating_sub(AROUND)).take(2 * AROUND).map(|c| if c.is_control() { ' ' } else { c });
    let marks = "^".repeat(line[span].chars().count().clamp(1, AROUND));
    format!("{first}\n    {}\n    {}{marks}{help}", excerpt.collect::<String>(), " ".repeat(before.min(AROUND)))
}

/// Each message, with whether it is a warning.
pub type Messages = Vec<(bool, String)>;

pub fn messages<'a>(are_warnings: bool, said: impl IntoIterator<Item = &'a Diagnostic>) -> Messages {
    said.into_iter().map(|own| (are_warnings || own.is_warning(), shown(own))).collect()
}

/// Where the package's arguments are not named as the library's settings are.
pub fn with_arguments(phrase: Phrase) -> Option<String> {
    Some(String::from(match phrase {
        Phrase::RaiseLimit(limit) => return Some(format!("raise it with Spec(…, limits={{{:?}: N}})", limit.name())),
        Phrase::SayNull(text) => return Some(format!("use spec.read(…, nulls=[{text:?}])")),
        Phrase::PickAQuery => "pick one with query=NAME, or pass all_queries=True",
        Phrase::IgnoreUnknown => "spec.read(…, ignore_unknown=True) skips what names no view",
        Phrase::SkipInvalid => "spec.read(…, skip_invalid=True) skips what does not parse",
        Phrase::SayHeader => "use spec.read(…, header=True)",
        Phrase::SayNoHeader => "use spec.read(…, header=False)",
        Phrase::NameTheColumns => "name the columns with spec.read(…, columns=[…])",
        Phrase::ReadAsOwl => "use spec.read(…, format=\"owl\")",
        Phrase::FunctionsAreForPostgres => "`as_function` is for the target postgres",
        Phrase::FunctionTakesItsSource => "leave out `sources` and `boolean`, and give the source when you call it",
        Phrase::FixBothEnds => "fix one source and one target for an ASK query, or leave out `boolean`",
        _ => return None,
    }))
}
