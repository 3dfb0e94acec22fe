//! Bytes to text, some whole lines at a time.

use super::invalid::Invalid;
use super::unpack::{Ending, Unpacked};
use crate::base::text::{line_number, shown};
use crate::base::{Diagnostic, Error, Limit, Limits, Result};
use encoding_rs::WINDOWS_1252;
use std::io::Read;

/// Small enough to stay in the cache from one stage to the next.
const BLOCK: usize = 64 << 10;
/// Western text has no run of accented letters this long, and other scripts have little else.
const FOREIGN_RUN: usize = 4;
const UNUSED_IN_1252: [u8; 5] = [0x81, 0x8d, 0x8f, 0x90, 0x9d];

/// What the lines so far have shown.
enum Encoding {
    Ascii,
    Utf8,
    /// With the note that says so.
    Windows1252(Diagnostic),
}

pub(super) struct Text<'a> {
    pub name: &'a str,
    limits: &'a Limits,
    longest: Limit,
    input: Unpacked<'a>,
    encoding: Encoding,
    /// What has been read and not yet handed on.
    bytes: Vec<u8>,
    lines_before: usize,
    finished: bool,
    pub invalid: Invalid,
}

impl<'a> Text<'a> {
    /// `longest` is the limit on a line.
    pub fn new(name: &'a str, input: impl Read + Send + 'a, limits: &'a Limits, longest: Limit) -> Result<Self> {
        let input = Unpacked::new(name, input, limits)?;
        let encoding = if input.is_unicode { Encoding::Utf8 } else { Encoding::Ascii };
        let (bytes, invalid) = Default::default();
        Ok(Self { name, limits, longest, input, encoding, bytes, lines_before: 0, finished: false, invalid })
    }

    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// The note on a guessed encoding.
    pub fn into_note(self) -> Option<Diagnostic> {
        if let Encoding::Windows1252(note) = self.encoding { Some(note) } else { None }
    }

    /// That note, and the warnings on what was skipped.
    pub fn into_notes(mut self) -> impl Iterator<Item = Diagnostic> + use<> {
        let warnings = std::mem::take(&mut self.invalid).into_warnings(self.name);
        self.into_note().into_iter().chain(warnings)
    }

    /// Appends the next block of whole lines. Only the file's last line may lack its end.
    pub fn append_lines(&mut self, out: &mut String) -> Result<()> {
        let length = self.read_lines()?;
        self.check_lines(length)?;
        if self.invalid.are_skipped && matches!(self.encoding, Encoding::Utf8) {
            self.blank_stray_lines(length)?;
        }
        self.decode(length, out)?;
        let block = &self.bytes[..length];
        self.lines_before += match memchr::memchr(b'\r', block) {
            None => memchr::memchr_iter(b'\n', block).count(),
            Some(_) => line_number(block, length) - 1,
        };
        self.bytes.drain(..length);
        Ok(())
    }

    /// Refuses what starts on this line if it is longer than a line may be.
    pub fn check_length(&self, line: usize, length: usize, what: &str) -> Result<()> {
        self.limits.check(self.longest, length, &format!("{}:{line}: {what}", self.name))
    }

    /// Reads until there is a line's end, and returns the length of the whole lines.
    fn read_lines(&mut self) -> Result<usize> {
        while !self.finished {
            let searched = self.bytes.len().saturating_sub(1);
            match self.input.append(BLOCK, &mut self.bytes)? {
                Ending::BrokenUtf16 => {
                    return Err(self.error(self.bytes.len(), "this UTF-16 text is damaged or cut short"));
                }
                Ending::Finished => self.finished = true,
                Ending::More => {
                    // A CR at the very end may be half of a CRLF.
                    let new = &self.bytes[searched..];
                    if let Some(end) = memchr::memrchr2(b'\n', b'\r', new.strip_suffix(b"\r").unwrap_or(new)) {
                        return Ok(searched + end + 1);
                    }
                    self.check_lines(self.bytes.len())?;
                }
            }
        }
        Ok(self.bytes.len())
    }

