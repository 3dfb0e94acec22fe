//! Tables as people type them and as spreadsheets save them.

use super::*;
use rpqc::{Graph, InputFormat};

#[test]
fn these_need_no_note() {
    let commas = CLEAN.replace('\t', ",");
    let forms = [
        CLEAN.to_owned(),
        commas.clone(),
        CLEAN.replace('\t', ";"),
        CLEAN.trim_end().to_owned(),
        CLEAN.repeat(3),
        CLEAN.replace('\t', "  \t ").replace('\n', " \n "),
        CLEAN.replace('\t', ", "),
        CLEAN.replace('\n', "\t\n"),
        commas.replace('\n', ",\n\n,,,\n   \n"),
        format!("# a comment, with \"a quote\n{}", CLEAN.replace('\n', "\n  # x\tV\ty\n")),
        format!("sep=;\r\n{}", CLEAN.replace('\t', ";")),
        format!("\"sep=|\"\n{}", CLEAN.replace('\t', "|")),
        format!("\u{feff}{CLEAN}\u{feff}{CLEAN}"),
        commas.lines().map(|line| format!("\"{}\"\r\n", line.replace(',', "\" , \""))).collect(),
    ];
    for form in forms {
        for name in ["t.tsv", "t.CSV", "t.txt"] {
            assert_eq!(read(name, &form), (clean(), String::new()), "{form:?}");
        }
    }
}

#[test]
fn a_header_may_have_any_case_order_and_extra_columns() {
    let row = |order: [usize; 4], cells: [&str; 4]| order.map(|column| cells[column]).join(",") + "\n";
    let headers = [
        ["source", "view", "target", "weight"],
        ["Subject", " PREDICATE ", "Object", "source"],
        ["from", "label", "to", ""],
        ["Source_ID", "relation", "target node", "#"],
        ["?s", "?p", "?o", "?g"],
    ];
    for (header, order) in itertools::iproduct!(headers, [[0, 1, 2, 3], [2, 1, 3, 0], [1, 3, 0, 2], [0, 3, 2, 1]]) {
        let extra = if header[3].is_empty() { "" } else { "1" };
        let rows: String =
            clean().iter().map(|[source, view, target]| row(order, [source, view, target, extra])).collect();
        let (found, notes) = read("t", row(order, header) + &rows);
        assert_eq!(found, clean(), "{header:?} {order:?}");
        assert!(notes.starts_with("t:1: ") && notes.contains("is taken as the header"), "{notes}");
    }
}

