//! Compressed files, Parquet and Arrow.

use super::{CLEAN, SPEC, clean, gzip, options, read, read_with, refusal, tuples};
use crate::support::command::Sandbox;
use arrow_array::types::Int8Type;
use arrow_array::*;
use fastrand::Rng;
use itertools::Itertools;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use rpqc::{Error, Extensions, Format, Limit, Limits, Options, ReadOptions, Spec};
use std::io::{Read, Write};
use std::sync::Arc;

fn packings(bytes: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let (mut bzip2, mut xz) =
        (Vec::new(), lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap());
    bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()).read_to_end(&mut bzip2).unwrap();
    xz.write_all(bytes).unwrap();
    [("gz", gzip(bytes)), ("zst", zstd::encode_all(bytes, 1).unwrap()), ("bz2", bzip2), ("xz", xz.finish().unwrap())]
}

#[test]
fn each_compression_is_read_whole_or_refused() {
    let (first, second) = CLEAN.split_at(CLEAN.find("7\tV").unwrap());
    for ((ending, first), (_, second)) in packings(first.as_bytes()).into_iter().zip(packings(second.as_bytes())) {
        let joined = [first, second].concat();
        assert_eq!(read("t", &joined).0, clean(), "{ending}");
        assert!(refusal("t", &joined[..joined.len() - 5]).contains("damaged or cut short"), "{ending}");
    }
    for (ending, packed) in packings("1\t2\n".repeat(1_000).as_bytes()) {
        assert_eq!(read(&format!("V.tsv.{ending}"), &packed).0, tuples(&[["1", "V", "2"]]));
        let spec = Spec::parse_within("spec", SPEC, &Limits::default().with(Limit::Decompressed, 1_000)).unwrap();
        let outcome = Extensions::new(&spec).read_from("V.tsv", &packed[..], &ReadOptions::default());
        assert!(matches!(outcome, Err(Error::Limit { limit: Limit::Decompressed, .. })), "{ending}");
    }
}

fn strings(cells: &[&str]) -> ArrayRef {
    Arc::new(StringArray::from(cells.to_vec()))
}

fn table(columns: &[(&str, ArrayRef)]) -> RecordBatch {
    RecordBatch::try_from_iter_with_nullable(columns.iter().map(|(name, cells)| (name, cells.clone(), true))).unwrap()
}

fn parquet(batch: &RecordBatch, compression: Compression) -> Vec<u8> {
    let (mut bytes, properties) = (Vec::new(), WriterProperties::builder().set_compression(compression).build());
    let mut writer = ArrowWriter::try_new(&mut bytes, batch.schema(), Some(properties)).unwrap();
    writer.write(batch).unwrap();
    writer.close().unwrap();
    bytes
}

fn pairs(sources: &[&str], targets: &[&str]) -> Vec<u8> {
    parquet(&table(&[("a", strings(sources)), ("b", strings(targets))]), Compression::SNAPPY)
}

fn from_arrow(batch: RecordBatch) -> Result<Vec<(String, String)>, Error> {
    let spec = Spec::parse("spec", SPEC)?;
    let (mut extensions, schema) = (Extensions::new(&spec), batch.schema());
    extensions.read_arrow(
        "frame",
        Some("V"),
        RecordBatchIterator::new([Ok(batch)], schema),
        &ReadOptions::default(),
    )?;
    let answers = spec.problem(Some("V"))?.run(&extensions, &Options::default())?;
    Ok(answers.iter().map(|(source, target)| (source.to_owned(), target.to_owned())).collect())
}

#[test]
fn every_kind_of_name_is_read_and_a_null_is_no_tuple() {
    let text = vec![Some("7"), None, Some("-8")];
    let kinds: [ArrayRef; 8] = [
        Arc::new(StringArray::from(text.clone())),
        Arc::new(LargeStringArray::from(text.clone())),
        Arc::new(StringViewArray::from(text.clone())),
        Arc::new(text.iter().copied().collect::<DictionaryArray<Int8Type>>()),
        Arc::new(Int16Array::from(vec![Some(7), None, Some(-8)])),
        Arc::new(Float64Array::from(vec![7.0, f64::NAN, -8.0])),
        Arc::new(Float32Array::from(vec![Some(7.0), None, Some(-8.0)])),
        Arc::new(DictionaryArray::new(
            Int8Array::from(vec![2, 1, 0]),
            Arc::new(Int64Array::from(vec![Some(-8), None, Some(7)])),
        )),
    ];
    for kind in kinds {
        let batch = table(&[("a", strings(&["x", "y", "z"])), ("b", kind)]);
        assert_eq!(
            read("V.parquet", parquet(&batch, Compression::SNAPPY)).0,
            tuples(&[["x", "V", "7"], ["z", "V", "-8"]])
        );
        assert_eq!(from_arrow(batch.slice(1, 2)).unwrap(), [("z".to_owned(), "-8".to_owned())]);
    }
}

