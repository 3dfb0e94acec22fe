//! Splits lines into cells.
//!
//! This is not the `csv` crate, which trims inside quotes and passes over a quote that is never closed.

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
    pub at: usize,
    /// The line that `at` lies on.
    pub line: usize,
    /// The last record's cells, trimmed and unquoted, as places in the text followed by `unescaped`.
    pub cells: Vec<Range<usize>>,
    /// Their number, with the empty ones at the end.
    pub width: usize,
    /// The cells that held a doubled quote, and so are no part of the text.
    pub unescaped: String,
}

impl<'a> Splitter<'a> {
    pub fn new(text: &'a str, delimiter: u8, line: usize) -> Self {
        Self { text, delimiter, at: 0, line, cells: Vec::new(), width: 0, unescaped: String::new() }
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
            let end = end_of_cell(bytes, at, self.delimiter);
            if end > at && bytes[at] > b'"' && bytes[end - 1] > b' ' {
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

    /// Passes over one line, whatever it holds, and returns it.
    pub fn skip_line(&mut self) -> &'a str {
        let (start, end) = (self.at, end_of_cell(self.text.as_bytes(), self.at, b'\n'));
        (self.at, self.line) = (after_line_end(self.text.as_bytes(), end), self.line + 1);
        &self.text[start..end]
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

/// The first delimiter or line end from `at` on. Cells are too short for a call to `memchr` to pay, so this tests
/// sixteen bytes at once in plain registers.
#[inline(always)]
fn end_of_cell(bytes: &[u8], mut at: usize, delimiter: u8) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let ends_cell = |byte: u8| byte == delimiter || byte == b'\n' || byte == b'\r';
    // Marks the bytes that are the delimiter or no greater than CR. Only the lowest mark can be trusted.
    let suspects = |word: u64| {
        let unlike = word ^ (ONES * u64::from(delimiter));
        (unlike.wrapping_sub(ONES) & !unlike | word.wrapping_sub(ONES * 14) & !word) & ONES << 7
    };
    while let Some(&chunk) = bytes[at..].first_chunk() {
        let chunk = u128::from_le_bytes(chunk);
        let marks = u128::from(suspects(chunk as u64)) | u128::from(suspects((chunk >> 64) as u64)) << 64;
        at += marks.trailing_zeros() as usize / 8;
        if marks != 0 {
            if ends_cell(bytes[at]) {
                return at;
            }
            at += 1;
        }
    }
    at + bytes[at..].iter().take_while(|&&byte| !ends_cell(byte)).count()
}

#[inline(always)]
fn after_line_end(bytes: &[u8], at: usize) -> usize {
    match bytes[at..] {
        [b'\r', b'\n', ..] => at + 2,
        [] => at,
        _ => at + 1,
    }
}
