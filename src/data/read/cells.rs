//! Splits lines into cells.
//!
//! This is not the `csv` crate, which trims inside quotes and passes over a quote that is never closed. With it,
//! a run on ten million tuples also takes 1.5 times as long.

use super::separators::Separators;
use crate::base::text::line_number;
use std::ops::Range;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What the next line, or lines, turned out to be.
pub(super) enum Record<'a> {
    /// Cells, the last of which is not empty.
    Cells,
    /// A line that starts with `#`, without it.
    Comment(&'a str),
    Blank,
    /// A quote opens on this line, and the text ends before it closes.
    OpenQuote(usize),
    /// Something follows a closing quote on this line.
    TextAfterQuote(usize),
}

/// A cursor over whole lines.
pub(super) struct Splitter<'a> {
    text: &'a str,
    delimiter: u8,
    separators: Separators,
    pub at: usize,
    /// The line that `at` lies on.
    pub line: usize,
    /// The last record's cells, trimmed and unquoted, as places in the text followed by `unescaped`.
    pub cells: Vec<Range<usize>>,
    /// Their number, with the empty ones at the end.
    pub width: usize,
    /// The cells that held a doubled quote, and so are no part of the text.
    unescaped: String,
}

impl<'a> Splitter<'a> {
    pub fn new(text: &'a str, delimiter: u8, line: usize) -> Self {
        let separators = Separators::of(text.as_bytes(), delimiter);
        Self { text, delimiter, separators, at: 0, line, cells: Vec::new(), width: 0, unescaped: String::new() }
    }

    pub fn is_finished(&self) -> bool {
        self.at >= self.text.len()
    }

    /// The string that a cell lies in, and its place there.
    #[inline(always)]
    pub fn locate(&self, cell: &Range<usize>) -> (&str, Range<usize>) {
        match cell.start.checked_sub(self.text.len()) {
            None => (self.text, cell.clone()),
            Some(start) => (&self.unescaped, start..start + cell.len()),
        }
    }

