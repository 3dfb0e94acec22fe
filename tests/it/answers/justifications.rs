//! The proofs of `--why`, and what `explain` says is missing, checked by the certain answers.

use super::{answers, changed, tangle, tangled_spec};
use crate::support::random::{self, Graph, Knobs, node};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Extensions, Method, Problem, ReadOptions};
use serde_json::Value;

fn is_certain(problem: &Problem, tuples: &Graph, [source, target]: [&str; 2]) -> bool {
    let options =
        changed(&Method::Certain.into(), |own| (own.from, own.to) = (Some(source.into()), Some(target.into())));
    !answers(problem, tuples, &options).is_empty()
}

fn cases(seed: u64, count: usize) -> impl Iterator<Item = (random::Spec, Graph)> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |round| {
        let knobs = Knobs::any(&mut rng);
        let spec = match round % 4 {
            0 => return (tangled_spec(), tangle(&mut rng)),
            1 => random::spec(&mut rng, knobs),
            _ => random::spec_with_choice(&mut rng, knobs),
        };
        let tuples = random::extensions(&mut rng, &spec, 4, 8);
        (spec, tuples)
    })
}

/// Whether some walk of fewer tuples than `length` from the source to the target forces the pair when it is laid out as a line.
fn has_shorter_walk(problem: &Problem, tuples: &Graph, (source, target): (usize, usize), length: usize) -> bool {
    let walks = (1..length.min(4)).flat_map(|steps| std::iter::repeat_n(&tuples.0, steps).multi_cartesian_product());
    let is_walk = |walk: &Vec<&(usize, String, usize)>| {
        walk[0].0 == source
            && walk[walk.len() - 1].2 == target
            && walk.iter().all(|step| step.0 != step.2)
            && walk.windows(2).all(|steps| steps[0].2 == steps[1].0)
    };
    walks.filter(is_walk).any(|walk| {
        let line = Graph(walk.iter().enumerate().map(|(at, step)| (at, step.1.clone(), at + 1)).collect());
        is_certain(problem, &line, [&node(0), &node(walk.len())])
    })
}

#[test]
fn each_proof_is_enough_alone_and_no_walk_is_shorter() {
    let (mut walks, mut others) = (0, 0);
    for (round, (spec, tuples)) in cases(31, 120).enumerate() {
        let (problem, table, mut read) = (spec.problem(), tuples.tsv(), ReadOptions::default());
        let mut extensions = Extensions::new(problem.spec());
        read.keep_places = true;
        extensions.read_from("t.tsv", table.as_bytes(), &read).unwrap();
        let options = changed(&Method::Certain.into(), |own| own.to = (round % 3 == 0).then(|| node(2)));
        let found = problem.run(&extensions, &options).unwrap();
        let proofs: Vec<_> = problem.why(&extensions, &found).unwrap().iter().try_collect().unwrap();
        assert!(proofs.iter().map(|proof| (proof.source, proof.target)).eq(&found));
        for proof in proofs {
            let rows = || proof.because.iter().map(|tuple| (tuple.source, tuple.view, tuple.target));
            assert!(
                is_certain(&problem, &Graph::from_rows(rows()), [proof.source, proof.target]),
                "{proof:?}\n{spec}{table}"
            );
            for (tuple, (source, view, target)) in proof.because.iter().zip(rows()) {
                assert_eq!(table.lines().nth(tuple.line.unwrap() - 1).unwrap(), format!("{source}\t{view}\t{target}"));
            }
            let pair = *random::numbered([(proof.source, proof.target)]).first().unwrap();
            let end = rows().try_fold(proof.source, |at, (source, _, target)| (at == source).then_some(target));
            let length = if end == Some(proof.target) || spec.is_two_way() { proof.because.len() } else { usize::MAX };
            // A proof by cases of a two-way spec may have more tuples than a walk, but then there is no walk.
            assert!(
                spec.is_two_way() && length > 3 || !has_shorter_walk(&problem, &tuples, pair, length),
                "{proof:?}\n{spec}{table}"
            );
            *if end == Some(proof.target) { &mut walks } else { &mut others } += 1;
        }
    }
    assert!(walks > 200 && others > 50, "{walks} {others}");
}

#[test]
fn a_pair_that_is_only_possible_gets_no_proof() {
    let spec = random::Spec::of(&["a|b"], "a");
    let (problem, tuples) = (spec.problem(), Graph(vec![(0, "V0".into(), 1)]));
    let extensions = tuples.extensions(problem.spec());
    let possible = problem.run(&extensions, &Method::Possible.into()).unwrap();
    let message = problem.why(&extensions, &possible).unwrap().write(&mut Vec::new()).unwrap_err().to_string();
    assert!(message.contains("is no certain answer"), "{message}");
}

#[test]
fn the_missing_tuple_makes_the_pair_certain() {
    let (mut missing, mut blocking) = (0, 0);
    for (spec, tuples) in cases(32, 60) {
        let problem = spec.problem();
        let extensions = tuples.extensions(problem.spec());
        for (source, target) in (0..5).map(node).cartesian_product((0..5).map(node)) {
            let explanation = problem.explain(&extensions, &source, &target).unwrap().brief();
            let summary = &explanation.to_json().parse::<Value>().unwrap()["summary"];
            assert!(explanation.is_certain() || explanation.to_string().lines().count() <= 12, "{explanation}");
            let tuple =
                |cells: &Value| Graph::from_rows([[0, 1, 2].map(|at| cells[at].as_str().unwrap()).into()]).0.remove(0);
            for block in summary["blocking"].as_array().into_iter().flatten() {
                assert!(
                    tuples.0.contains(&tuple(&block["tuple"])) && block["chosen"] != block["needed"],
                    "{explanation}"
                );
                blocking += 1;
            }
            if summary["missing"].is_array() {
                let more = Graph([&tuples.0[..], &[tuple(&summary["missing"])]].concat());
                assert!(is_certain(&problem, &more, [&source, &target]), "\n{spec}{}{explanation}", tuples.tsv());
                missing += 1;
            }
        }
    }
    assert!(missing > 300 && blocking > 100, "{missing} {blocking}");
}
