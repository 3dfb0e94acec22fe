//! `rpqc template`.

use crate::support::command::{Sandbox, installed};

const FLIGHTS: &str = "view american = AA  view usair = US  view either = AA|US  query Q = AA+|US+";

fn template(spec: &str, flags: &[&str]) -> String {
    Sandbox::new().rpqc_with_input(&[&["template", "-"], flags].concat(), spec.as_bytes()).success()
}

#[test]
fn the_flights_in_each_format() {
    for format in ["text", "json", "dot"] {
        insta::assert_snapshot!(format!("flights_as_{format}"), template(FLIGHTS, &["--format", format]));
    }
}

#[test]
fn the_full_template_has_every_set_of_states() {
    let report: serde_json::Value = serde_json::from_str(&template(FLIGHTS, &["--full", "--format=json"])).unwrap();
    assert_eq!(report["elements"].as_array().unwrap().len(), 1 << report["automaton"]["states"].as_u64().unwrap());
}

#[test]
fn a_name_stays_text_in_a_drawing() {
    let drawing = template(r#"view "\"]; x -> y [label=\"&lt;\\N" = a  view W = b  query Q = b"#, &["--format=dot"]);
    if installed("dot") {
        let picture = Sandbox::new().write("t.dot", drawing).shell("dot -Tsvg t.dot").success();
        assert!(picture.contains("&quot;]; x &#45;&gt; y [label=&quot;&amp;lt;\\N"), "{picture}");
    }
}
