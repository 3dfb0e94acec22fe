//! Random tables, written by a plain writer in random dialects, and by rpqc itself.

use super::*;
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Format, Graph};

const PIECES: [&str; 29] = [
    "a",
    "b",
    "V",
    "source",
    "target",
    " ",
    "\t",
    "\n",
    "\r",
    "\"",
    "#",
    ",",
    ";",
    "é",
    "😀",
    "\u{feff}",
    "\u{a0}",
    "\0",
    "\x0b",
    "=1+1",
    "sep=",
    "<urn:x>",
    "@prefix ",
    "<?xml ",
    "<!-- ",
    "(1 2)",
    "[] a 1, 2",
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>",
    "a name of some length",
];

fn rows(random: &mut Rng, count: usize) -> Tuples {
    let name = |random: &mut Rng| (0..random.usize(1..4)).map(|_| random.choice(PIECES).unwrap()).collect::<String>();
    (0..count).map(|_| [name(random), random.choice(["V", "W"]).unwrap().to_owned(), name(random)]).collect()
}

fn as_read(rows: &Tuples) -> Tuples {
    rows.iter()
        .cloned()
        .sorted_by_key(|[source, view, target]| [view, source, target].map(String::clone))
        .dedup()
        .collect()
}

/// Most tables are small, and some span several blocks.
fn size(seed: u64) -> usize {
    if seed.is_multiple_of(100) { 20_000 } else { 1 + seed as usize % 5 }
}

#[test]
fn every_dialect_gives_the_rows_that_were_written() {
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let (rows, delimiter) = (rows(random, size(seed)), random.choice(["\t", ",", ";"]).unwrap());
        let (mut order, has_header) = ([0, 1, 2], random.bool());
        if has_header {
            random.shuffle(&mut order);
        }
        let (header, mut text) = (tuples(&[["Source", "VIEW", "target"]]), String::new());
        for row in header.iter().filter(|_| has_header).chain(&rows) {
            let cells = order.map(|column| {
                let (name, padding) = (&row[column], random.choice(["", "", " "]).unwrap());
                let is_plain = !name.contains(['\t', '\n', '\r', ',', ';'])
                    && name.trim_matches([' ', '"', '#', '\u{feff}']) == name;
                let cell =
                    if is_plain && random.bool() { name.clone() } else { format!("\"{}\"", name.replace('"', "\"\"")) };
                format!("{padding}{cell}{padding}")
            });
            text += &cells.join(delimiter);
            text += random.choice(["\n", "\n", "\r\n", "\r", "\n\n", "\n# \"\n"]).unwrap();
        }
        let bytes = match random.u8(0..4) {
            0 => gzip(&text),
            // The little-endian mark followed by NUL is UTF-32's mark.
            1 if text.starts_with('\0') => utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            1 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            _ => text.into_bytes(),
        };
        assert!(read("t", bytes).0 == as_read(&rows), "seed {seed}");
    }
}

#[test]
fn any_name_survives_being_written_and_read() {
    let spec = Spec::parse("spec", SPEC).unwrap();
    for (seed, format) in (0..1_000).cartesian_product([Format::Tsv, Format::ExactCsv]) {
        let rows = rows(&mut Rng::with_seed(seed), size(seed));
        let (mut graph, mut written) = (Graph::new(&spec), Vec::new());
        rows.iter()
            .for_each(|[source, view, target]| graph.insert(source, if view == "V" { "a" } else { "b" }, target));
        spec.materialize(&graph).unwrap().write(format, &mut written).unwrap();
        assert!(read("t", &written).0 == as_read(&rows), "seed {seed}, {format:?}");
    }
}

#[test]
fn a_fault_many_blocks_down_is_reported_at_its_line() {
    let spec = Spec::parse("spec", SPEC).unwrap();
    for (fault, line_end) in
        ["a\tV", "a\tnone\tb", "a\t\tb", "\"a\"b\tV\tc"].into_iter().zip(["\n", "\r\n", "\r", "\n"])
    {
        let clean = (0..50_000).map(|row| format!("n{row}\tV\tm{row}{line_end}")).join("");
        let text = format!("{clean}{fault}{line_end}{clean}");
        let error = Extensions::new(&spec).read_from("t", text.as_bytes(), &ReadOptions::default()).unwrap_err();
        assert!(error.to_string().contains("t:50001"), "{error}");
    }
}
