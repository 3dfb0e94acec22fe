//! What is said about data that cannot be read.

use super::*;

#[test]
fn each_names_the_file_the_line_and_the_cause() {
    let cases: &[(&str, &[u8])] = &[
        ("empty-source.csv", b"a,V,b\n,V,b\n"),
        ("empty-view.tsv", b"a\tV\tb\r\n\r\na\t \tb\r\n"),
        ("empty-target.csv", b"source,view,target\ra,V,\r"),
        ("empty-quotes.csv", b"a,V,\"\"\n"),
        ("short.tsv", b"\"a\nb\"\tV\tc\na\tV\n"),
        ("long.csv", b"a,V,b\na,V,Paris, Texas\n"),
        ("longer-than-header.csv", b"source,view,target,\na,V,Paris, Texas\n"),
        ("spaces.txt", b"a V b\nSao Paulo V b\n"),
        ("title-alone.csv", b"Flights\na,V,b\n"),
        ("fence.csv", b"```csv\na,V,b\n```\n"),
        ("open-quote.csv", b"a,V,b\n\"a,V,b\na,V,b\n"),
        ("after-quote.tsv", b"a\tV\t\"chat\"@fr\n"),
        ("unknown-view.tsv", b"a\tV\tb\na\tw\tb\n"),
        ("label.tsv", b"x\tV\ty\nx\tb\ty\n"),
        ("invisible.tsv", b"a\tV\tb\na\tV\xc2\xa0\tb\n"),
        ("other-order.tsv", b"x\ty\tV\n"),
        ("foreign-header.csv", b"von,Sicht,nach\na,V,b\n"),
        ("two-sources.csv", b"source,from,label,target\na,b,V,c\n"),
        ("no-object.sssom.tsv", b"#license: x\nsubject_id\tpredicate_id\tobject_label\tcomment\na\tV\tb\tc\n"),
        ("two-delimiters.csv", b"a,V,b;V;c\n"),
        ("escape-codes.tsv", b"a\t\x1b[31mV\tb\n"),
        ("answers.json", b"[\n  [\"a\", \"b\"]\n]\n"),
        ("book.xlsx", b"PK\x03\x04\x14\0\0\0"),
        ("table.zst", b"\x28\xb5\x2f\xfd\0\0"),
        ("wide.tsv", b"\xff\xfe\0\0a\0\0\0"),
        ("half.tsv", b"\xff\xfea\0\n\0b"),
        ("broken.ttl", b"@prefix : <urn:rpqc:> .\n:a :V :b\n:c :V :d .\n"),
        ("relative.ttl", b"<a> <urn:rpqc:V> <b> .\n"),
        (
            "unknown.nt",
            b"<urn:a> <urn:rpqc:V> <urn:b> .\n\n<urn:a> <http://x/V> <urn:b> .\n<urn:a> <urn:rpqc:V> <urn:b> .\n",
        ),
        ("broken.rdf", b"<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\n<x:y/>\n</rdf:RDF>\n"),
        ("cut.rdf", b"<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\n<rdf:Description>\n"),
    ];
    insta::assert_snapshot!(cases.iter().map(|(name, bytes)| refusal(name, bytes) + "\n").collect::<String>());
}

#[test]
fn lines_are_counted_across_blocks_and_quoted_breaks() {
    for end in ["\n", "\r\n", "\r"] {
        let rows = format!("\"a{end}b\"\tV\tc{end}# comment{end}").repeat(40_000);
        assert!(refusal("t", rows + "a\tV\t").starts_with("t:120001: the target is empty"));
    }
}
