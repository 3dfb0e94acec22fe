//! Specs and paths that are built, not parsed.

use crate::support::random::{self, Knobs, Path};
use fastrand::Rng;
use rpqc::{Containment, Graph, PathExpr, PathQuery, SpecBuilder};

fn built(path: &Path) -> PathExpr {
    match path {
        Path::Label(label) => PathExpr::label(label),
        Path::Except(labels) => PathExpr::any_but(labels),
        Path::Inverse(path) => built(path).inverse(),
        Path::Sequence(parts) => PathExpr::sequence(parts.iter().map(built)),
        Path::Alternatives(parts) => PathExpr::alternatives(parts.iter().map(built)),
        Path::Repeat(path, 0, None) => built(path).star(),
        Path::Repeat(path, 1, None) => built(path).plus(),
        Path::Repeat(path, 0, Some(1)) => built(path).optional(),
        Path::Repeat(path, least, most) => built(path).repeat(*least, *most),
    }
}

#[test]
fn a_built_path_means_what_its_parts_say() {
    let (mut rng, knobs) = (Rng::with_seed(32), Knobs { two_way: true, negated_sets: true, ..Knobs::default() });
    let odd = ["^(^a)", "(a*){2,3}", "(^a){2,}", "()|!_", "(!(a|b))+/^(!a)"].map(Path::parse);
    for path in (0..300).map(|round| random::path(&mut rng, &["a", "b"], 1 + round % 6, knobs)).chain(odd) {
        let [one, other] =
            [path.to_string(), built(&path).to_string()].map(|text| PathQuery::parse("p", &text).unwrap());
        assert_eq!(
            [one.contains(&other).unwrap(), other.contains(&one).unwrap()],
            [Containment::Holds, Containment::Holds],
            "{path}"
        );
    }
}

#[test]
fn any_name_stays_a_name() {
    for name in [
        "view",
        "_",
        "a",
        "-x",
        "a b",
        "a\"\\b",
        "x\nquery R = y",
        "#",
        "<not an iri>",
        "<urn:x>",
        "p:q",
        "東京",
        "\0",
        "rule",
    ] {
        let label = || PathExpr::label(name);
        let spec =
            SpecBuilder::new().view(name, label()).query(name, label() / PathExpr::any_but([name])).build().unwrap();
        assert!(spec.views().eq([name]) && spec.queries().eq([name]), "{name}");
        let mut graph = Graph::new(&spec);
        graph.extend([("1", name, "2"), ("2", name, "3"), ("2", "another", "4")]);
        assert_eq!(spec.eval(None, &graph, None, None).unwrap().pairs(), [("1", "4")], "{name}");
    }
    assert!(SpecBuilder::new().view("V", PathExpr::label("") / PathExpr::any()).build().is_err());
}
