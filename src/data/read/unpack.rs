//! Bytes to bytes: undoes compression and UTF-16, and turns away what is not text.

use crate::base::{Diagnostic, Error, Limit, Limits, Meter, Result};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use std::io::{self, Cursor, Read};

/// The guesses look at this many bytes.
const HEAD: u64 = 512;

const UNPACK: &str = "unpack it first; gzip, zstd, bzip2 and xz are read as they are, but archives are not";
const AS_CSV: &str = "save the table as CSV or TSV";
const AS_UTF8: &str = "save it as UTF-8";
/// How some other files start, what they are, and what to do with them.
const FOREIGN: [(&[u8], &str, &str); 12] = [
    (b"\xff\xfe\0\0", "UTF-32", AS_UTF8),
    (b"\0\0\xfe\xff", "UTF-32", AS_UTF8),
    (b"PK\x03\x04", "a workbook or a zip archive", "save the sheet as CSV, or unpack the archive"),
    (b"\xd0\xcf\x11\xe0", "an Excel or Word file", AS_CSV),
    (b"PAR1", "a Parquet file", "Parquet is read only as data, and only if it is not compressed again"),
    (b"SQLite format 3", "an SQLite database", AS_CSV),
    (b"%PDF", "a PDF file", "save it as plain text"),
    (b"\x1f\x8b", "gzipped twice", "unpack it once"),
    (b"BZh", "packed twice", "unpack it once"),
    (b"\xfd7zXZ", "packed twice", "unpack it once"),
    (b"\x28\xb5\x2f\xfd", "packed twice", "unpack it once"),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
];

/// A stream of UTF-8 or of a one-byte code page, without its byte-order mark.
pub(super) struct Unpacked<'a> {
    name: &'a str,
    input: Box<dyn Read + Send + 'a>,
    /// The name of its compression, and the count of the bytes that come out of that.
    inflated: Option<(&'static str, Meter<'a>)>,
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
        let mut head = first_bytes(&mut input).map_err(|cause| Error::io(name, cause))?;
        let inflated = compression(&head).map(|packer| (packer, limits.meter(Limit::Decompressed, name)));
        if let Some((packer, _)) = inflated {
            let packed = Cursor::new(head).chain(input);
            input = match packer {
                "gzip" => Box::new(MultiGzDecoder::new(packed)),
                "bzip2" => Box::new(bzip2::read::MultiBzDecoder::new(packed)),
                "xz" => Box::new(lzma_rust2::XzReader::new(io::BufReader::new(packed), true)),
                _ => Box::new(zstd_reader(packed).map_err(|cause| Error::io(name, cause))?),
            };
            head = first_bytes(&mut input).map_err(|cause| damaged(name, packer, &cause))?;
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
            Some((packer, _)) => damaged(self.name, packer, &cause),
            None => Error::io(self.name, cause),
        })?;
        out.truncate(start + read);
        self.inflated.iter_mut().try_for_each(|(_, meter)| meter.spend(read))?;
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
pub(super) fn first_bytes(input: &mut Box<dyn Read + Send + '_>) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD as usize);
    if input.take(HEAD).read_to_end(&mut head)? < HEAD as usize {
        *input = Box::new(io::empty());
    }
    Ok(head)
}

/// The compression that a stream starts with. Text may start with `BZh`, so bzip2 is known by its first block.
fn compression(head: &[u8]) -> Option<&'static str> {
    match head {
        [0x1f, 0x8b, ..] => Some("gzip"),
        // The second is a frame to skip, with which `pzstd` starts.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50, 0x2a, 0x4d, 0x18, ..] => Some("zstd"),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some("xz"),
        [b'B', b'Z', b'h', b'1'..=b'9', block @ ..]
            if block.starts_with(b"1AY&SY") || block.starts_with(b"\x17rE8P") =>
        {
            Some("bzip2")
        }
        _ => None,
    }
}

fn zstd_reader(packed: impl Read) -> io::Result<impl Read> {
    let mut reader = zstd::Decoder::new(packed)?;
    // Large dumps are packed with `--long=31`.
    reader.window_log_max(if usize::BITS > 32 { 31 } else { 30 })?;
    Ok(reader)
}

fn damaged(name: &str, packer: &str, cause: &io::Error) -> Error {
    Diagnostic::new(format!("the {packer} data is damaged or cut short: {cause}")).in_file(name).into()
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
