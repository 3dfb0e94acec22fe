//! What specs mean: precedence, sets, names and prefixes.

use rpqc::{Graph, Spec};

const RDF_TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

/// The query's answers on a random graph, whose label `z` no spec names.
fn answers(spec: &str) -> Vec<(String, String)> {
    let spec = Spec::parse("s", spec).unwrap();
    let (mut graph, mut random) = (Graph::new(&spec), fastrand::Rng::with_seed(7));
    for label in ["a", "b", "c", "z", RDF_TYPE].repeat(40) {
        graph.insert(&random.u8(0..50).to_string(), label, &random.u8(0..50).to_string());
    }
    let answers = spec.eval(None, &graph, None, None).unwrap();
    answers.pairs().into_iter().map(|(source, target)| (source.to_owned(), target.to_owned())).collect()
}

#[test]
fn each_path_means_the_second_and_not_the_third() {
    let paths = [
        ["a/b|c", "(a/b)|c", "a/(b|c)"],
        ["a/b*", "a/(b*)", "(a/b)*"],
        ["^a/b", "(^a)/b", "^(a/b)"],
        ["^(a/b)", "^b/^a", "^a/^b"],
        ["a|b & b|c", "a|b|c", "b"],
        ["!a+", "(!a)+", "!a"],
        ["!a & !b", "!(a|b)", "c"],
        ["!(a|^b)", "!a|^(!b)", "!(a|b)"],
        ["!^a", "^(!a)", "!a"],
        ["_", "a|!a", "a|b|c"],
        ["a|!_", "a", "a?"],
        ["a|()", "a?", "a"],
        ["a{2}", "a/a", "a{2,}"],
        ["a{ 0, 2 }", "a?/a?", "a{1,2}"],
        ["a{,1}", "a?", "a"],
        ["a{2,}", "a/a+", "a+"],
        ["a{0}", "()", "!_"],
        ["a # or b\n / b;", "a/b", "a"],
    ];
    for row in paths {
        let [path, same, other] = row.map(|path| answers(&format!("query Q = {path}")));
        assert!(path == same && path != other, "{row:?}");
    }
}

#[test]
fn a_definition_holds_from_there_on() {
    let specs = [
        ("let a = a/b  let a = a|c  query Q = a", "(a/b)|c"),
        ("query Q = a  let a = b", "a"),
        ("let a = b  query Q = \"a\"/a", "a/b"),
        ("let s = a|b  query Q = !s", "!(a|b)"),
        ("view a = b  query Q = a", "a"),
        ("view c  query a", "a"),
        ("let a = b/c  query a", "b/c"),
        ("let rule = a  let base = b  let prefix = c  query rule = rule/base/prefix", "a/b/c"),
        ("prefix : <x:>  query Q = a", RDF_TYPE),
        ("BASE <http://www.w3.org/1999/02/x>  query Q = <22-rdf-syntax-ns#type>", RDF_TYPE),
        ("base <http://www.w3.org/1999/>  prefix r.d: <02/22-rdf-syntax-ns#>  query r.d:type", RDF_TYPE),
        ("PREFIX : <x:>  query Q = a/\"a\"", &format!("{RDF_TYPE}/a")),
    ];
    for (spec, path) in specs {
        assert_eq!(answers(spec), answers(&format!("query Q = {path}")), "{spec}");
    }
}

#[test]
fn names_in_every_form() {
    let names = [
        ("2B", "2B"),
        ("part-of", "part-of"),
        ("_x", "_x"),
        ("属于", "属于"),
        ("हिन्दी", "हिन्दी"),
        ("\"view\"", "view"),
        (r##""# \"\\\t\u00e9\U0001F600""##, "# \"\\\té😀"),
        ("<http://x/a#b>", "<http://x/a#b>"),
        ("ex:a.b\\/c%20", "<http://x/a.b/c%20>"),
        ("ex:", "<http://x/>"),
        (r"<http://x/\u00e9>", "<http://x/é>"),
        ("rule", "rule"),
    ];
    for (written, name) in names {
        let spec = Spec::parse("s", &format!("PREFIX ex: <http://x/>\nview {written} = {written}")).unwrap();
        assert_eq!(spec.views().collect::<Vec<_>>(), [name]);
    }
}
