//! The printed regular and possibility rewritings, read back and held to their definitions.

use super::{check_exactness, matches, run, text, view_words};
use crate::support::naive::{self, Nfa, Word};
use crate::support::random::{self, Knobs, LABELS, Path, Spec};
use fastrand::Rng;
use rpqc::{Method, RewritingKind};
use std::collections::BTreeSet;

/// The words of labels, up to a length, that a word over the views stands for.
fn expansions(spec: &Spec, word: &Word, length: usize) -> BTreeSet<Word> {
    let definition = |(view, backwards): &(String, bool)| {
        let path = spec.views[view[1..].parse::<usize>().unwrap()].clone();
        if *backwards { Path::Inverse(Box::new(path)) } else { path }
    };
    naive::words(&Path::Sequence(word.iter().map(definition).collect()), length)
}

fn printed(spec: &Spec, kind: &RewritingKind) -> Path {
    Path::parse(&text(&spec.problem(), kind))
}

#[test]
fn the_regular_rewriting_has_the_words_whose_every_expansion_matches() {
    let (mut rng, mut accepted) = (Rng::with_seed(1), 0);
    for _ in 0..150 {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec(&mut rng, knobs);
        let rewriting = Nfa::of(&printed(&spec, &RewritingKind::Regular));
        let finite = spec.views.iter().all(|view| view.longest().is_some_and(|longest| longest <= 3));
        for word in view_words(&spec, if spec.is_two_way() { 2 } else { 3 }) {
            let expansions = expansions(&spec, &word, if finite { 9 } else { 4 });
            if rewriting.accepts(&word) {
                assert!(
                    expansions.iter().take(100).all(|labels| matches(&spec.query, labels)),
                    "unsound: {word:?}\n{spec}"
                );
                accepted += 1;
            } else if finite {
                assert!(expansions.iter().any(|labels| !matches(&spec.query, labels)), "lacks {word:?}\n{spec}");
            }
        }
    }
    assert!(accepted > 200, "{accepted}");
}

#[test]
fn the_possibility_rewriting_has_the_words_with_a_matching_expansion() {
    let (mut rng, mut accepted) = (Rng::with_seed(2), 0);
    for _ in 0..100 {
        let knobs = Knobs { two_way: false, finite_views: true, ..Knobs::any(&mut rng) };
        let spec = random::spec(&mut rng, knobs);
        let (rewriting, query) = (Nfa::of(&printed(&spec, &RewritingKind::Possible)), Nfa::of(&spec.query));
        for word in view_words(&spec, 2) {
            let possible = expansions(&spec, &word, 6).iter().any(|labels| query.accepts(labels));
            assert_eq!(rewriting.accepts(&word), possible, "{word:?}\n{spec}");
            accepted += usize::from(possible);
        }
    }
    assert!(accepted > 150, "{accepted}");
}

#[test]
fn printed_paths_give_the_answers_of_run() {
    let (mut rng, mut answers, mut loose) = (Rng::with_seed(3), 0, 0);
    for _ in 0..300 {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec(&mut rng, knobs);
        let (problem, extensions) = (spec.problem(), random::extensions(&mut rng, &spec, 6, 9));
        for (kind, method) in [(RewritingKind::Regular, Method::Regular), (RewritingKind::Possible, Method::Possible)] {
            let by_path = naive::answers(&Path::parse(&text(&problem, &kind)), &extensions);
            let by_run = run(&problem, &extensions, &method.into());
            if problem.rewrite(&kind).unwrap().is_loose() {
                assert!(by_run.is_subset(&by_path), "{spec}\n{}", extensions.tsv());
                loose += 1;
            } else {
                assert_eq!(by_path, by_run, "{kind:?}\n{spec}\n{}", extensions.tsv());
            }
            answers += by_run.len();
        }
    }
    assert!(answers > 2000 && loose > 0, "{answers} {loose}");
}

#[test]
fn an_inexact_rewriting_comes_with_a_shortest_path_that_it_misses() {
    let (mut rng, mut exact) = (Rng::with_seed(4), 0);
    for _ in 0..200 {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec(&mut rng, knobs);
        let (problem, path) = (spec.problem(), printed(&spec, &RewritingKind::Regular));
        let verdict = problem.rewrite(&RewritingKind::Regular).unwrap().exactness().unwrap();
        exact += usize::from(check_exactness(&spec, verdict, |views| naive::answers(&path, views)));
    }
    assert!((30..170).contains(&exact), "{exact}");
}

/// With a view for each label, the rewriting is the query, taken to an automaton and back.
#[test]
fn a_path_keeps_its_words_and_grows_little() {
    let (mut rng, mut before, mut after) = (Rng::with_seed(5), 0, 0);
    for _ in 0..300 {
        let steps = rng.usize(1..=9);
        let query = random::path(&mut rng, &LABELS, steps, Knobs::default());
        let spec = Spec::of(&LABELS, &query.to_string());
        let spelt =
            text(&spec.problem(), &RewritingKind::Regular).replace("V0", "a").replace("V1", "b").replace("V2", "c");
        assert_eq!(naive::words(&Path::parse(&spelt), 5), naive::words(&query, 5), "{query} became {spelt}");
        (before, after) = (before + steps, after + spelt.matches(['a', 'b', 'c']).count());
    }
    assert!(after < before * 3 / 2, "{before} labels became {after}");
}

#[test]
fn long_repetitions_are_counted() {
    for (query, expected) in [
        ("a{3}", "V0/V0/V0"),
        ("a{900}", "V0{900}"),
        ("a{0,300}", "V0{0,300}"),
        ("b/(a|b){2,7}/c", "V1/(V0|V1){2,7}/V2"),
        ("(a{5})+", "(V0{5})+"),
    ] {
        assert_eq!(text(&Spec::of(&LABELS, query).problem(), &RewritingKind::Regular), expected);
    }
}

#[test]
fn odd_view_names_are_read_back() {
    let views = r#"PREFIX ex: <http://example.org/> let p = r
        view "two words" = r; view "a" = s; view "view" = t; view ex:v = u; view p = v; view "q\"\n" = w"#;
    let path = text(&super::problem(&format!("{views} query Q = r/s/t/u/v/w")), &RewritingKind::Regular);
    assert_eq!(path, r#""two words"/"a"/"view"/<http://example.org/v>/"p"/"q\"\u000A""#);
}
