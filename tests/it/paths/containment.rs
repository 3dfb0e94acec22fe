//! Containment of two-way paths.

use super::{matches, word_of};
use crate::support::naive;
use crate::support::random::{self, Knobs, LABELS};
use fastrand::Rng;
use rpqc::{Containment, PathQuery};

fn contains(container: &str, contained: &str) -> Containment {
    let [container, contained] = [container, contained].map(|text| PathQuery::parse("path", text).unwrap());
    container.contains(&contained).unwrap()
}

#[test]
fn agrees_with_trying_every_short_word() {
    let (mut rng, mut held) = (Rng::with_seed(6), 0);
    for _ in 0..1500 {
        let knobs = Knobs { two_way: rng.bool(), ..Knobs::any(&mut rng) };
        let [small, large] = [3, 6].map(|most| {
            let steps = rng.usize(1..=most);
            random::path(&mut rng, &LABELS[..2], steps, knobs)
        });
        let matched_below = match contains(&large.to_string(), &small.to_string()) {
            Containment::Holds => {
                let graph = random::graph(&mut rng, 5, 9);
                assert!(
                    naive::answers(&small, &graph).is_subset(&naive::answers(&large, &graph)),
                    "{small} in {large}"
                );
                held += 1;
                5
            }
            Containment::Misses(witness) => {
                let word = word_of(&witness);
                assert!(matches(&small, &word) && !matches(&large, &word), "{small} in {large}: {witness}");
                word.len().min(5)
            }
        };
        for word in naive::words(&small, 4).iter().filter(|word| word.len() < matched_below) {
            assert!(matches(&large, word), "{small} in {large}: {word:?}");
        }
    }
    assert!(held > 100, "{held}");
}

#[test]
fn labels_that_only_one_path_names_and_that_neither_does_are_told_apart() {
    assert_eq!(contains("!a", "b|c"), Containment::Holds);
    assert_eq!(contains("!(a|b)", "!a"), Containment::Misses("b".into()));
    assert_eq!(contains("a|other", "_"), Containment::Misses("other_2".into()));
    assert_eq!(contains("a|!a", "_"), Containment::Holds);
    assert_eq!(contains("a", "\"x y\"/^<urn:p>"), Containment::Misses("\"x y\"/^<urn:p>".into()));
}

#[test]
fn the_empty_path_and_no_path() {
    assert_eq!(contains("a+", "a*"), Containment::Misses("()".into()));
    assert_eq!(contains("a/^a|^a/a", "()"), Containment::Misses("()".into()));
    assert_eq!(contains("!_", "!_"), Containment::Holds);
    assert_eq!(contains("!_", "a"), Containment::Misses("a".into()));
}

/// The subset construction would need 2^40 states here.
#[test]
fn antichains_keep_the_search_small() {
    assert_eq!(contains("(a|b){0,40}|(a|b)*/(a|b/a?)/(a|b){40}", "(a|b)*"), Containment::Holds);
}
