//! What the command says when there is no answer, or when the data is probably not as it was meant.

use crate::support::command::Sandbox;

/// Standard error and then standard output.
#[track_caller]
fn printed(files: &[(&str, &str)], line: &str) -> String {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
    let finished = sandbox.shell(&format!("rpqc {line}"));
    finished.stderr.clone() + &finished.success()
}

#[track_caller]
fn says(spec: &str, data: &str, line: &str, expected: &str) {
    let (command, flags) = line.split_once(' ').unwrap_or((line, ""));
    let said = printed(&[("spec.rpq", spec), ("data", data)], &format!("{command} spec.rpq data {flags}"));
    assert!(said.contains(expected), "{said}");
}

#[test]
fn no_answer_comes_with_its_likeliest_cause() {
    let (spec, data) = ("view a  view b  view e = a|c  query Q = a/b", "1\ta\tX:2\nx:2\tb\t3\n");
    for command in ["run", "eval"] {
        let with = |flags: &str| format!("{command} {flags}");
        says(spec, "", command, "there is no answer: there are no");
        says("view a  view b  query Q = a/b", "1\ta\t2\n", command, "`b`, which has no");
        says(
            spec,
            data,
            command,
            "`a` and `b` share no node where a match needs one; the first leads to nodes like `X:2`, and the second goes on from nodes like `x:2`",
        );
        says(spec, data, &with("--from X:2 --count"), "`X:2` is a target of the");
        says(spec, data, &with("--from 3"), "no source that is asked for has");
        says(spec, data, &with("--to 9"), "no target that is asked for is in the data");
        says(spec, "1\ta\t2\n2\tb\t3\n", &with("--to 2"), "none ends in a target that is asked for");
    }
    says(spec, "1\te\t2\n2\tb\t3\n", "run", "pairs such as (`1`, `3`) are possible");
    says(spec, "1\te\t2\n2\tb\t3\n", "run --why", "pairs such as (`1`, `3`) are possible");
    says("view a  query Q = b", "1\ta\t2\n", "run", "no path over the views can match the query");
}

#[test]
fn names_that_were_probably_not_meant_get_a_warning() {
    says("query Q = road|raod", "1\troad\t2\n", "eval", "warning: spec.rpq:1:16: no edge has the label `raod`");
    says("query Q = a", "<urn:x:1> a <urn:x:2> .\n", "eval", "means rdf:type only after a PREFIX line");
    says("view a  query Q = a+", "1,a,2.0\n2,a,3\n", "run", "warning: `2.0` and `2` are different nodes");
    says(
        "view V = p\nquery Q = p+\nlet p = p|q",
        "1\tV\t2\n",
        "run",
        "warning: spec.rpq:3:5: this `let` comes after every use",
    );
    let meant = [("spec.rpq", "view V = p\nlet p = p|q\nquery Q = p+\nview W = q"), ("data", "1.0\tV\t2\n")];
    assert_eq!(printed(&meant, "run spec.rpq data"), "1.0\t2\n");
}

#[test]
fn quiet_leaves_only_warnings() {
    let files = [("spec.rpq", "view a  query Q = a/a"), ("data", "source,view,target\n1,a,NULL\n")];
    let kinds = |line| {
        printed(&files, line).lines().filter_map(|said| Some(said.split_once(':')?.0.to_owned())).collect::<Vec<_>>()
    };
    assert_eq!(kinds("run spec.rpq data"), ["note", "warning", "  help", "note"]);
    assert_eq!(kinds("run spec.rpq data -q"), ["warning", "  help"]);
}

#[test]
fn the_terms_of_results_meet_those_of_rdf() {
    let files = [
        ("spec.rpq", "PREFIX ex: <http://e.org/>\nquery Q = ex:p/^ex:q"),
        (
            "g.ttl",
            "@prefix ex: <http://e.org/> . ex:1 ex:q \"É\\t\\\"\"@en-GB . ex:2 ex:q 5 . ex:3 ex:q \"x\" . ex:4 ex:q ex:o .",
        ),
        (
            "r.tsv",
            "?s\t?p\t?o\n<http://e.org/a>\t<http://e.org/p>\t\"\\u00C9\\t\\\"\"@en-GB\n<http://e.org/b>\t<http://e.org/p>\t5\n\
            <http://e.org/c>\t<http://e.org/p>\t\"x\"\n<http://e.org/d>\t<http://e.org/p>\t\n",
        ),
        ("r.csv", "a,b,c\nhttp://e.org/e,http://e.org/p,http://e.org/o\n"),
    ];
    let expected: String = "a1b2c3e4"
        .as_bytes()
        .chunks(2)
        .map(|pair| format!("<http://e.org/{}>\t<http://e.org/{}>\n", pair[0] as char, pair[1] as char))
        .collect();
    for order in ["g.ttl r.tsv r.csv", "r.csv r.tsv g.ttl"] {
        assert_eq!(printed(&files, &format!("eval -q spec.rpq {order}")), expected);
    }
    assert_eq!(printed(&files, "eval -q spec.rpq r.csv g.ttl --from http://e.org/e --count"), "1\n");
}