#[test]
fn neither_an_empty_string_nor_a_weight_is_a_node() {
    let gaps = pairs(&["x", "y"], &["y", ""]);
    assert!(refusal("V.parquet", &gaps).starts_with("V.parquet:2: the target is empty"));
    let without = options(|own| own.nulls = vec![String::new()]);
    assert_eq!(read_with("V.parquet", gaps, &without).unwrap().0, tuples(&[["x", "V", "y"]]));
    let weighted = table(&[("subject", strings(&["x"])), ("predicate", strings(&["V"])), ("score", strings(&["1"]))]);
    assert!(refusal("t", parquet(&weighted, Compression::SNAPPY)).contains("nothing says which"));
}

#[test]
fn any_other_type_is_refused_with_its_column() {
    let kinds: [ArrayRef; 4] = [
        Arc::new(Float64Array::from(vec![0.5])),
        Arc::new(Float64Array::from(vec![1e17])),
        Arc::new(BooleanArray::from(vec![true])),
        Arc::new(Date32Array::from(vec![1])),
    ];
    for kind in kinds {
        let message = from_arrow(table(&[("a", strings(&["x"])), ("born", kind)])).unwrap_err().to_string();
        assert!(message.starts_with("frame: the column `born` "), "{message}");
    }
}

#[test]
fn parquet_has_its_columns_found_and_its_rows_filtered_as_a_table_does() {
    let batch = table(&[
        ("day", Arc::new(Date32Array::from(vec![1; 3]))),
        ("object", strings(&["2", "3", "4"])),
        ("score", Arc::new(Float32Array::from(vec![0.8, 0.7, 0.9]))),
        ("predicate", strings(&["V"; 3])),
        ("negated", Arc::new(BooleanArray::from(vec![None, Some(false), Some(true)]))),
        ("subject", strings(&["1"; 3])),
    ]);
    let options = options(|own| own.conditions = vec!["score>=0.8".parse().unwrap()]);
    for compression in [
        Compression::UNCOMPRESSED,
        Compression::ZSTD(Default::default()),
        Compression::GZIP(Default::default()),
        Compression::LZ4_RAW,
    ] {
        assert_eq!(read_with("t", parquet(&batch, compression), &options).unwrap().0, tuples(&[["1", "V", "2"]]));
    }
    let unknown = table(&[("s", strings(&["1", "1"])), ("p", strings(&["V", "X"])), ("o", strings(&["2", "2"]))]);
    assert!(refusal("t", parquet(&unknown, Compression::SNAPPY)).starts_with("t:2: the spec has no view `X`"));
    let weighted = table(&[("source", strings(&["1"])), ("target", strings(&["2"])), ("weight", strings(&["V"]))]);
    assert!(refusal("t", parquet(&weighted, Compression::SNAPPY)).contains("nothing says which"));
}

#[test]
fn a_long_parquet_file_is_read_to_its_end_or_its_first_fault() {
    const ROWS: i64 = 530_000;
    let file = |faulty: i64| {
        let views = StringArray::from_iter_values((1..=ROWS).map(|row| if row == faulty { "X" } else { "V" }));
        let ends = [(0..ROWS).map(|row| row % 1000).collect_vec(), (0..ROWS).map(|row| row / 1000).collect_vec()];
        let [sources, targets] = ends.map(|own| Arc::new(Int64Array::from(own)) as ArrayRef);
        parquet(&table(&[("s", sources), ("p", Arc::new(views)), ("o", targets)]), Compression::UNCOMPRESSED)
    };
    let spec = Spec::parse("spec", "view V  query Q = V").unwrap();
    let mut extensions = Extensions::new(&spec);
    extensions.read_from("t", &file(0)[..], &ReadOptions::default()).unwrap();
    assert_eq!(spec.problem(None).unwrap().run(&extensions, &Options::default()).unwrap().count(), ROWS as u64);
    assert!(refusal("t", file(5_000)).starts_with("t:5000: the spec has no view `X`"));
}

#[test]
fn damaged_parquet_gets_a_message() {
    let (whole, mut rng) = (pairs(&["1", "2", "3"], &["4", "5", "6"]), Rng::with_seed(3));
    assert!(refusal("V.parquet", &whole[..whole.len() - 9]).contains("cannot be read as Parquet"));
    let damaged = |_| {
        let mut bytes = whole.clone();
        bytes[rng.usize(5..whole.len())] ^= rng.u8(1..);
        read_with("V.parquet", bytes, &ReadOptions::default()).err()
    };
    let refusals = (0..300).filter_map(damaged).collect_vec();
    assert!(
        refusals.len() > 50 && refusals.iter().all(|error| error.to_string().starts_with("V.parquet")),
        "{refusals:?}"
    );
}

