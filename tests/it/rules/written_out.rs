//! A spec with rules means the spec in which each label is replaced by the paths that imply it.

use super::oracle::Rules;
use super::{answers, options};
use crate::support::random::{self, Graph, Knobs, LABELS};
use fastrand::Rng;
use rpqc::{Engine, Error, Limit, Limits, Method, Problem, RewritingKind, Spec};

/// The problem with rules and the one without, some tuples, and all that as text.
fn twins(rng: &mut Rng) -> ([Problem; 2], Graph, String) {
    let (knobs, count) = (Knobs::any(rng), rng.usize(1..=2));
    let (rules, spec) = (Rules::layered(rng, &LABELS, count, knobs.two_way), random::spec(rng, knobs));
    let views = spec.views.iter().map(|view| rules.written_out(view)).collect();
    let plain = random::Spec { views, query: rules.written_out(&spec.query) };
    let limits = Limits::default().with(Limit::Steps, 2_000_000).with(Limit::Budget, 200_000);
    let problem = |text: String| Spec::parse_within("s", &text, &limits).unwrap().problem(None).unwrap();
    let tuples = random::extensions(rng, &spec, 5, 9);
    let context = format!("\n{rules}{spec}{}", tuples.tsv());
    ([format!("{rules}{spec}"), plain.to_string()].map(problem), tuples, context)
}

/// Both results, unless one is past a limit.
#[track_caller]
fn both<T>(results: [rpqc::Result<T>; 2]) -> Option<[T; 2]> {
    let is_past_a_limit = results.iter().any(|result| matches!(result, Err(Error::Limit { .. })));
    (!is_past_a_limit).then(|| results.map(Result::unwrap))
}

#[test]
fn every_method_has_the_same_answers() {
    use Method::*;
    let (mut rng, mut compared) = (Rng::with_seed(5), 0);
    for round in 0..120 {
        let ([ruled, plain], tuples, context) = twins(&mut rng);
        for method in [Regular, Conjunctive, Cases, Quick, Datalog, Certain, Possible] {
            let mut options = options(method, [Engine::Auto, Engine::Ascent][round % 2], [None; 2]);
            options.variables = if method == Datalog && round % 3 == 0 { 1 } else { 2 };
            let results = [answers(&ruled, &tuples, &options), answers(&plain, &tuples, &options)];
            let Some([found, expected]) = both(results) else { continue };
            assert_eq!(found, expected, "{options:?}{context}");
            compared += 1;
        }
    }
    assert!(compared > 700, "only {compared} runs were compared");
}

#[test]
fn rewritings_have_the_same_answers_and_exactness() {
    let (mut rng, mut compared) = (Rng::with_seed(6), 0);
    for _ in 0..80 {
        let (problems, tuples, context) = twins(&mut rng);
        for kind in [RewritingKind::Regular, RewritingKind::Possible] {
            let Some(rewritings) = both(problems.each_ref().map(|problem| problem.rewrite(&kind))) else { continue };
            let Some(reports) = both(rewritings.each_ref().map(|rewriting| rewriting.to_json())) else { continue };
            let [ruled, plain] = reports.map(|text| serde_json::from_str::<serde_json::Value>(&text).unwrap());
            let selected = |report: &serde_json::Value| {
                crate::support::naive::answers(&random::Path::parse(report["path"].as_str().unwrap()), &tuples)
            };
            let is_loose = ruled["loose"] == true || plain["loose"] == true;
            assert!(is_loose || selected(&ruled) == selected(&plain), "{ruled} {plain}{context}");
            let exact = [&ruled["exact"], &plain["exact"]].map(|verdict| verdict.as_bool());
            assert!(exact.contains(&None) || exact[0] == exact[1], "{ruled} {plain}{context}");
            compared += 1;
        }
    }
    assert!(compared > 120, "only {compared} rewritings were compared");
}

#[test]
fn analyses_have_the_same_verdicts() {
    let (mut rng, mut verdicts) = (Rng::with_seed(7), [0; 2]);
    for _ in 0..50 {
        let (problems, _, context) = twins(&mut rng);
        let [ruled, plain] = problems.map(|problem| {
            let own = problem.analyze(2).unwrap();
            [own.regular_empty, own.regular_exact, own.regular_perfect, own.datalog_perfect, own.lossless]
                .map(|verdict| verdict.holds())
        });
        for (found, expected) in ruled.into_iter().zip(plain).filter_map(|(one, other)| one.zip(other)) {
            assert_eq!(found, expected, "{ruled:?} {plain:?}{context}");
            verdicts[usize::from(found)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 40), "{verdicts:?}");
}
