//! The SPARQL target: its text, its refusals, and its answers on pyoxigraph.

use super::{conjunctive, problem, run};
use crate::support::command::{Sandbox, available, finish};
use crate::support::random::{self, Graph, Knobs, Spec};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Method, Options, PrintOptions, Target};
use serde_json::{Value, json};

const FLIGHTS: &str = "view american = AA\nview usair = US\nview either = AA|US\nquery Q = AA+|US+\n";

fn sparql(spec: &str, options: &Options) -> Result<String, String> {
    problem(spec).print(options, Target::Sparql, &PrintOptions::default()).map_err(|error| error.to_string())
}

/// Runs each query on its triples, and gives the rows as terms. `None` if pyoxigraph is missing.
fn on_pyoxigraph(jobs: &[(String, String)]) -> Option<Vec<Value>> {
    let sandbox = Sandbox::new();
    let probe = sandbox.command("python3").args(["-c", "import pyoxigraph"]).output();
    available("pyoxigraph", probe.is_ok_and(|probe| probe.status.success())).then(|| {
        let script = include_str!("oxigraph.py");
        let printed = finish(sandbox.command("python3").args(["-c", script]), json!(jobs).to_string().as_bytes());
        serde_json::from_str(&printed.success()).unwrap()
    })
}

/// The tuples, and a triple of no view, whose ends are therefore no nodes.
fn triples(graph: &Graph) -> String {
    let triple = |(from, view, to): &(usize, String, usize)| {
        format!("<urn:rpqc:n{from}> <urn:rpqc:{view}> <urn:rpqc:n{to}> .\n")
    };
    graph.0.iter().map(triple).join("") + "<urn:rpqc:n8> <urn:rpqc:unrelated> \"text\" .\n"
}

#[test]
fn queries_give_the_answers_of_run() {
    let (mut rng, mut jobs, mut expected) = (Rng::with_seed(13), Vec::new(), Vec::new());
    let fixed = [
        Spec::of(&["a/a"], "a?"),
        Spec::of(&["a*"], "a*"),
        Spec::of(&["a"], "a{2,6}"),
        Spec::of(&["a|b"], "b+/b|a*/a|b/a/b+"),
    ];
    for round in 0..90 {
        let knobs = Knobs::any(&mut rng);
        let spec = fixed.get(round / 6).cloned().unwrap_or_else(|| random::spec(&mut rng, knobs));
        let (problem, graph) = (spec.problem(), random::extensions(&mut rng, &spec, 5, 7));
        for mut options in [Method::Regular.into(), Method::Possible.into(), Options::default(), conjunctive(2)] {
            [options.from, options.to] = [(); 2].map(|()| (rng.u8(..3) == 0).then(|| random::node(rng.usize(3..6))));
            let Ok(query) = problem.print(&options, Target::Sparql, &PrintOptions::default()) else {
                assert_ne!(options.method, Method::Regular, "{spec}");
                continue;
            };
            let term = |node| format!("<urn:rpqc:n{node}>");
            expected.push(
                run(&problem, &graph, &options).into_iter().map(|(from, to)| [term(from), term(to)]).collect_vec(),
            );
            jobs.push((query, triples(&graph)));
        }
    }
    assert!(jobs.len() > 270 && expected.iter().flatten().count() > 500, "{}", jobs.len());
    let Some(found) = on_pyoxigraph(&jobs) else { return };
    for (((query, triples), found), expected) in jobs.iter().zip(found).zip_eq(expected) {
        assert_eq!(found, json!(expected), "{query}\n{triples}");
    }
}

#[test]
fn names_stay_text() {
    let spec = r#"view "a b>}" = p; view <http://example.org/q> = q; view "x\u000A}" = r; view <relative> = s; query Q = p/q/r/s"#;
    let mut options = Options::from(Method::Regular);
    (options.from, options.to) = (Some("} #\n".into()), Some("\"say \\\"hi\\\"\"@en".into()));
    let query = sparql(spec, &options).unwrap();
    insta::assert_snapshot!(query);
    let triples = r#"<urn:rpqc:%7D%20%23%0A> <urn:rpqc:a%20b%3E%7D> _:1 .
        _:1 <http://example.org/q> _:2 .
        _:2 <urn:rpqc:x%0A%7D> _:3 .
        _:3 <urn:rpqc:%3Crelative%3E> "say \"hi\""@en ."#;
    let Some(found) = on_pyoxigraph(&[(query, triples.to_owned())]) else { return };
    assert_eq!(found, [json!([["<urn:rpqc:%7D%20%23%0A>", options.to]])]);
}

#[test]
fn a_literal_is_safe_where_escapes_are_replaced_before_parsing() {
    let literal = r#""a\\u0022 } \\U00000022""#;
    let mut options = Options::default();
    options.to = Some(literal.into());
    let query = sparql("view V = a; query Q = a", &options).unwrap();
    assert!(query.contains("triples of the default graph"), "{query}");
    let replaced = query.replace("\\U00000075", "u").replace("\\U00000055", "U");
    assert!(!query.contains("\\u") && !query.contains("\\U00000022") && replaced.contains(literal), "{query}");
    let triples = format!("<urn:rpqc:x> <urn:rpqc:V> {literal} .");
    let Some(found) = on_pyoxigraph(&[(query, triples)]) else { return };
    assert_eq!(found, [json!([["<urn:rpqc:x>", literal]])]);
}

#[test]
fn a_boolean_program_with_fixed_ends_is_an_ask() {
    let mut options = Options::default();
    (options.boolean, options.from) = (true, Some("n0".into()));
    assert!(sparql("view V0 = a; query Q = a+", &options).unwrap_err().contains("`from` and `to`"));
    let data = triples(&Graph(vec![(0, "V0".into(), 1), (1, "V0".into(), 2)]));
    let jobs = ["n2", "n0"].map(|target| {
        options.to = Some(target.into());
        (sparql("view V0 = a; query Q = a+", &options).unwrap(), data.clone())
    });
    let Some(found) = on_pyoxigraph(&jobs) else { return };
    assert_eq!(found, [true, false]);
}

#[test]
fn a_union_of_rules() {
    insta::assert_snapshot!(sparql(FLIGHTS, &conjunctive(3)).unwrap());
}

#[test]
fn a_program_that_is_no_path_is_refused() {
    let turning = "view V = a/b; view W = c; query Q = a/^a/c";
    for spec in [FLIGHTS, turning, "view V = a*; query Q = a+"] {
        assert!(sparql(spec, &Options::default()).unwrap_err().contains("the method `regular`"), "{spec}");
    }
    assert!(sparql(turning, &Method::Possible.into()).unwrap_err().contains("turns back inside a view"));
    assert!(sparql(FLIGHTS, &Method::Certain.into()).unwrap_err().contains("the method `regular`"));
    assert!(sparql("view V = a*; query Q = a*", &Options::default()).unwrap().contains("?source :V* ?target ."));
}

#[test]
fn what_has_no_term_is_refused() {
    let mut options = Options::from(Method::Regular);
    let twins = "view p = a; view <urn:rpqc:p> = b; query Q = a/b";
    assert!(sparql(twins, &options).unwrap_err().contains("two views stand for <urn:rpqc:p>"));
    let mut print = PrintOptions::default();
    print.base = "no iri> ".into();
    assert!(problem(FLIGHTS).print(&options, Target::Sparql, &print).unwrap_err().to_string().contains("`base`"));
    options.from = Some("_:b1".into());
    assert!(sparql(FLIGHTS, &options).unwrap_err().contains("blank node"));
}
