//! Many sources and targets give just the answers between them.

use super::{answers, changed, tangle, tangled_spec};
use crate::support::random::{self, Knobs, node};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Engine, Method, Options};

/// Some nodes, of which the last two are not in the data; or no restriction.
fn some_nodes(rng: &mut Rng, nodes: usize) -> Option<Vec<usize>> {
    let count = [0, 1, 2, 3, nodes / 5, nodes / 2, nodes][rng.usize(..7)];
    (rng.u8(..3) > 0).then(|| (0..count).map(|_| rng.usize(..nodes + 2)).collect())
}

#[test]
fn every_method_and_engine_filters_as_a_plain_filter_does() {
    let (mut rng, mut total) = (Rng::with_seed(16), 0);
    for round in 0..240 {
        let (knobs, nodes) = (Knobs::any(&mut rng), if round % 4 == 3 { 120 } else { 5 });
        let spec = match round % 3 {
            _ if round % 12 == 0 => tangled_spec(),
            0 => random::spec_with_choice(&mut rng, knobs),
            _ => random::spec(&mut rng, knobs),
        };
        let tuples =
            if round % 12 == 0 { tangle(&mut rng) } else { random::extensions(&mut rng, &spec, nodes, nodes + 5) };
        let methods = [
            Method::Datalog,
            Method::Certain,
            Method::Regular,
            Method::Cases,
            Method::Quick,
            Method::Possible,
            Method::Conjunctive,
        ];
        let (problem, all) = (spec.problem(), Options::from(methods[round % 7]));
        let (everything, present) = (answers(&problem, &tuples, &all), tuples.nodes());
        for engine in [Engine::Auto, Engine::Ascent].into_iter().take(if nodes > 5 { 1 } else { 2 }) {
            let ends = [(); 2].map(|()| some_nodes(&mut rng, nodes));
            let options = changed(&all, |own| {
                [own.sources, own.targets] =
                    ends.each_ref().map(|list| Some(list.as_ref()?.iter().copied().map(node).collect()));
                (own.engine, own.optimise) = (engine, round % 5 > 0 || nodes > 5);
            });
            let absent =
                ends.iter().flatten().flatten().filter(|own| !present.contains(own) && spec.query.is_nullable());
            let is_asked = |pair: &(usize, usize)| {
                ends.iter()
                    .zip([pair.0, pair.1])
                    .all(|(list, end)| list.as_ref().is_none_or(|list| list.contains(&end)))
            };
            let expected = everything.iter().copied().chain(absent.map(|&own| (own, own))).filter(is_asked).collect();
            let found = answers(&problem, &tuples, &options);
            assert_eq!(found, expected, "{options:?}\n{spec}{}", tuples.tsv());
            total += found.len();
        }
    }
    assert!(total > 1_000, "{total}");
}

#[test]
fn an_index_that_is_kept_never_outlives_its_tuples() {
    let spec = rpqc::Spec::parse("spec", "view a  query on = a+  query back = ^a").unwrap();
    let mut extensions = rpqc::Extensions::new(&spec);
    for length in 1..5 {
        extensions.insert(&node(length - 1), "a", &node(length)).unwrap();
        for (source, query) in (0..=length).cartesian_product(["on", "back"]) {
            let options = changed(&Options::default(), |own| own.from = Some(node(source)));
            let found = spec.problem(Some(query)).unwrap().run(&extensions, &options).unwrap().count() as usize;
            assert_eq!(found, if query == "on" { length - source } else { source.min(1) });
        }
    }
}

#[test]
fn many_ends_that_are_not_in_the_data_share_a_warning() {
    let spec = rpqc::Spec::parse("spec", "view a  query Q = a+").unwrap();
    let mut extensions = rpqc::Extensions::new(&spec);
    extensions.insert(&node(0), "a", &node(1)).unwrap();
    let options = changed(&Options::default(), |own| own.sources = Some((0..52).map(node).collect()));
    let answers = spec.problem(None).unwrap().run(&extensions, &options).unwrap();
    let (last, named) = answers.warnings().split_last().unwrap();
    assert_eq!(last.to_string(), format!("{} more of the fixed ends are not in the data", 50 - named.len()));
}