#[test]
fn a_bare_iri_stays_bare_where_nothing_asks_for_brackets() {
    let files = [
        ("spec.rpq", "query Q = p"),
        ("t.csv", "http://e.org/1,p,GO:2\n"),
        ("g.nt", "<urn:x:1> <urn:x:q> <urn:x:2> ."),
    ];
    assert_eq!(printed(&files, "eval spec.rpq t.csv"), "http://e.org/1\tGO:2\n");
    assert_eq!(printed(&files, "eval spec.rpq t.csv g.nt"), "<http://e.org/1>\tGO:2\n");
}

#[test]
fn a_relative_iri_also_matches_what_it_resolves_to() {
    let files = [
        ("spec.rpq", "view <#p>  query Q = <#p>+"),
        ("g.ttl", "<#x> <#p> <#y> ."),
        ("t.tsv", "<http://e.org/m#y>\t<#p>\tz\n"),
    ];
    assert_eq!(printed(&files, "run spec.rpq g.ttl t.tsv --base http://e.org/m --count"), "3\n");
}

#[test]
fn ends_come_from_flags_and_files_together() {
    let files = [
        ("spec.rpq", "view a  query Q = a+"),
        ("t.tsv", "1\ta\t2\n2\ta\t\"#3\"\n4\ta\t2\n"),
        ("from", "\u{feff}4\r\n\r\n# a comment\r\n"),
        ("to", "\"#3\""),
    ];
    for command in ["run", "eval"] {
        assert_eq!(
            printed(&files, &format!("{command} spec.rpq t.tsv --from 2 --from-file from --to-file - < to")),
            "2\t\"#3\"\n4\t\"#3\"\n"
        );
    }
    assert_eq!(printed(&files, "run -q spec.rpq t.tsv --from-file /dev/null"), "");
    assert!(printed(&files, "compile spec.rpq --from 1 --from 2").contains("answer(S, Y) :- sources(S), a(S, Y)."));
}

#[test]
fn proofs_and_explanations_give_files_lines_and_prefixes() {
    let files = [
        ("spec.rpq", "PREFIX r: <http://e.org/rel/>\nview r:p  rule r:p/r:p => r:p  query r:p  query back = ^r:p"),
        ("g.ttl", "@prefix ex: <http://e.org/> .\n\nex:a <http://e.org/rel/p> ex:b .\n"),
        ("t.tsv", "# a comment\n<http://e.org/b>\tr:p\tc\n"),
    ];
    let expected = concat!(
        r#"{"source":"c","query":"back","target":"<http://e.org/a>","because":["#,
        r#"{"source":"<http://e.org/b>","view":"<http://e.org/rel/p>","target":"c","file":"t.tsv","line":2},"#,
        r#"{"source":"<http://e.org/a>","view":"<http://e.org/rel/p>","target":"<http://e.org/b>","file":"g.ttl","line":3}]}"#,
    );
    assert_eq!(printed(&files, "run spec.rpq g.ttl t.tsv --all-queries --from c --why").lines().next(), Some(expected));
    assert_eq!(
        printed(&files, "explain spec.rpq g.ttl t.tsv --query r:p --from '<http://e.org/a>' --to c --brief"),
        "(ex:a, c) is a certain answer. These 2 tuples force it, and none can be left out:\n\n  ex:a  r:p  ex:b  g.ttl:3\n  ex:b  r:p  c     t.tsv:2\n"
    );
}

#[test]
fn a_view_that_never_matters_does_not_keep_a_spec_from_sparql() {
    let spec = "let same = eq|^eq  view exact = same  view broad = sub  view xref = same|sub|^sub  query Q = same*/sub/(same|sub)*";
    let query = printed(&[("spec.rpq", spec)], "compile spec.rpq -t sparql");
    assert!(query.contains(":broad") && !query.split("SELECT").last().unwrap().contains("xref"), "{query}");
}
