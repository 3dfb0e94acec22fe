//! Reading data: every form gives the tuples of the clean file, or a message that names the cause.

mod dialects;
mod encodings;
mod inputs;
#[cfg(feature = "parquet")]
mod packed;
mod random;
mod rdf;
mod refusals;
mod tables;
mod w3c;

use flate2::Compression;
use flate2::write::GzEncoder;
use rpqc::{Error, Extensions, Options, ReadOptions, Spec};
use std::io::Write;

/// Each query gives back the tuples of the view that it is named after.
const SPEC: &str = "view V = a  view W = b  query V = a  query W = b";
const CLEAN: &str = "x\tV\tSão Paulo\nSão Paulo\tW\t007\n7\tV\tx\n";

type Tuples = Vec<[String; 3]>;

fn tuples(rows: &[[&str; 3]]) -> Tuples {
    rows.iter().map(|row| row.map(str::to_owned)).collect()
}

fn clean() -> Tuples {
    tuples(&[["7", "V", "x"], ["x", "V", "São Paulo"], ["São Paulo", "W", "007"]])
}

/// The tuples that were read, sorted by view, source and target, and the notes, a line each.
fn read_with(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<(Tuples, String), Error> {
    let spec = Spec::parse("spec", SPEC)?;
    let (mut extensions, mut found) = (Extensions::new(&spec), Vec::new());
    let notes = extensions.read_from(name, bytes.as_ref(), options)?;
    for view in spec.views() {
        let problem = spec.problem(Some(view))?;
        let answers = problem.run(&extensions, &Options::default())?;
        found.extend(answers.pairs().into_iter().map(|(source, target)| [source, view, target].map(str::to_owned)));
    }
    Ok((found, notes.iter().map(|note| format!("{note}\n")).collect()))
}

#[track_caller]
fn read(name: &str, bytes: impl AsRef<[u8]>) -> (Tuples, String) {
    read_with(name, bytes, &ReadOptions::default()).unwrap()
}

#[track_caller]
fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    read_with(name, bytes, &ReadOptions::default()).unwrap_err().to_string()
}

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into_owned()
}
