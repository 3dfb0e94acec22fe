//! The oracles agree with one another, and the random specs are valid and varied.

use crate::support::naive::{self, Nfa};
use crate::support::random::{self, Graph, Knobs, LABELS, Pairs, Path, Spec};
use fastrand::Rng;

#[test]
fn words_automata_and_answers_agree() {
    let rng = &mut Rng::with_seed(1);
    let all = naive::words(&Path::parse("(_|^_)*"), 3);
    for _ in 0..100 {
        let knobs = Knobs::any(rng);
        let path = random::path(rng, &LABELS, 4, knobs);
        let (words, nfa) = (naive::words(&path, 3), Nfa::of(&path));
        assert_eq!(naive::words(&Path::parse(&path.to_string()), 3), words, "{path}");
        assert!(all.iter().all(|word| nfa.accepts(word) == words.contains(word)), "{path}");
        for word in words.iter().filter(|word| !word.is_empty()) {
            assert!(naive::answers(&path, &naive::line(word)).contains(&(0, word.len())), "{path} on {word:?}");
        }
    }
}

#[test]
fn certain_answers_reason_by_cases() {
    let spec = Spec::of(&["a", "b", "a|b"], "a+|b+");
    let extensions = Graph::from_rows([("n0", "V0", "n1"), ("n1", "V2", "n2"), ("n0", "V1", "n1")]);
    assert_eq!(naive::certain(&spec, &extensions), Pairs::from([(0, 1), (0, 2), (1, 2)]));
    let extensions = Graph::from_rows([("n0", "V0", "n1"), ("n2", "V0", "n2")]);
    assert_eq!(naive::certain(&Spec::of(&["a?"], "a+"), &extensions), Pairs::from([(0, 1)]));
}

#[test]
fn random_specs_are_valid() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..200 {
        let knobs = Knobs::any(rng);
        let spec = random::spec(rng, knobs);
        assert_eq!(spec.problem().spec().views().count(), spec.views.len());
        assert!(knobs.two_way || !spec.is_two_way(), "{spec}");
        assert!(knobs.nullable_views || !spec.views.iter().any(Path::is_nullable), "{spec}");
        assert!(
            !knobs.finite_views || spec.views.iter().all(|view| view.longest() <= Some(3) && view.longest().is_some())
        );
    }
}
