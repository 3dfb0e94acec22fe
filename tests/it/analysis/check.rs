//! The verdicts of `check` on a user's own rewriting.

use super::replay::{Case, Tally, database, word};
use crate::support::naive::{self, Nfa};
use crate::support::random::{self, Graph, Knobs, Path, Spec};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Check, Method, Verdict, Witness};

fn check_and_replay(case: &Case, path: &Path, rng: &mut Rng) -> Check {
    let check = case.problem.check(&path.to_string()).unwrap();
    let context = format!("{}{path}\n{check}", case.spec);
    if let Some(Witness::Expansion { views, labels, .. }) = check.sound.witness() {
        let (views, labels) = (word(views), word(labels));
        let expand = |(view, backwards): &naive::Step| {
            let view = case.spec.views[view[1..].parse::<usize>().unwrap()].clone();
            if *backwards { Path::Inverse(Box::new(view)) } else { view }
        };
        assert!(Nfa::of(path).accepts(&views), "{context}");
        assert!(Nfa::of(&Path::Sequence(views.iter().map(expand).collect())).accepts(&labels), "{context}");
        let matched = naive::answers(&case.spec.query, &naive::line(&labels)).contains(&(0, labels.len()));
        assert!(if labels.is_empty() { !case.spec.query.is_nullable() } else { !matched }, "{context}");
        return check;
    }
    assert_eq!(check.sound.holds(), Some(true));
    let (extensions, databases) = case.samples(rng);
    let own = |tuples: &Graph| naive::answers(path, tuples);
    let regular = |tuples: &Graph| case.run(tuples, Method::Regular, 2);
    assert!(extensions.iter().all(|tuples| own(tuples).is_subset(&case.certain(tuples))), "{context}");
    case.assert_reaches(&check.maximal, &extensions, regular, own);
    case.assert_reaches(&check.perfect, &extensions, |tuples| case.certain(tuples), own);
    case.assert_exactness(&check.exact, &databases, own);
    let missed = |database: &Graph| {
        let tuples = naive::materialize(&case.spec, database);
        &(&regular(&tuples) - &own(&tuples)) & &case.wanted(database)
    };
    match &check.maximal_expanded {
        Verdict::Yes => assert!(databases.iter().all(|database| missed(database).is_empty()), "{context}"),
        verdict => {
            let (database, pair) = database(verdict.witness().expect("a witness"));
            assert!(missed(&database).contains(&pair), "{context}");
        }
    }
    check
}

#[test]
fn verdicts_on_random_paths_replay() {
    let (rng, mut tally) = (&mut Rng::with_seed(1), Tally::default());
    for _ in 0..150 {
        let knobs = Knobs::any(rng);
        let case = Case::new(random::spec(rng, knobs));
        let names = case.problem.spec().views().collect_vec();
        let plain = Knobs { negated_sets: false, ..knobs };
        let mut paths = (1..7).map(|size| random::path(rng, &names, 1 + size / 2, plain)).collect_vec();
        let partial = case.problem.partial_rewriting().unwrap();
        paths.push(Path::parse(if partial.view_lines.is_empty() { &partial.path } else { "!_" }));
        for path in &paths {
            let check = check_and_replay(&case, path, rng);
            tally.add("sound", check.sound.holds());
            if check.sound.holds() == Some(true) {
                tally.add("maximal", check.maximal.holds());
                tally.add("maximal once expanded", check.maximal_expanded.holds());
                tally.add("exact", check.exact.holds());
                tally.add("perfect", check.perfect.holds());
            }
        }
    }
    for question in ["sound", "maximal", "maximal once expanded", "exact", "perfect"] {
        tally.assert(question, 40, 1);
    }
}

/// Sound, maximal, maximal once expanded, exact, perfect.
fn verdicts(views: &[&str], query: &str, path: &str) -> String {
    let check = check_and_replay(&Case::new(Spec::of(views, query)), &Path::parse(path), &mut Rng::with_seed(2));
    let verdicts = [check.sound, check.maximal, check.maximal_expanded, check.exact, check.perfect];
    verdicts.iter().map(|verdict| if verdict.holds().unwrap() { "yes" } else { "no" }).join(" ")
}

#[test]
fn a_path_can_be_maximal_only_once_expanded() {
    assert_eq!(verdicts(&["a*"], "a*", "V0"), "yes no yes yes no");
    assert_eq!(verdicts(&["a*"], "a*", "V0*"), "yes yes yes yes yes");
}

#[test]
fn an_exact_path_need_not_be_perfect() {
    assert_eq!(verdicts(&["a", "b", "a|b"], "a+|b+", "V0+|V1+|V2"), "yes yes yes yes no");
}

#[test]
fn a_nullable_view_may_stand_for_the_empty_path() {
    assert_eq!(verdicts(&["a*"], "a+", "V0"), "no no no no no");
}

#[test]
fn paths_are_compared_by_their_answers_not_their_words() {
    assert_eq!(verdicts(&["a"], "a/^a/a", "V0/^V0/V0"), "yes yes yes yes yes");
    // Every node is on a tuple, so going there and back is as good as the empty path.
    assert_eq!(verdicts(&["a"], "(a|^a)*", "(V0|^V0)+"), "yes yes yes yes yes");
    assert_eq!(verdicts(&["a"], "a*", "V0+"), "yes no yes yes no");
}

#[test]
fn a_turn_inside_a_view_is_beyond_any_path() {
    assert_eq!(verdicts(&["a/b", "c"], "a/^a/c", "!_"), "yes yes yes no no");
}