    fn check_lines(&self, length: usize) -> Result<()> {
        let (most, mut start) = (self.limits.get(self.longest), 0);
        if length as u64 > most {
            for end in memchr::memchr2_iter(b'\n', b'\r', &self.bytes[..length]).chain([length]) {
                if (end - start) as u64 > most {
                    return self.check_length(self.line_of(start), end - start, "the line");
                }
                start = end + 1;
            }
        }
        Ok(())
    }

    /// Fills each line that is not UTF-8 with spaces.
    fn blank_stray_lines(&mut self, length: usize) -> Result<()> {
        let mut start = 0;
        while let Err(fault) = str::from_utf8(&self.bytes[start..length]) {
            let at = start + fault.valid_up_to();
            self.invalid.excuse(Diagnostic::new("the line is not UTF-8").on_line(self.name, self.line_of(at)))?;
            start = memchr::memchr2(b'\n', b'\r', &self.bytes[at..length]).map_or(length, |end| at + end);
            let first = memchr::memrchr2(b'\n', b'\r', &self.bytes[..at]).map_or(0, |end| end + 1);
            self.bytes[first..start].fill(b' ');
        }
        Ok(())
    }

    fn decode(&mut self, length: usize, out: &mut String) -> Result<()> {
        let block = &self.bytes[..length];
        match (str::from_utf8(block), &self.encoding) {
            (Ok(text), Encoding::Utf8) => out.push_str(text),
            (Ok(text), _) if text.is_ascii() => out.push_str(text),
            (Ok(text), Encoding::Ascii) => {
                out.push_str(text);
                self.encoding = Encoding::Utf8;
            }
            (Err(fault), Encoding::Utf8) => return Err(self.stray_byte(fault.valid_up_to())),
            (Err(fault), Encoding::Ascii) => {
                self.encoding = Encoding::Windows1252(self.guess(fault.valid_up_to()));
                self.decode_1252(length, out)?;
            }
            (_, Encoding::Windows1252(_)) => self.decode_1252(length, out)?,
        }
        Ok(())
    }

    fn decode_1252(&self, length: usize, out: &mut String) -> Result<()> {
        let (block, mut at) = (&self.bytes[..length], 0);
        for run in block.chunk_by(|one, other| one.is_ascii() == other.is_ascii()) {
            if !run.is_ascii() {
                if run.len() >= FOREIGN_RUN && str::from_utf8(run).is_err() || is_unused(run) {
                    return Err(self.error(at, "this text is neither UTF-8, UTF-16 nor Windows-1252"));
                }
                if let (Ok(text), Encoding::Windows1252(note)) = (str::from_utf8(run), &self.encoding) {
                    let other = note.line.unwrap_or_default();
                    let message = format!("{} is in UTF-8, but other text, on line {other}, is not", shown(text));
                    return Err(self.error(at, &message));
                }
            }
            at += run.len();
        }
        out.push_str(&WINDOWS_1252.decode_without_bom_handling(block).0);
        Ok(())
    }

    /// The note that shows the user the first word that was guessed at.
    fn guess(&self, at: usize) -> Diagnostic {
        let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let start = at - self.bytes[..at].iter().rev().take_while(in_word).count();
        let end = at + self.bytes[at..].iter().take_while(in_word).count();
        let word = shown(&WINDOWS_1252.decode_without_bom_handling(&self.bytes[start..end]).0);
        let message = format!("the file is not UTF-8, so it is read as Windows-1252, which gives {word} here");
        Diagnostic::new(message).on_line(self.name, self.line_of(at))
    }

    fn stray_byte(&self, at: usize) -> Error {
        self.error(at, &format!("the byte 0x{:02X} is not UTF-8, as the text before it is", self.bytes[at]))
    }

    fn line_of(&self, at: usize) -> usize {
        self.lines_before + line_number(&self.bytes, at)
    }

    fn error(&self, at: usize, message: &str) -> Error {
        Diagnostic::new(message).help("save the whole file as UTF-8").on_line(self.name, self.line_of(at)).into()
    }
}

fn is_unused(run: &[u8]) -> bool {
    run.iter().any(|byte| UNUSED_IN_1252.contains(byte)) && str::from_utf8(run).is_err()
}
