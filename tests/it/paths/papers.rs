//! The worked examples of the papers.

use super::{problem, skeleton, text};
use rpqc::RewritingKind::{Conjunctive, Possible, Regular};
use rpqc::{Containment, Exactness, Extensions, Method, PathQuery, RewritingKind};

/// The rewriting, and the path that it misses unless it is exact.
#[track_caller]
fn assert_rewrites(spec: &str, kind: &RewritingKind, expected: &str, missed: Option<&str>) {
    let problem = problem(spec);
    assert_eq!(text(&problem, kind), expected);
    match (problem.rewrite(kind).unwrap().exactness().unwrap(), missed) {
        (Exactness::Exact, None) => {}
        (Exactness::Misses(path), Some(missed)) => assert_eq!(path, missed),
        (verdict, _) => panic!("{verdict:?}"),
    }
}

// Calvanese, De Giacomo, Lenzerini and Vardi, "Rewriting of Regular Expressions and Regular Path Queries".

#[test]
fn the_maximal_rewriting_has_every_word_over_the_views() {
    assert_rewrites("view e = a*; query Q = a*", &Regular, "e*", None);
}

#[test]
fn three_views_are_exact_and_two_are_not() {
    let two = "query Q = a/(b/a|c)*; view e1 = a; view e2 = a/c*/b";
    assert_rewrites(&format!("{two}; view e3 = c"), &Regular, "e2*/e1/e3*", None);
    assert_rewrites(two, &Regular, "e2*/e1", Some("a/c"));
}

#[test]
fn an_added_view_makes_the_rewriting_exact() {
    let two = "query Q = a/(b|c); view q1 = a; view q2 = b";
    assert_rewrites(two, &Regular, "q1/q2", Some("a/c"));
    assert_rewrites(&format!("{two}; view q3 = c"), &Regular, "q1/(q2|q3)", None);
}

#[test]
fn a_theory_lets_a_view_of_a_subset_answer() {
    assert_rewrites("let A = a1|a2; let B = A|b; view V = A; query Q = B", &Regular, "V", Some("b"));
    let sets = "let rail = tgv|local; let fast = tgv|jet; query Q = rail+/!rail";
    let spec = format!("{sets}; view express = rail & fast; view air = fast & !rail; view quick = fast");
    assert_rewrites(&spec, &Regular, "express+/air", Some("tgv/other"));
    assert_eq!(text(&problem(&spec), &Possible), "(express|quick)+/(air|quick)");
}

#[test]
fn any_label_may_come_before_a_city() {
    let spec = "view city = rome|jerusalem; view any = _; view food = restaurant";
    let spec = format!("{spec}; query Q = _*/(rome|jerusalem)/_*/restaurant");
    let expected = PathQuery::parse("expected", "(city|any|food)*/city/(city|any|food)*/food").unwrap();
    let printed = PathQuery::parse("printed", &text(&problem(&spec), &Regular)).unwrap();
    assert_eq!(
        [expected.contains(&printed).unwrap(), printed.contains(&expected).unwrap()],
        [const { Containment::Holds }; 2]
    );
}

// Lenzerini, "Rewriting of Regular Path Queries: The first paper of the four Italians".

#[test]
fn a_language_is_the_rewriting_of_its_expansion() {
    let spec = "view e1 = a|b; view e2 = c/d|f; query Q = a/c/d|a/f|b/c/d|b/f|a|b";
    assert_rewrites(spec, &Regular, "e1/e2?", None);
}

// Grahne and Thomo, "An Optimization Technique for Answering Regular Path Queries".

const PAIRS: &str = "view v1 = R|S/S; view v2 = S; view v3 = S/R; view v4 = R/S/R/S; query Q = (R/S)*";

#[test]
fn the_possibility_rewriting_lies_above_the_regular_one() {
    assert_eq!(text(&problem(PAIRS), &Possible), "(v4|v1/v3*/v2)*");
    assert_rewrites(PAIRS, &Regular, "v4*", Some("R/S"));
}

#[test]
fn on_the_ladder_every_later_rung_is_possible_and_every_other_one_is_regular() {
    let (problem, rungs) = (problem(PAIRS), 8);
    let mut ladder = Extensions::new(problem.spec());
    for rung in 1..rungs {
        let (here, side, next) = (rung.to_string(), format!("a{rung}"), (rung + 1).to_string());
        ladder.insert(&here, "v1", &side).unwrap();
        ladder.insert(&side, "v2", &next).unwrap();
        ladder.insert(&side, "v3", &format!("a{next}")).unwrap();
        if rung + 2 <= rungs {
            ladder.insert(&here, "v4", &(rung + 2).to_string()).unwrap();
        }
    }
    for (method, stride) in [(Method::Possible, 1), (Method::Regular, 2)] {
        let answers = problem.run(&ladder, &method.into()).unwrap();
        let moving = answers.pairs().into_iter().filter(|(from, to)| from != to);
        let found: Vec<(usize, usize)> =
            moving.map(|(from, to)| (from.parse().unwrap(), to.parse().unwrap())).collect();
        let expected = (1..=rungs).flat_map(|from| (from + stride..=rungs).step_by(stride).map(move |to| (from, to)));
        assert_eq!(found, expected.collect::<Vec<_>>());
    }
}

// Calvanese, De Giacomo, Lenzerini and Vardi, "View-based Query Processing and Constraint Satisfaction".

#[test]
fn a_conjunction_answers_where_no_path_does() {
    let spec = "view V1 = R1; view V2 = R2; view V3 = R3|R4; query Q = R1/R3|R2/R4";
    assert_rewrites(spec, &Regular, "!_", Some("R1/R3"));
    assert!(problem(spec).rewrite(&Regular).unwrap().is_empty());
    for kind in [Conjunctive(3), skeleton("x-z,x-z,z-y")] {
        assert_rewrites(spec, &kind, "Q(x, y) :- x V1 z, x V2 z, z V3 y .", Some("R1/R3"));
    }
}

#[test]
fn a_conjunction_can_be_exact_where_no_path_is() {
    let spec = "view V1 = a/b*; view V2 = a/c*; view V3 = b*/a|c*/a; query Q = a/b*/a|a/c*/a";
    assert_rewrites(spec, &Regular, "!_", Some("a/a"));
    assert_rewrites(spec, &skeleton("x-z,x-z,z-y"), "Q(x, y) :- x V1 z, x V2 z, z V3 y .", None);
}

// Calvanese, De Giacomo, Lenzerini and Vardi, on two-way queries.

#[test]
fn a_word_folds_onto_a_shorter_one() {
    for (straight, folded) in [("p", "p/^p/p"), ("a/b/c", "a/b/^b/b/c")] {
        let [short, long] = [straight, folded].map(|text| PathQuery::parse("path", text).unwrap());
        assert_eq!(long.contains(&short).unwrap(), Containment::Holds);
        assert_eq!(short.contains(&long).unwrap(), Containment::Misses(folded.to_owned()));
    }
    assert_rewrites("view V = p; query Q = p/^p/p", &Regular, "V/(^V/V)?", None);
}
