//! Each explanation, checked without trusting the code that made it.

use super::{answers, changed, tangle, tangled_spec, without};
use crate::support::naive;
use crate::support::random::{self, Graph, Knobs, Path, Spec, node};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Explanation, Limit, Method, Problem};
use serde_json::Value;

type Pair = (usize, usize);

fn is_certain(problem: &Problem, tuples: &Graph, (source, target): Pair) -> bool {
    let options = changed(&Method::Certain.into(), |options| {
        (options.from, options.to) = (Some(node(source)), Some(node(target)))
    });
    !answers(problem, tuples, &options).is_empty()
}

fn check_countermodel(spec: &Spec, tuples: &Graph, pair: Pair, explanation: &Explanation) {
    let number = |name: &str| {
        name.strip_prefix("via")
            .map_or_else(|| name[1..].parse().unwrap(), |invented| 100 + invented.parse::<usize>().unwrap())
    };
    let graph = Graph(
        explanation
            .rows()
            .into_iter()
            .map(|[tail, label, head]| (number(tail), label.to_owned(), number(head)))
            .collect(),
    );
    let selected = naive::materialize(spec, &graph);
    for tuple in &tuples.0 {
        let is_empty_at_the_pair = (tuple.0, tuple.2) == pair
            && spec.views[tuple.1[1..].parse::<usize>().unwrap()].is_nullable()
            && pair.0 == pair.1;
        assert!(
            selected.0.contains(tuple) || is_empty_at_the_pair,
            "the graph does not fit {tuple:?}\n{spec}{explanation}"
        );
    }
    assert!(!naive::answers(&spec.query, &graph).contains(&pair), "\n{spec}{explanation}");
}

/// Returns the number of cases, which may be too many to list.
fn check_proof(spec: &Spec, problem: &Problem, tuples: &Graph, pair: Pair, explanation: &Explanation) -> usize {
    let forcing = Graph::from_rows(explanation.rows().into_iter().map(<(&str, &str, &str)>::from));
    assert!(forcing.0.iter().all(|tuple| tuples.0.contains(tuple)));
    assert!(is_certain(problem, &forcing, pair), "\n{spec}{explanation}");
    for fewer in forcing.0.iter().cloned().combinations(forcing.0.len().max(1) - 1).filter(|_| !forcing.0.is_empty()) {
        assert!(!is_certain(problem, &Graph(fewer), pair), "a tuple can be left out\n{spec}{explanation}");
    }
    let report: Value = serde_json::from_str(&explanation.to_json()).unwrap();
    let Some(cases) = report["cases"].as_array() else { return usize::MAX };
    let index = |entry: &Value| entry["tuple"].as_u64().unwrap() as usize;
    for case in cases {
        // The walk's tuples force the pair once each assumed one is a view of just its path.
        let (mut narrowed, mut walked) = (spec.clone(), forcing.clone());
        for assumption in case["if"].as_array().unwrap() {
            walked.0[index(assumption)].1 = format!("V{}", narrowed.views.len());
            narrowed.views.push(Path::parse(assumption["path"].as_str().unwrap()));
        }
        let walk = Graph(case["walk"].as_array().unwrap().iter().map(|step| walked.0[index(step)].clone()).collect());
        assert!(is_certain(&without(&narrowed, &[Limit::Template]), &walk, pair), "a case fails\n{spec}{explanation}");
    }
    // The cases cover every way to give each assumed tuple one of the paths that are named for it.
    let assumed = |case: &Value| {
        case["if"].as_array().unwrap().iter().map(|entry| (index(entry), entry["path"].to_string())).collect_vec()
    };
    let named = cases.iter().flat_map(assumed).unique().into_group_map_by(|assumption| assumption.0);
    for world in named.values().multi_cartesian_product().take(500) {
        assert!(
            cases.iter().any(|case| assumed(case).iter().all(|assumption| world.contains(&assumption))),
            "a case is missing\n{explanation}"
        );
    }
    cases.len()
}

#[test]
fn every_explanation_holds_up() {
    let (mut rng, mut countermodels, mut walks, mut splits) = (Rng::with_seed(21), 0, 0, 0);
    for round in 0..70 {
        let knobs = Knobs::any(&mut rng);
        let spec = if round % 6 == 0 { tangled_spec() } else { random::spec(&mut rng, knobs) };
        let tuples = if round % 6 == 0 { tangle(&mut rng) } else { random::extensions(&mut rng, &spec, 4, 7) };
        let problem = spec.problem();
        let (extensions, certain) =
            (tuples.extensions(problem.spec()), answers(&problem, &tuples, &Method::Certain.into()));
        for (&source, &target) in tuples.nodes().iter().cartesian_product(&tuples.nodes()) {
            let (pair, explanation) =
                ((source, target), problem.explain(&extensions, &node(source), &node(target)).unwrap());
            assert_eq!(explanation.is_certain(), certain.contains(&pair), "\n{spec}{}{explanation}", tuples.tsv());
            if !explanation.is_certain() {
                check_countermodel(&spec, &tuples, pair, &explanation);
                countermodels += 1;
            } else if check_proof(&spec, &problem, &tuples, pair, &explanation) > 1 {
                splits += 1;
            } else {
                walks += 1;
            }
        }
    }
    assert!(countermodels > 300 && walks > 100 && splits > 20, "{countermodels} {walks} {splits}");
}

#[test]
fn invented_names_avoid_the_users() {
    let problem =
        rpqc::Spec::parse("spec", "view V = !(other|other_2)/a; query Q = other/a").unwrap().problem(None).unwrap();
    let mut extensions = rpqc::Extensions::new(problem.spec());
    extensions.insert("via1", "V", "_via").unwrap();
    let explanation = problem.explain(&extensions, "via1", "_via").unwrap();
    let [[_, label, middle], _] = explanation.rows()[..] else { panic!("{explanation}") };
    assert_eq!(middle, "__via1");
    assert!(!["other", "other_2"].contains(&label));
}
