//! Bytes to bytes: undoes gzip and UTF-16, and turns away what is not text.

use crate::base::{Diagnostic, Error, Limit, Limits, Meter, Result};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use std::io::{self, Cursor, Read};

/// The guesses look at this many bytes.
const HEAD: u64 = 512;

const UNPACK: &str = "unpack it first; only gzip is read as it is";
const AS_CSV: &str = "save the table as CSV or TSV";
const AS_UTF8: &str = "save it as UTF-8";
/// How some other files start, what they are, and what to do with them.
const FOREIGN: [(&[u8], &str, &str); 12] = [
    (b"\xff\xfe\0\0", "UTF-32", AS_UTF8),
    (b"\0\0\xfe\xff", "UTF-32", AS_UTF8),
    (b"PK\x03\x04", "a workbook or a zip archive", "save the sheet as CSV, or unpack the archive"),
    (b"\xd0\xcf\x11\xe0", "an Excel or Word file", AS_CSV),
    (b"PAR1", "a Parquet file", AS_CSV),
    (b"SQLite format 3", "an SQLite database", AS_CSV),
    (b"%PDF", "a PDF file", "save it as plain text"),
    (b"\x1f\x8b", "gzipped twice", "unpack it once"),
    (b"BZh", "packed with bzip2", UNPACK),
    (b"\xfd7zXZ", "packed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "packed with zstd", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
];

/// A stream of UTF-8 or of a one-byte code page, without its byte-order mark.
pub(super) struct Unpacked<'a> {
    name: &'a str,
    input: Box<dyn Read + Send + 'a>,
    /// Counts the bytes that come out of gzip.
    inflated: Option<Meter<'a>>,
    utf16: Option<Decoder>,
    /// Whether the file has said that it is Unicode.
    pub is_unicode: bool,
}

/// How a piece of the stream ended.
#[derive(PartialEq, Eq)]
pub(super) enum Ending {
    More,
    Finished,
    BrokenUtf16,
}

impl<'a> Unpacked<'a> {
    pub fn new(name: &'a str, input: impl Read + Send + 'a, limits: &Limits) -> Result<Self> {
        let mut input: Box<dyn Read + Send + 'a> = Box::new(input);
        let mut head = read_head(&mut input).map_err(|cause| Error::io(name, cause))?;
        let inflated = head.starts_with(b"\x1f\x8b").then(|| limits.meter(Limit::Decompressed, name));
        if inflated.is_some() {
            input = Box::new(MultiGzDecoder::new(Cursor::new(head).chain(input)));
            head = read_head(&mut input).map_err(|cause| damaged(name, &cause))?;
        }
        refuse_foreign(name, &head)?;
        let marked = Encoding::for_bom(&head).or_else(|| Some((unmarked_utf16(&head)?, 0)));
        head.drain(..marked.map_or(0, |(_, mark)| mark));
        let utf16 = marked.filter(|marked| marked.0 != UTF_8).map(|marked| marked.0.new_decoder_without_bom_handling());
        Ok(Self {
            name,
            input: Box::new(Cursor::new(head).chain(input)),
            inflated,
            utf16,
            is_unicode: marked.is_some(),
        })
    }

    /// Appends what the next `count` bytes hold. A pipe is read until it has given them all, so that its timing
    /// changes nothing.
    pub fn append(&mut self, count: usize, out: &mut Vec<u8>) -> Result<Ending> {
        let start = out.len();
        out.resize(start + count, 0);
        let read = fill(&mut self.input, &mut out[start..]).map_err(|cause| match self.inflated {
            Some(_) => damaged(self.name, &cause),
            None => Error::io(self.name, cause),
        })?;
        out.truncate(start + read);
        self.inflated.iter_mut().try_for_each(|meter| meter.spend(read))?;
        if let Some(decoder) = &mut self.utf16 {
            let wide = out.split_off(start);
            out.resize(start + 2 * wide.len() + 8, 0);
            let (result, _, written) =
                decoder.decode_to_utf8_without_replacement(&wide, &mut out[start..], read < count);
            out.truncate(start + written);
            if result != DecoderResult::InputEmpty {
                return Ok(Ending::BrokenUtf16);
            }
        }
        Ok(if read < count { Ending::Finished } else { Ending::More })
    }
}

fn fill(input: &mut dyn Read, room: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < room.len() {
        match input.read(&mut room[filled..]) {
            Ok(0) => break,
            Ok(read) => filled += read,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(filled)
}

/// Reads the first bytes. A terminal ends its input only once, so a stream that has ended is not asked again.
fn read_head(input: &mut Box<dyn Read + Send + '_>) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD as usize);
    if input.take(HEAD).read_to_end(&mut head)? < HEAD as usize {
        *input = Box::new(io::empty());
    }
    Ok(head)
}

fn damaged(name: &str, cause: &io::Error) -> Error {
    Diagnostic::new(format!("the gzip data is damaged or cut short: {cause}")).in_file(name).into()
}

fn refuse_foreign(name: &str, head: &[u8]) -> Result<()> {
    // A name may well start with `BZh`, so only what is not plain text is suspect.
    let is_binary = head.contains(&0) || str::from_utf8(head).is_err_and(|fault| fault.error_len().is_some());
    let tar = head.get(257..262).filter(|&magic| magic == b"ustar").map(|magic| (magic, "a tar archive", UNPACK));
    match FOREIGN.into_iter().find(|(start, ..)| head.starts_with(start)).or(tar).filter(|_| is_binary) {
        Some((_, what, help)) => Err(Diagnostic::new(format!("this is {what}")).help(help).in_file(name).into()),
        None => Ok(()),
    }
}

/// UTF-16 without a byte-order mark shows by the zero beside each separator. Zeros inside names prove nothing.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let separates = |byte: &u8| b"\t\n\r ,;".contains(byte);
    let separators = head.iter().filter(|byte| separates(byte)).count();
    let shows = |low: usize| {
        let wide = head.chunks_exact(2).filter(|unit| separates(&unit[low]) && unit[1 - low] == 0).count();
        wide >= 2 && wide * 4 >= separators * 3
    };
    [(UTF_16LE, 0), (UTF_16BE, 1)].into_iter().find(|&(_, low)| shows(low)).map(|guess| guess.0)
}
