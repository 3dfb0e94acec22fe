//! Rules that would be far too large if they were written out.

use super::oracle::{Rule, Rules};
use super::{answers, between, fixed_ends, options, parsed, visible};
use crate::support::naive;
use crate::support::random::{self, Graph, Path};
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use rpqc::{Engine, Error, Limit, Limits, Method, Options, PrintOptions, Spec, Target};

/// `l{depth}` is 2^depth steps of `l0`.
fn doubling(depth: usize) -> String {
    (0..depth).map(|level| format!("rule l{level}/l{level} => l{}\n", level + 1)).join("")
}

#[test]
fn thousands_of_rules_that_no_view_feeds_change_nothing() {
    let unfed = format!("{}rule l3000/a => b\nrule b/l2999 => b\n", doubling(3000));
    for views in ["view V0 = a view V1 = c", "view V0 = a view V1 = a|c"] {
        let fed = format!("rule a/a|c => b\n{views}\nquery Q = b+\n");
        let limits = Limits::default().with(Limit::States, 20);
        let [few, many] = [fed.clone(), fed + &unfed]
            .map(|text| Spec::parse_within("s", &text, &limits).unwrap().problem(None).unwrap());
        let program = |problem: &rpqc::Problem| {
            problem.print(&Options::default(), Target::Datalog, &PrintOptions::default()).unwrap()
        };
        assert_eq!(program(&many), program(&few));
        let tuples = Graph::from_rows([("n0", "V0", "n1"), ("n1", "V0", "n2")]);
        assert_eq!(answers(&many, &tuples, &Options::default()).unwrap(), [(0, 2)].into());
    }
}

#[test]
fn a_chain_that_doubles_sixty_times_goes_round_a_cycle() {
    let spec = parsed(&format!("{}view l0 query l60", doubling(60)));
    let cycle = Graph((0..11).map(|node| (node, "l0".to_owned(), (node + 1) % 11)).collect());
    let (problem, steps) = (spec.problem(None).unwrap(), ((1u64 << 60) % 11) as usize);
    let expected = (0..11).map(|node| (node, (node + steps) % 11)).collect();
    for (engine, ends) in iproduct!([Engine::Auto, Engine::Ascent], fixed_ends(&cycle)) {
        let found = answers(&problem, &cycle, &options(Method::Datalog, engine, ends)).unwrap();
        assert_eq!(found, between(&expected, ends), "{engine:?} {ends:?}");
    }
    assert_eq!(random::numbered(spec.eval(None, &visible(&spec, &cycle), None, None).unwrap().pairs()), expected);
}

#[test]
fn deep_chains_of_every_shape_agree_with_saturation() {
    const SHAPES: [&str; 6] = ["L/L", "L/a/L", "L/^L", "^L/a?/L", "L/L|a", "L/L/a*"];
    const CLOSURES: [&str; 4] = ["H/a", "^H", "H/H", "^a/H"];
    let (mut rng, mut found) = (Rng::with_seed(9), 0);
    for _ in 0..6 {
        let mut rules = Rules(Vec::new());
        for level in 0..16 {
            let (low, high) = (format!("l{level}"), format!("l{}", level + 1));
            let shapes = [SHAPES[rng.usize(..SHAPES.len())]].into_iter().chain(CLOSURES.get(rng.usize(..16)).copied());
            let rule = |shape: &str| Rule::new(Path::parse(&shape.replace('L', &low).replace('H', &high)), &high);
            rules.0.extend(shapes.map(rule));
        }
        // Where each label permutes the nodes, long paths neither die out nor lead everywhere.
        let mut edges = Graph::default();
        for label in ["l0", "a"] {
            let mut targets = (0..12).collect_vec();
            targets.chunks_mut(3).for_each(|block| rng.shuffle(block));
            edges.0.extend(targets.into_iter().enumerate().map(|(source, target)| (source, label.to_owned(), target)));
        }
        let text = format!("{rules}view l0 view a query Q = l16/^l12|l14");
        let expected = naive::answers(&Path::parse("l16/^l12|l14"), &rules.saturated(&edges));
        let problem = parsed(&text).problem(None).unwrap();
        for (engine, ends) in iproduct!([Engine::Auto, Engine::Ascent], fixed_ends(&edges).into_iter().take(2)) {
            let found = answers(&problem, &edges, &options(Method::Datalog, engine, ends)).unwrap();
            assert_eq!(found, between(&expected, ends), "{engine:?} {ends:?}\n{text}");
        }
        found += expected.len();
    }
    assert!(found > 60, "only {found} answers were compared");
}

#[test]
fn with_a_hidden_choice_a_deep_chain_is_past_a_limit() {
    let text = format!("{}view V0 = l0|l0/l0 query l60", doubling(60));
    let problem = Spec::parse_within("s", &text, &Limits::default().with(Limit::States, 500)).unwrap().problem(None);
    let refusal = answers(&problem.unwrap(), &Graph::from_rows([("n0", "V0", "n1")]), &Options::default());
    assert!(matches!(refusal, Err(Error::Limit { limit: Limit::States, .. })), "{refusal:?}");
}
