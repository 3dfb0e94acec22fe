//! Tables that are nearly TSV or CSV. Each is rewritten into that, line for line.

use super::layout::SAMPLE;
use crate::data::Format;
use crate::data::condition::number;
use itertools::Itertools;
use oxrdf::Term;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Plain,
    /// A line that starts with `%` is a comment.
    Percent,
    /// The same, and spaces separate the cells.
    Spaced,
    /// The same, and the weights or attributes after a source and a target are dropped.
    Weighted,
    /// SPARQL's results as TSV, whose cells are RDF terms as Turtle writes them.
    Results,
}

impl Dialect {
    /// A header of variables is not enough: people's own tables have one too, over plain names.
    pub fn are_results(head: &str) -> bool {
        let mut lines = head.lines().filter(|line| !line.is_empty());
        let has_variables = lines.next().is_some_and(|header| header.split('\t').all(|cell| cell.starts_with('?')));
        let mut cells = lines.take(SAMPLE).flat_map(|line| line.split('\t')).filter(|cell| !cell.is_empty());
        has_variables
            && cells.clone().any(|cell| cell.starts_with(['<', '_']))
            && cells.all(|cell| cell.starts_with('<') || cell.parse::<Term>().is_ok())
    }

    /// What the user should know of this reading.
    pub fn note(self) -> Option<&'static str> {
        match self {
            Self::Spaced => Some("spaces are taken to separate the cells"),
            Self::Weighted => Some("spaces are taken to separate the cells, and only the first two are read"),
            _ => None,
        }
    }

    /// Rewrites the whole lines from the byte `start` on.
    pub fn rewrite(self, text: &mut String, start: usize) {
        if self == Self::Plain {
            return;
        }
        let lines = text.split_off(start);
        for line in lines.split_inclusive(['\n', '\r']) {
            let (row, end) = line.split_at(line.trim_end_matches(['\n', '\r']).len());
            match self {
                Self::Results => row.split('\t').enumerate().for_each(|(column, cell)| push_term(column, cell, text)),
                _ if row.trim_start().starts_with('%') => text.push('#'),
                Self::Plain | Self::Percent => text.push_str(row),
                Self::Spaced | Self::Weighted => {
                    let kept = if self == Self::Weighted && is_weighted(row) { 2 } else { usize::MAX };
                    let cells = words(row).take(kept).enumerate();
                    text.extend(cells.flat_map(|(column, cell)| [if column == 0 { "" } else { "\t" }, cell]));
                    // A CR before this line and an LF after it must not become one line's end.
                    text.extend((!row.is_empty() && words(row).next().is_none()).then_some(' '));
                }
            }
            text.push_str(end);
        }
    }
}

/// The parts between spaces. One that starts with a quote runs on to its closing quote.
fn words(mut row: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        row = row.trim_start_matches([' ', '\t']);
        let (is_quoted, mut is_inside) = (row.starts_with('"'), false);
        let ends = |byte: u8| {
            is_inside ^= is_quoted && byte == b'"';
            !is_inside && matches!(byte, b' ' | b'\t')
        };
        let word;
        (word, row) = row.split_at(row.bytes().position(ends).unwrap_or(row.len()));
        Some(word).filter(|word| !word.is_empty())
    })
}

/// In `1 road 2` the last word is a number too, but the first two are not of one kind.
fn is_weighted(row: &str) -> bool {
    let mut words = words(row).peekable();
    let are_alike = words.by_ref().take(2).map(|word| number(word).is_some()).all_equal();
    are_alike && (words.peek().is_some_and(|word| word.starts_with('{')) || words.all(|word| number(word).is_some()))
}

fn push_term(column: usize, cell: &str, text: &mut String) {
    text.extend((column > 0).then_some('\t'));
    let is_canonical = cell.starts_with(['<', '_']) && !cell.contains('\\');
    match (!is_canonical).then(|| cell.parse::<Term>().ok()).flatten() {
        Some(term) => {
            let mut bytes = Vec::new();
            Format::Tsv.cell(&term.to_string(), &mut bytes);
            text.push_str(&String::from_utf8_lossy(&bytes));
        }
        None => text.push_str(cell),
    }
}
