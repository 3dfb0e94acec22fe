//! Tables as other tools write them, and the rows that are no tuples.

use super::{Tuples, options, read, read_with, refusal, tuples};
use rpqc::{Condition, ReadOptions};

#[track_caller]
fn with(name: &str, text: &str, change: impl FnOnce(&mut ReadOptions)) -> (Tuples, String) {
    read_with(name, text, &options(change)).unwrap()
}

fn chain() -> Tuples {
    tuples(&[["1", "V", "2"], ["2", "V", "3"]])
}

#[test]
fn a_negated_row_is_no_tuple() {
    for (column, yes, no) in
        [("predicate_modifier", "Not", ""), ("negated", "True", "false"), ("negated:boolean", "true", "")]
    {
        let text = format!("subject\tpredicate\t{column}\tobject\n1\tV\t{no}\t2\n1\tV\t{yes}\t9\n2\tV\t{no}\t3\n");
        let (found, notes) = read("t.tsv", text);
        assert_eq!(found, chain());
        assert!(notes.contains(&format!("left out 1 row negated by `{}`", column.replace(":boolean", ""))), "{notes}");
    }
    assert_eq!(read("V.csv", "source,target,negated\n1,2\n2,3,\n3,4,t\n").0, chain());
}

#[test]
fn a_cell_that_is_not_understood_leaves_its_row_out_with_a_warning() {
    let (found, notes) = read("V.csv", "source,target,Predicate Modifier\n1,2,NA\n2,3,\n3,4,Not.\n");
    assert_eq!(found, chain());
    assert!(notes.contains("`Not.` in the column `predicate_modifier` is taken to negate its row"), "{notes}");
    let (_, notes) =
        with("V.tsv", "source\ttarget\tp\n1\t2\t0,95\n", |own| own.conditions = vec!["p>0.9".parse().unwrap()]);
    assert!(notes.contains("`0,95` is no number, so it fails the condition on `p`"), "{notes}");
}

#[test]
fn a_null_is_a_node_with_a_warning_until_it_is_named() {
    let text = "1\tV\t2\n2\tV\t3\n4\tV\t\\N\n";
    let (found, notes) = read("t.tsv", text);
    assert_eq!(found.len(), 3);
    assert!(notes.contains("`\\N` is read as a node"), "{notes}");
    let (found, notes) =
        with("t.tsv", &format!("{text}5\t\\N\t6\n7\tV\t\n\tV\t8\n"), |own| own.nulls = vec!["\\N".into(), "".into()]);
    assert_eq!((found, &*notes), (chain(), "t.tsv: left out 4 rows with a null\n"));
}

#[test]
fn the_headers_of_other_tools_are_no_rows() {
    for (name, text) in [
        ("t.csv", ":START_ID,:END_ID,:TYPE\n1,2,V\n2,3,V\n"),
        ("t.csv", "from:START_ID(City),weight:float,to:END_ID(City),:TYPE\n1,0.5,2,V\n2,0.5,3,V\n"),
        ("V.csv", ":START_ID,weight,:END_ID\n1,7,2\n2,7,3\n"),
        ("t.csv", "_start,_end,_type\n1,2,V\n2,3,V\n"),
        ("t.tsv", "source\tmetaedge\ttarget\n1\tV\t2\n2\tV\t3\n"),
        ("t.csv", "source,target,kind\n1,2,V\n2,3,V\n"),
        ("V.tsv", "?s\t?weight\t?o\n1\t7\t2\n2\t7\t3\n"),
        ("V.tsv", "?x\t?y\n1\t2\n2\t3\n"),
        ("V.csv", ",a,b\n0,1,2\n1,2,3\n"),
        ("t.csv", ",0,1,2\n0,1,V,2\n1,2,V,3\n"),
        ("V.csv", "\"\",\"a\",\"b\"\n\"1\",1,2\n\"2\",2,3\n"),
    ] {
        assert_eq!(read(name, text).0, chain(), "{text}");
    }
    assert_eq!(with("t.csv", "Unnamed: 0,a,b,c\n0,1,V,2\n1,2,V,3\n", |own| own.header = Some(true)).0, chain());
    let (_, notes) = read("t.csv", ":START_ID(Person),:END_ID(Film),:TYPE\n1,1,V\n");
    assert!(notes.contains("an id of `Person` and the same id of `Film` are read as one node"), "{notes}");
}

