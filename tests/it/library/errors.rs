//! Errors have their facts as fields, and speak of no command line.

use rpqc::{Cause, Diagnostic, Error, Extensions, Limit, Limits, Method, Options, ReadOptions, Spec};

#[track_caller]
fn fault<T: std::fmt::Debug>(outcome: rpqc::Result<T>) -> Diagnostic {
    match outcome {
        Err(Error::Invalid(diagnostic)) => *diagnostic,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_facts_are_fields() {
    let syntax = fault(Spec::parse("s.rpq", "view V = a\nquery é = a//b"));
    assert_eq!((&syntax.cause, syntax.line, syntax.column()), (&Cause::Syntax, Some(2), Some(13)));
    let spec = Spec::parse("s.rpq", "view road = a  query near = a  query far = aa+").unwrap();
    assert!(matches!(fault(spec.problem(None)).cause, Cause::SeveralQueries { names, .. } if names == ["near", "far"]));
    assert!(
        matches!(fault(spec.problem(Some("fra"))).cause, Cause::UnknownQuery { nearest: Some(name), .. } if name == "far")
    );
    let problem = spec.problem(Some("far")).unwrap();
    assert!(matches!(&problem.warnings()[0].cause, Cause::UnmatchedLabel { name, .. } if name == "aa"));

    let read = |rows: &str| fault(Extensions::new(&spec).read_from("t.csv", rows.as_bytes(), &ReadOptions::default()));
    assert!(
        matches!(read("1,road,2\n2,raod,3\n").cause, Cause::UnknownView { nearest: Some(name), .. } if name == "road")
    );
    assert!(matches!(read("1,road,2\n2,road\n").cause, Cause::RowWidth { expected: 3, found: 2, .. }));
    assert!(matches!(read("1,road,2\n,road,3\n").cause, Cause::EmptyCell { column: 1, .. }));

    let (mut extensions, mut options) = (Extensions::new(&spec), Options::default());
    extensions.insert("Paris", "road", "Lyon").unwrap();
    options.from = Some("paris".to_owned());
    let answers = problem.run(&extensions, &options).unwrap();
    assert!(matches!(&answers.warnings()[0].cause, Cause::UnknownNode { nearest: Some(name), .. } if name == "Paris"));
}

#[test]
fn messages_name_the_librarys_own_settings() {
    let refusal = Spec::parse_within("s.rpq", "query Q = a{9}", &Limits::default().with(Limit::Repeat, 2)).unwrap_err();
    assert!(refusal.to_string().ends_with("raise the limit `repeat`"), "{refusal}");
    let problem = Spec::parse("s.rpq", "view V = a  query Q = a").unwrap().problem(None).unwrap();
    assert!(problem.compile(&Method::Certain.into()).unwrap_err().to_string().contains("run the method `certain`"));
    assert!(problem.analyze(2).unwrap().to_string().contains("n = 2 is perfect"));
}

#[test]
fn no_text_in_the_library_names_a_flag() {
    let mut flags = Vec::new();
    for (path, text) in crate::layout::sources().into_iter().filter(|(path, _)| !path.starts_with("cli/")) {
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        let strings = code.flat_map(|line| line.split('"').skip(1).step_by(2));
        let is_flag = |word: &&str| {
            ["-m", "-n", "rpqc run"].contains(word)
                || word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic))
        };
        flags.extend(
            strings.flat_map(|string| string.split([' ', '`'])).filter(is_flag).map(|flag| format!("{path} {flag}")),
        );
    }
    // A program's header says how the command prints it again, and how the Spark job is started.
    let headers = [
        "datalog/generate/header.rs",
        "datalog/generate/several.rs",
        "emit/options.rs",
        "emit/sparql.rs --base",
        "emit/sql/spark.rs --input",
    ];
    assert!(flags.len() > headers.len());
    flags.retain(|flag| !headers.iter().any(|header| flag.starts_with(header)));
    assert_eq!(flags, [""; 0]);
}