    /// What a column of the last record holds. Beyond its end, that is nothing.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map(|cell| self.locate(cell)).map_or("", |(text, place)| &text[place])
    }

    pub fn contents(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| self.locate(cell)).map(|(text, place)| &text[place])
    }

    /// Reads a record. After a faulty one the cursor stands where it stood.
    #[inline(always)]
    pub fn record(&mut self) -> Record<'a> {
        let (bytes, mut at, mut line) = (self.text.as_bytes(), self.at, self.line);
        self.cells.clear();
        if matches!(bytes.get(at), Some(b'#' | b' ' | b'\t' | 0xef)) {
            // Files that were joined with `cat` have a mark at the start of each.
            at += if bytes[at..].starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
            if self.text[at..].trim_start_matches([' ', '\t']).starts_with('#') {
                return Record::Comment(self.skip_line().split_once('#').map_or("", |parts| parts.1));
            }
        }
        loop {
            let end = self.separators.next(at);
            if is_plain(&bytes[at..end]) {
                self.cells.push(at..end);
                at = end;
            } else {
                match self.careful_cell(at..end, &mut line) {
                    Ok(end) => at = end,
                    Err(fault) => return fault,
                }
            }
            if bytes.get(at) != Some(&self.delimiter) {
                break;
            }
            at += 1;
        }
        (self.at, self.line, self.width) = (after_line_end(bytes, at), line + 1, self.cells.len());
        while self.cells.last().is_some_and(Range::is_empty) {
            self.cells.pop();
        }
        if self.cells.is_empty() { Record::Blank } else { Record::Cells }
    }

    /// Offers each record to `take` for as long as it has `N` cells that need no care, and `take` returns true.
    /// A clean file is read by this alone.
    #[inline(always)]
    pub fn plain_records<const N: usize>(&mut self, mut take: impl FnMut(&str, [Range<usize>; N]) -> bool) {
        let (bytes, mut at, mut line) = (self.text.as_bytes(), self.at, self.line);
        'records: while bytes.get(at).is_some_and(|&first| first != b'#' && first != BYTE_ORDER_MARK[0]) {
            let (mut cells, mut start) = ([const { 0..0 }; N], at);
            let mut ends = self.separators.soon_after(at);
            for (column, cell) in cells.iter_mut().enumerate() {
                let end = ends.next().unwrap_or_else(|| self.separators.next(start));
                let Some([plain @ .., separator]) = bytes.get(start..end + 1) else { break 'records };
                if !is_plain(plain) || (*separator == self.delimiter) != (column + 1 < N) {
                    break 'records;
                }
                (*cell, start) = (start..end, end + 1);
            }
            if !take(self.text, cells) {
                break;
            }
            (at, line) = (after_line_end(bytes, start - 1), line + 1);
        }
        (self.at, self.line) = (at, line);
    }

    /// Reads one line as a record in which quotes mean nothing.
    pub fn unquoted_record(&mut self) {
        let mut start = self.at;
        self.cells.clear();
        for cell in self.skip_line().split(char::from(self.delimiter)) {
            let first = start + cell.len() - cell.trim_start_matches(' ').len();
            self.cells.push(first..first + cell.trim_matches(' ').len());
            start += cell.len() + 1;
        }
        self.width = self.cells.len();
    }

    /// Passes over one line, whatever it holds, and returns it.
    pub fn skip_line(&mut self) -> &'a str {
        let (line, next) = line_at(self.text, self.at);
        (self.at, self.line) = (next, self.line + 1);
        line
    }

    /// Adds a cell that may be empty, padded or quoted, and returns where it ends. Unless it is quoted, that is `plain`.
    fn careful_cell(&mut self, plain: Range<usize>, line: &mut usize) -> Result<usize, Record<'a>> {
        let (bytes, delimiter) = (self.text.as_bytes(), self.delimiter);
        let is_padding = |byte: &&u8| matches!(byte, b' ' | b'\t') && **byte != delimiter;
        let start = plain.start + bytes[plain.clone()].iter().take_while(is_padding).count();
        if bytes.get(start) != Some(&b'"') {
            self.cells.push(start..plain.end - bytes[start..plain.end].iter().rev().take_while(is_padding).count());
            return Ok(plain.end);
        }
        let (mut close, mut is_escaped) = (start + 1, false);
        loop {
            close += memchr::memchr(b'"', &bytes[close..]).ok_or(Record::OpenQuote(*line))?;
            if bytes.get(close + 1) != Some(&b'"') {
                break;
            }
            (close, is_escaped) = (close + 2, true);
        }
        let (inside, end) = (start + 1..close, close + 1 + bytes[close + 1..].iter().take_while(is_padding).count());
        if bytes.get(end).is_some_and(|&byte| byte != delimiter && byte != b'\n' && byte != b'\r') {
            return Err(Record::TextAfterQuote(*line));
        }
        if close > plain.end {
            *line += line_number(&bytes[inside.clone()], inside.len()) - 1;
        }
        if is_escaped {
            let start = bytes.len() + self.unescaped.len();
            self.unescaped += &self.text[inside].replace("\"\"", "\"");
            self.cells.push(start..bytes.len() + self.unescaped.len());
        } else {
            self.cells.push(inside);
        }
        Ok(end)
    }
}

/// The line that starts at this byte, and the start of the next.
pub(super) fn line_at(text: &str, start: usize) -> (&str, usize) {
    let rest = &text.as_bytes()[start..];
    let end = start + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
    (&text[start..end], after_line_end(text.as_bytes(), end))
}

/// Whether a cell is surely not empty, padded or quoted.
#[inline(always)]
fn is_plain(cell: &[u8]) -> bool {
    cell.first().is_some_and(|&first| first > b'"') && cell.last().is_some_and(|&last| last > b' ')
}

#[inline(always)]
fn after_line_end(bytes: &[u8], at: usize) -> usize {
    match bytes[at..] {
        [b'\r', b'\n', ..] => at + 2,
        [] => at,
        _ => at + 1,
    }
}