#[test]
fn a_header_that_leaves_a_doubt_is_refused() {
    assert!(refusal("t.csv", "source,target,weight\n1,2,0.5\n").contains("has no column for the view"));
    assert!(refusal("V.tsv", "?a\t?b\t?c\n1\t2\t3\n").contains("nothing says which columns to read"));
    assert!(refusal("V.csv", ",a,b,c\n0,1,2,3\n").contains("nothing says which columns to read"));
}

#[test]
fn edge_lists_have_spaces_and_percent_signs() {
    for (name, text) in [
        ("V.txt", "1 2\n2   3\n"),
        ("V.txt", "% asym unweighted\n% 2 3 3\n1 2\n 2 3 \n"),
        ("V.tsv", "% asym\n1\t2\n2\t3\n"),
        ("V.edges", "1 2 0.5 1700000000\n2 3 1e3 1700000001\n"),
        ("V.edgelist", "1 2 {}\n2 3 {'weight': 3}\n"),
        ("V.txt", "source target\r\n1 2\r\n2 3"),
        ("V.txt", "1 V 2\n2 V 3\n"),
        ("t.txt", "1 V 2\n2 V 3\n"),
    ] {
        assert_eq!(read(name, text).0, chain(), "{text}");
    }
    assert_eq!(read("V.txt", "\"a b\" c\n").0, tuples(&[["a b", "V", "c"]]));
    assert_eq!(read("V.tsv", format!("{}% late\n2\t3\n", "1\t2\n".repeat(20_000))).0, chain());
    assert_eq!(read("V.txt", format!("{}% late 1\n2 3\n", "1 2\n".repeat(20_000))).0, chain());
    assert!(refusal("V.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n").contains("expected"));
}

#[test]
fn a_file_that_reads_without_them_keeps_its_spaces_and_percent_signs() {
    assert_eq!(read("V.tsv", "% a\tb c\nd e\t%\n").0, tuples(&[["% a", "V", "b c"], ["d e", "V", "%"]]));
    assert_eq!(read("t.tsv", "?source\t?view\t?target\n\"a\"\tV\t7\n").0, tuples(&[["a", "V", "7"]]));
}

#[test]
fn quotes_in_a_column_that_is_not_read_do_no_harm() {
    for remark in ["\"Old\" lane", "\"never closed", "\"a\"b\"c"] {
        for sign in ["\t", ","] {
            let text = format!("subject|predicate|object|remark\n1|V|2|{remark}\n2|V|3|x\n").replace('|', sign);
            assert_eq!(read("t", text).0, chain());
        }
    }
    assert!(
        refusal("t.tsv", "subject\tpredicate\tobject\tremark\n\"1\" a\tV\t2\tx\n").contains("t.tsv:2: text follows")
    );
}

#[test]
fn columns_are_named_or_numbered() {
    let named = |text: &str, columns: &[&str]| {
        read_with("V.csv", text, &options(|own| own.columns = columns.iter().map(|&name| name.to_owned()).collect()))
    };
    assert_eq!(named("A title\nkind,B,a\nV,2,1\nV,3,2\n", &["a", "kind", "b"]).unwrap().0, chain());
    assert_eq!(named("source,target,a,b\nx,y,1,2\nx,y,2,3\n", &["a", "b"]).unwrap().0, chain());
    assert_eq!(named("x,2,1,V\nx,3,2,V,y\n", &["3", "4", "2"]).unwrap().0, chain());
    let message = named("origin,dest\n1,2\n", &["origin", "destn"]).unwrap_err().to_string();
    assert_eq!(message, "V.csv:1: the table has no column `destn`\n  help: the nearest is `dest`, of `origin, dest`");
    assert!(named("1,2\n", &["1"]).is_err());
}

