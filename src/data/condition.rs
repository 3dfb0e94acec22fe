//! Tests that keep some rows of a table.

use crate::base::text::shown;
use crate::base::{Diagnostic, Error, Result};
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::str::FromStr;

/// Each operator with the outcomes that pass it. One that starts another comes after it.
const OPERATORS: [(&str, &[Ordering]); 7] = [
    ("!=", &[Less, Greater]),
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

/// A test of one column, which parses from `COLUMN OP VALUE`, as in `confidence >= 0.8`.
///
/// OP is one of `= != < <= > >=`. Two numbers compare as numbers, and other text by its bytes. An empty cell fails every
/// test, and a cell that is no number is neither above nor below one. The column and the value may be in quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub(super) column: String,
    passing: &'static [Ordering],
    value: String,
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let trimmed = text.trim_start();
        let quote = trimmed.chars().next().filter(|first| matches!(first, '"' | '\''));
        let after_name = quote.and_then(|quote| trimmed[1..].find(quote)).map_or(0, |close| close + 2);
        let split = || {
            let (column, rest) = trimmed.split_at(after_name + trimmed[after_name..].find(['=', '!', '<', '>'])?);
            let (value, passing) = OPERATORS.iter().find_map(|own| Some((rest.strip_prefix(own.0)?, own.1)))?;
            // `<>` and `=>` must not pass for an operator and the start of a value.
            let is_whole = !value.starts_with(['=', '>']);
            let [column, value] = [column, value].map(|part| unquoted(part.trim()).to_owned());
            (is_whole && !column.is_empty() && !value.is_empty()).then_some(Self { column, passing, value })
        };
        split().ok_or_else(|| {
            let help = "write COLUMN OP VALUE, as in `confidence>=0.8`; OP is one of = != < <= > >=";
            Diagnostic::new(format!("{} is not a condition", shown(text))).help(help).into()
        })
    }
}

/// What a condition says of a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tested {
    Passes,
    Fails,
    /// It has text where the condition has a number.
    FailsAsNoNumber,
}

impl Condition {
    pub(super) fn test(&self) -> impl Fn(&str) -> Tested + Send + '_ {
        let wanted = number(&self.value);
        let is_an_order = self.passing.contains(&Less) != self.passing.contains(&Greater);
        move |cell| {
            let numbers = wanted.map(|wanted| (number(cell), wanted));
            let failure = if matches!(numbers, Some((None, _))) { Tested::FailsAsNoNumber } else { Tested::Fails };
            let order = match numbers {
                _ if cell.is_empty() => return Tested::Fails,
                // Long ids differ in digits that a float does not have.
                Some((Some(own), wanted)) if own == wanted => {
                    let exact = cell.parse::<i128>().ok().zip(self.value.parse::<i128>().ok());
                    exact.map_or(Equal, |(own, wanted)| own.cmp(&wanted))
                }
                Some((Some(own), wanted)) => own.total_cmp(&wanted),
                Some((None, _)) if is_an_order => return failure,
                _ => cell.cmp(&self.value),
            };
            if self.passing.contains(&order) { Tested::Passes } else { failure }
        }
    }
}

pub(super) fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn unquoted(text: &str) -> &str {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}