#[test]
fn folders_hold_whole_tables_and_the_parts_that_spark_writes() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", "view road  view rail  query Q = (road|rail)+");
    sandbox
        .write("tables/north.tsv", "subject\tpredicate\tobject\n1\troad\t2\n")
        .write("tables/south.csv", "2,rail,3\n");
    sandbox
        .write("views/road.parquet", pairs(&["1"], &["2"]))
        .write("views/rail.parquet/part-00000-x.snappy.parquet", pairs(&["2"], &["3"]));
    sandbox.write("views/rail.parquet/_SUCCESS", "").write("views/rail.parquet/.part-00000.crc", "x");
    sandbox
        .write("parts/view=road/part-0.parquet", pairs(&["1"], &["2"]))
        .write("parts/view=rail/data_0.parquet", pairs(&["2"], &["3"]));
    sandbox.write("road/part-00000.csv", "1,2\n").write("road/part-00001.csv", "2,3\n").write("road/_SUCCESS", "");
    sandbox.write("lists/road.txt", "1 2\n").write("lists/rail.edges", "2 3\n");
    // A file that is named after a view is that view's, and other Parquet beside it is left alone.
    sandbox
        .write("own/road.tsv", "subject\tpredicate\tobject\n1\tboat\t2\n2\tboat\t3\n")
        .write("own/answers.parquet", pairs(&["8"], &["9"]));
    for folder in ["tables", "views", "parts", "road/", "lists", "own"] {
        assert_eq!(sandbox.rpqc(&["run", "spec.rpq", folder]).success(), "1\t2\n1\t3\n2\t3\n", "{folder}");
    }
    sandbox.write("views/rail.parquet/_delta_log/0.json", "{}");
    assert!(sandbox.rpqc(&["run", "spec.rpq", "views"]).failure(2).contains("Delta table"));
}

#[test]
fn answers_come_out_as_they_went_in() {
    let (spec, mut rng) =
        (Spec::parse("spec", "view V = a  view W = b  query V = a  query W = a/a|b").unwrap(), Rng::with_seed(5));
    let mut numbers = || Int64Array::from_iter_values((0..30_000).map(|_| rng.i64(-3_000..3_000)));
    let (sources, targets) = (numbers(), numbers());
    let named = |numbers: &Int64Array| {
        StringArray::from_iter_values(
            numbers.values().iter().map(|&own| format!("\"é\t{own}").repeat(1 + own as usize % 3)),
        )
    };
    for (columns, kind) in [
        ([Arc::new(named(&sources)) as ArrayRef, Arc::new(named(&targets))], "Utf8"),
        ([Arc::new(sources.clone()), Arc::new(targets.clone())], "Int64"),
    ] {
        let (mut extensions, [sources, targets]) = (Extensions::new(&spec), columns);
        let bytes = parquet(&table(&[("a", sources), ("b", targets)]), Compression::UNCOMPRESSED);
        extensions.read_from("V.parquet", &bytes[..], &ReadOptions::default()).unwrap();
        let answers = spec.query_set(["V", "W"]).unwrap().run(&extensions, &Options::default()).unwrap();
        let batches: Vec<_> = answers.to_arrow().try_collect().unwrap();
        assert_eq!(
            batches[0]
                .schema()
                .fields()
                .iter()
                .map(|field| format!("{} {}", field.name(), field.data_type()))
                .join(", "),
            format!("source {kind}, query Utf8, target {kind}")
        );
        let cell = |batch: &RecordBatch, column: usize, row| match batch
            .column(column)
            .as_any()
            .downcast_ref::<Int64Array>()
        {
            Some(numbers) => numbers.value(row).to_string(),
            None => cast::as_string_array(batch.column(column)).value(row).to_owned(),
        };
        let rows = |batches: &[RecordBatch]| {
            batches
                .iter()
                .flat_map(|batch| {
                    (0..batch.num_rows()).map(move |row| [0, 1, 2].map(|column| cell(batch, column, row)))
                })
                .collect_vec()
        };
        let expected = answers
            .rows()
            .map(|(source, query, target)| [source, query.unwrap(), target].map(String::from))
            .collect_vec();
        assert!(expected.len() > 100_000 && rows(&batches) == expected);
        let mut file = tempfile::tempfile().unwrap();
        assert_eq!(answers.write(Format::Parquet, &mut file).unwrap().rows, expected.len() as u64);
        let reader = parquet::arrow::arrow_reader::ParquetRecordBatchReader::try_new(file, 50_000).unwrap();
        assert!(rows(&reader.map(Result::unwrap).collect_vec()) == expected);
    }
}

#[test]
fn materialized_parquet_is_data_for_a_run() {
    let sandbox = Sandbox::new();
    sandbox
        .write("spec.rpq", "view V = a  view W = a/a  query Q = a/a/a")
        .write("g.tsv", "1\ta\t2\n2\ta\t3\n3\ta\t4\n");
    assert_eq!(
        sandbox.shell("rpqc materialize spec.rpq g.tsv --format parquet | rpqc run spec.rpq -").success(),
        "1\t4\n"
    );
}