#[test]
fn conditions_keep_some_rows() {
    let cells = ["0.9", "10", "9", "", "high", "9.0", "9007199254740993"];
    let rows: String = cells.iter().enumerate().map(|(row, cell)| format!("{row},V,x,{cell}\n")).collect();
    let kept = |conditions: &[&str]| {
        let options = options(|own| own.conditions = conditions.iter().map(|text| text.parse().unwrap()).collect());
        let read = read_with("t.csv", format!("s,p,o,my score\n{rows}"), &options);
        read.map(|read| read.0.into_iter().map(|[source, ..]| source).collect::<String>())
            .map_err(|error| error.to_string())
    };
    for (condition, expected) in [
        ("my score>=9", "1256"),
        ("my score < 9", "0"),
        ("'my score' = 9", "25"),
        ("my score!=9", "0146"),
        ("my score = \"high\"", "4"),
        ("my score>g", "4"),
        ("my score=9007199254740992", ""),
        ("4<=0.9", "0"),
    ] {
        assert_eq!(kept(&[condition]).unwrap(), expected, "{condition}");
    }
    assert_eq!(kept(&["my score>1", "s<2"]).unwrap(), "1");
    assert!(kept(&["my scor>1"]).unwrap_err().contains("no column `my scor`"));
    for text in ["", "a", "a=", "=1", "a<>1", "a=>1", "a!1"] {
        assert!(text.parse::<Condition>().is_err(), "{text}");
    }
    let filtered = options(|own| own.conditions = vec!["a=1".parse().unwrap()]);
    assert!(read_with("t.nt", "<urn:rpqc:1> <urn:rpqc:V> <urn:rpqc:2> .\n", &filtered).is_err());
}

#[test]
fn invalid_lines_are_skipped_only_when_asked_and_are_reported() {
    let table = b"\xc3\xa9\tW\t0\n1\tV\t2\nshort\n\"a\"b\tV\tc\n4\tV\t\n2\tV\t3\n\"open\tV\t5\n";
    assert!(refusal("t.tsv", table).contains("`skip_invalid` skips"));
    let (found, notes) = read_with("t.tsv", table, &options(|own| own.skip_invalid = true)).unwrap();
    assert_eq!(found[..2], chain());
    assert_eq!(
        notes.lines().map(|note| &note[..16]).collect::<Vec<_>>(),
        [3, 4, 5, 7].map(|line| format!("t.tsv:{line}: skipped"))
    );

    let triple = |object: &str| format!("<urn:rpqc:1> <urn:rpqc:V> {object}\n");
    let faults = ["<a b> .", "<urn:rpqc:3>", "\"open .", "<urn:rpqc:4> . junk", "<#a#b> .", "."].map(triple).concat();
    let dump = triple("<urn:rpqc:2> .").repeat(60) + &faults + &triple("<urn:rpqc:5> .");
    for name in ["t.nt", "standard input"] {
        assert!(refusal(name, &dump).contains("`skip_invalid` skips"));
        let (found, notes) = with(name, &dump, |own| own.skip_invalid = true);
        assert_eq!(found.iter().map(|tuple| &tuple[2]).collect::<Vec<_>>(), ["<urn:rpqc:2>", "<urn:rpqc:5>"]);
        assert!(
            notes.starts_with(&format!("{name}:61: skipped")) && notes.contains("skipped 6 lines in all"),
            "{notes}"
        );
    }
    let long = ["é\tV\t2\n".repeat(20_000).as_bytes(), b"\xff\tV\t9\n"].concat();
    let (found, notes) = read_with("t.tsv", long, &options(|own| own.skip_invalid = true)).unwrap();
    assert_eq!((found.len(), &*notes), (1, "t.tsv:20001: skipped: the line is not UTF-8\n"));
}