#[test]
fn each_title_gets_a_note() {
    let titled =
        format!("\"Flights\" of 2024\nExported,today,by me\n,,\nsource,view,target\n{}", CLEAN.replace('\t', ","));
    let (found, notes) = read("t", titled);
    assert_eq!(found, clean());
    insta::assert_snapshot!(notes, @r#"
    t:1: `"Flights" of 2024` is taken as a title
    t:2: `Exported,today,by me` is taken as a title
    t:4: `source,view,target` is taken as the header
    "#);
}

#[test]
fn joined_files_may_repeat_their_header() {
    let (found, notes) = read("t", format!("from\tview\tto\n{CLEAN}").repeat(3));
    assert_eq!((found, notes.lines().count()), (clean(), 2));
}

#[test]
fn a_row_whose_view_cell_names_a_view_is_data() {
    let spec = Spec::parse("s", "view \"view\" = a  query Q = a").unwrap();
    for (header, answers) in [(None, 2), (Some(false), 2), (Some(true), 1)] {
        let mut extensions = Extensions::new(&spec);
        extensions.read_from("t", &b"source\tview\ttarget\nx\tview\ty\n"[..], &options(|o| o.header = header)).unwrap();
        assert_eq!(spec.problem(None).unwrap().run(&extensions, &Options::default()).unwrap().count(), answers);
    }
}

#[test]
fn flags_override_the_guesses() {
    let with_header = options(|options| options.header = Some(true));
    assert_eq!(read_with("t", format!("von\tSicht\tnach\n{CLEAN}"), &with_header).unwrap().0, clean());
    assert_eq!(read_with("t", "to,kind,from\nb,V,a\n", &with_header).unwrap().0, tuples(&[["a", "V", "b"]]));
    assert!(read_with("t", "source,view,target\n", &options(|options| options.header = Some(false))).is_err());

    let both = "a,V,b\tV\tc\n";
    let as_format = |format| read_with("t.csv", both, &options(|options| options.format = Some(format))).unwrap().0;
    assert_eq!(as_format(InputFormat::Tsv), tuples(&[["a,V,b", "V", "c"]]));
    assert_eq!(as_format(InputFormat::Csv), tuples(&[["a", "V", "b\tV\tc"]]));
}

#[test]
fn names_keep_the_delimiters_that_are_not_in_use() {
    assert_eq!(read("t.csv", "Smith, J\tV\tLee, K\n").0, tuples(&[["Smith, J", "V", "Lee, K"]]));
    assert_eq!(read("t.csv", "1,5;V;2,5\n").0, tuples(&[["1,5", "V", "2,5"]]));
    assert_eq!(read("t", "5\" disk,V,a#b\n").0, tuples(&[["5\" disk", "V", "a#b"]]));
}

#[test]
fn a_quoted_name_may_look_like_rows_of_another_dialect() {
    for name in ["x;V;y", "x\tV\ty", "x\nb,V,c\nd,V,e\n", "x\nb;V;c\nd;V;e\n", "x\nsource,view,target\n"] {
        for (file, delimiter) in [("t.csv", ','), ("t.csv", ';'), ("t", '\t')] {
            let text = format!("a{delimiter}V{delimiter}\"{name}\"\n");
            assert_eq!(read(file, &text).0, tuples(&[["a", "V", name]]), "{text:?}");
        }
    }
}

#[test]
fn nothing_is_skipped_without_a_note() {
    let (found, notes) =
        read_with("t", format!("{CLEAN}a\tX\tb\n#1\tV\tb\n"), &options(|o| o.ignore_unknown = true)).unwrap();
    assert_eq!(found, clean());
    insta::assert_snapshot!(notes + &read("empty", "").1, @r"
    t:5: this row is skipped as a comment; put a name that starts with `#` in quotes
    t: skipped 1 row with a view that the spec does not have, such as `X`
    empty: there are no rows
    ");
}

#[test]
fn a_graph_doubts_a_first_row_that_is_nearly_a_header() {
    let mut graph = Graph::new(&Spec::parse("s", SPEC).unwrap());
    let notes = graph.read_from("g", &b"from,airline,to\nx,c,y\n"[..], &ReadOptions::default()).unwrap();
    assert_eq!(notes[0].to_string(), "g:1: `from,airline,to` is read as data; if it is a header, set `header` to true");
    let refusal = graph.read_from("g", &b"x,knows,s\ns,p,o\n"[..], &ReadOptions::default()).unwrap_err().to_string();
    assert!(refusal.starts_with("g:2: `s,p,o` looks like a header, but line 1 looks like data"), "{refusal}");
}

#[test]
fn columns_of_dates_are_never_silently_taken_for_nodes() {
    for header in ["source,label,target,from,to", "from,edge,to,start,end", "src,label,dst,from,to"] {
        let message = refusal("t", format!("{header}\na,V,b,2020,2021\n"));
        assert!(message.contains("two columns could mean the same"), "{message}");
    }
    assert_eq!(read("t", "from,to,source,view,target\n2020,2021,a,V,b\n").0, tuples(&[["a", "V", "b"]]));
    let notes = read("t", "person,relation,firm,start,end\na,V,b,2020,2021\n").1;
    assert!(notes.ends_with("each row goes from `start` to `end`\n"), "{notes}");
}

#[test]
fn a_table_of_pairs_doubts_a_first_row_that_stands_out() {
    for table in ["from_airport,to_airport\na,b\n", "parent,child\na,b\n", "person,friend\n1,2\n"] {
        assert!(read("V.csv", table).1.contains("is read as data; if it is a header"), "{table}");
    }
    for table in ["node1,node2\nnode2,node3\n", "Ann,Bob\nBob,Cy\n", "1,2\n2,3\n"] {
        assert_eq!(read("V.csv", table).1, "");
    }
    assert_eq!(read("V.csv", "source,target,weight\na,b,3\n").0, tuples(&[["a", "V", "b"]]));
}

#[test]
fn rows_between_two_stray_quotes_get_a_note() {
    let notes = read("t", "source,view,target,size\na,V,b,\"5 inch\nb,V,c,7\nc,V,d,6\"\n").1;
    assert!(notes.contains("t:2: a quoted cell runs on over lines that would pass as rows"), "{notes}");
    assert_eq!(read("t", "a,V,\"two\nlines\"\n").1, "");
}

#[test]
fn a_repeated_header_is_skipped_even_if_its_middle_word_is_a_label() {
    let spec = Spec::parse("s", "query Q = _").unwrap();
    let (mut graph, table) = (Graph::new(&spec), "source,label,target\na,label,b\n".repeat(2));
    graph.read_from("g", table.as_bytes(), &ReadOptions::default()).unwrap();
    assert_eq!(spec.eval(None, &graph, None, None).unwrap().pairs(), [("a", "b")]);
}

#[test]
fn a_graph_with_none_of_the_specs_labels_gets_a_warning() {
    let warnings = |label: &str| {
        let mut graph = Graph::new(&Spec::parse("s", "view V = knows  query Q = knows+").unwrap());
        graph.insert("x", label, "y");
        graph.warnings().iter().map(|warning| format!("{warning}\n")).collect::<String>()
    };
    insta::assert_snapshot!(["knows", "Knows", "V", "<http://e/knows>"].map(warnings).concat(), @r"
    no edge has a label that the spec names, such as `knows`
      help: the graph has `Knows`
    no edge has a label that the spec names, such as `knows`
      help: the graph has `V`, which is a view; `run` reads the views' tuples
    no edge has a label that the spec names, such as `knows`
      help: the graph has `<http://e/knows>`; `base` makes plain names stand for IRIs
    ");
}
