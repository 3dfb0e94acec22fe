//! Any bytes are data or get a message, and what was read survives being written and read again.

#![no_main]

use rpqc::{Extensions, Format, Graph, InputFormat, Limit, Limits, NodeList, ReadOptions, Spec};
use std::sync::LazyLock;

static SPEC: LazyLock<Spec> = LazyLock::new(|| {
    let limits = Limits::default().with(Limit::Decompressed, 1 << 16);
    Spec::parse_within("spec", "view V = _  let unused = V", &limits).unwrap()
});

fn written(graph: &Graph, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    SPEC.materialize(graph).unwrap().write(format, &mut bytes).unwrap();
    bytes
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choices, bytes)) = input.split_last() else { return };
    let name = ["table", "table.csv", "V.tsv", "table.gz"][usize::from(choices & 3)];
    let mut options = ReadOptions::default();
    options.header = [None, None, Some(true), Some(false)][usize::from(choices >> 2 & 3)];
    options.ignore_unknown = choices & 16 != 0;
    (options.skip_invalid, options.keep_places) = (choices & 32 != 0, true);
    match choices >> 6 {
        1 => options.nulls = vec![String::new()],
        2 => options.columns = ["3", "o"].map(String::from).into(),
        // Any condition that parses is tried on the table after it.
        3 => options.conditions.extend(
            str::from_utf8(bytes).ok().and_then(|text| text.lines().next()?.trim_start_matches('#').parse().ok()),
        ),
        _ => {}
    }
    _ = NodeList::read_from(name, bytes, &Limits::default().with(Limit::Decompressed, 1 << 16));

    if let Err(error) = Extensions::new(&SPEC).read_from(name, bytes, &options) {
        assert!(error.to_string().starts_with(name), "{error}");
    }
    let mut graph = Graph::new(&SPEC);
    if graph.read_from(name, bytes, &options).is_ok() {
        for (input, format) in [(InputFormat::Tsv, Format::Tsv), (InputFormat::Csv, Format::ExactCsv)] {
            let (table, mut again) = (written(&graph, format), Graph::new(&SPEC));
            // Without a mark, zeros beside the separators would mean UTF-16.
            let mark = if table.contains(&0) { "\u{feff}" } else { "" };
            // Names can be made to look like RDF, so the format is not left to a guess.
            let mut options = ReadOptions::default();
            options.format = Some(input);
            again.read_from("again", &*[mark.as_bytes(), &table].concat(), &options).unwrap();
            assert_eq!(written(&again, format), table);
        }
    }
});
