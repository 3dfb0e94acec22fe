//! The views to drop and the views to add.

use super::replay::Case;
use crate::support::random::{self, Graph, Knobs, Path, Spec};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Limit, Limits, Problem};

fn problem(text: &str) -> Problem {
    let limits = Limits::default().with(Limit::Budget, 3_000_000);
    rpqc::Spec::parse_within("spec.rpq", text, &limits).unwrap().problem(None).unwrap()
}

fn suggestions(text: &str) -> Vec<Vec<String>> {
    let suggestions = problem(text).analyze(2).unwrap().suggestions.unwrap();
    assert!(suggestions.cut_short.is_none());
    suggestions.sets
}

fn is_exact_with(spec: &str, paths: &[&String]) -> bool {
    let lines = paths.iter().enumerate().map(|(number, path)| format!("view new{number} = {path}\n")).join("");
    problem(&format!("{spec}{lines}")).partial_rewriting().unwrap().view_lines.is_empty()
}

#[test]
fn each_suggestion_makes_the_rewriting_exact_and_no_part_of_it_does() {
    let (rng, mut sets, mut rivals) = (&mut Rng::with_seed(1), 0, 0);
    for _ in 0..80 {
        let knobs = Knobs::any(rng);
        let spec = format!("{}let ab = a|b\nlet rest = !a\n", random::spec(rng, knobs));
        let Ok(found) = problem(&spec).analyze(2).unwrap().suggestions else { continue };
        assert_eq!(found.sets.is_empty(), is_exact_with(&spec, &[]), "{spec}");
        for set in &found.sets {
            for part in set.iter().powerset() {
                assert_eq!(is_exact_with(&spec, &part), part.len() == set.len(), "{spec}{part:?} of {set:?}");
            }
        }
        // No set of labels and named sets works unless it holds a suggested one.
        let candidates = ["a", "b", "c", "ab", "rest"].map(String::from);
        for set in candidates.iter().powerset().filter(|set| !found.sets.is_empty() && set.len() <= 2) {
            let is_covered = found.sets.iter().any(|suggested| suggested.iter().all(|path| set.contains(&path)));
            assert_eq!(is_exact_with(&spec, &set), is_covered, "{spec}{set:?}");
        }
        sets += found.sets.len();
        rivals += usize::from(found.sets.len() > 1);
    }
    assert!(sets >= 30 && rivals >= 3, "{sets} {rivals}");
}

#[test]
fn the_partial_rewriting_is_exact() {
    let (rng, mut added) = (&mut Rng::with_seed(2), 0);
    for _ in 0..60 {
        let knobs = Knobs::any(rng);
        let spec = random::spec(rng, knobs);
        let partial = spec.problem().partial_rewriting().unwrap();
        let longer = problem(&format!("{spec}{}", partial.view_lines.join("\n")));
        let check = longer.check(&partial.path).unwrap();
        assert_eq!([check.sound.holds(), check.exact.holds()], [Some(true); 2], "{spec}{partial:?}");
        added += partial.view_lines.len();
    }
    assert!(added > 30, "{added}");
}

#[test]
fn the_papers_example() {
    let partial = problem("view q1 = a view q2 = b query Q = a/(b|c)").partial_rewriting().unwrap();
    assert_eq!((partial.view_lines.join("\n").as_str(), partial.path.as_str()), ("view c = c", "q1/(q2|c)"));
}

#[test]
fn named_sets_come_before_single_labels() {
    assert_eq!(suggestions("let rail = b|c view A = a query Q = a/(b|c)"), [vec!["rail"], vec!["b", "c"]]);
}

#[test]
fn ties_go_to_the_set_that_needs_fewer_views() {
    let spec = "let narrow = a let wide = a|b view B = b view C = c query Q = (a|b)/c";
    assert_eq!(suggestions(spec), [["wide"], ["narrow"], ["a"]]);
}

#[test]
fn unnamed_labels_get_a_set_only_if_no_named_one_will_do() {
    assert_eq!(suggestions("view A = a query Q = a/_"), [["!a"]]);
    assert_eq!(suggestions("let any = _ view A = a query Q = a/_"), [["any"]]);
}

#[test]
fn only_sets_of_single_labels_are_candidates() {
    assert_eq!(suggestions("let none = a & b let never = !_ let twice = b/b view A = a query Q = a/b/b"), [["b"]]);
}

#[test]
fn new_views_get_names_and_spellings_that_parse() {
    let spec = "PREFIX ex: <http://example.org/>\nview b = z query Q = \"a\"/b/ex:c/\"view\" let b = z # the end";
    let partial = problem(spec).partial_rewriting().unwrap();
    let expected = [
        "view \"a\" = \"a\"",
        "view b_2 = \"b\"",
        "view <http://example.org/c> = <http://example.org/c>",
        "view \"view\" = \"view\"",
    ];
    assert_eq!(partial.view_lines.iter().sorted().collect_vec(), expected.iter().sorted().collect_vec());
}

#[test]
fn an_unused_view_changes_no_answer_and_any_other_changes_some() {
    let (rng, mut unused_views, mut used, mut shown) = (&mut Rng::with_seed(3), 0, 0, 0);
    for _ in 0..100 {
        let knobs = Knobs::any(rng);
        let case = Case::new(random::spec(rng, knobs));
        let Ok(unused) = problem(&case.spec.to_string()).analyze(2).unwrap().unused_views else { continue };
        let samples = (0..30).map(|size| random::extensions(rng, &case.spec, 2 + size % 3, 2 + size / 3)).collect_vec();
        for view in case.problem.spec().views() {
            let answers = |tuples: &Graph| {
                let mut answers = case.run(tuples, rpqc::Method::Certain, 2);
                answers.retain(|pair| pair.0 != pair.1 || !case.spec.query.is_nullable());
                answers
            };
            let without = |tuples: &Graph| Graph(tuples.0.iter().filter(|tuple| tuple.1 != view).cloned().collect());
            let matters = samples.iter().any(|tuples| answers(tuples) != answers(&without(tuples)));
            let is_unused = unused.iter().any(|name| name == view);
            assert!(!(is_unused && matters), "{}{view}", case.spec);
            unused_views += usize::from(is_unused);
            used += usize::from(!is_unused);
            shown += usize::from(matters);
        }
    }
    assert!(unused_views >= 30 && used >= 100 && 20 * shown >= 19 * used, "{unused_views} {used} {shown}");
}

#[test]
fn a_view_that_only_repeats_what_is_known_is_unused() {
    let spec = Spec { views: ["a", "b/c"].map(Path::parse).to_vec(), query: Path::parse("a/^a/a|a/b/^b") };
    assert_eq!(spec.problem().analyze(2).unwrap().unused_views.unwrap(), ["V1"]);
}
