//! Each "yes" of `analyze` holds on random input, and each witness replays.

use super::replay::{Case, Tally, word};
use crate::support::naive;
use crate::support::random::{self, Graph, Knobs, Spec};
use fastrand::Rng;
use rpqc::{Analysis, Complexity, Limit, Limits, Method, Verdict, Witness};

/// Tests on many specs do not wait for the searches that find nothing.
const BUDGET: u64 = 3_000_000;

fn analyze_and_replay(spec: Spec, n: usize, budget: u64, rng: &mut Rng, tally: &mut Tally) -> Analysis {
    let parsed =
        rpqc::Spec::parse_within("random.rpq", &spec.to_string(), &Limits::default().with(Limit::Budget, budget));
    let analysis = parsed.unwrap().problem(None).unwrap().analyze(n).unwrap();
    let case = Case::new(spec);
    let (extensions, databases) = case.samples(rng);
    let certain = |tuples: &Graph| case.certain(tuples);
    let regular = |tuples: &Graph| case.run(tuples, Method::Regular, 2);
    let datalog = |n: usize| {
        let case = &case;
        move |tuples: &Graph| case.run(tuples, Method::Datalog, n)
    };
    match &analysis.regular_empty {
        Verdict::Yes => assert!(extensions.iter().all(|tuples| regular(tuples).is_empty()), "{}", case.spec),
        Verdict::No(Some(Witness::ViewPath(path))) if path == "()" => assert!(case.spec.query.is_nullable()),
        Verdict::No(Some(Witness::ViewPath(path))) => {
            assert!(certain(&naive::line(&word(path))).contains(&(0, word(path).len())), "{}{path}", case.spec);
        }
        other => assert!(other.holds().is_none(), "{other:?}"),
    }
    case.assert_exactness(&analysis.regular_exact, &databases, regular);
    case.assert_exactness(&analysis.datalog_exact, &databases, datalog(n));
    case.assert_exactness(&analysis.lossless, &databases, certain);
    case.assert_reaches(&analysis.regular_perfect, &extensions, certain, regular);
    case.assert_reaches(&analysis.datalog_perfect, &extensions, certain, datalog(n));
    assert!(analysis.regular_perfect.holds() != Some(false) || analysis.regular_perfect.witness().is_some());
    if let Some(proof) = analysis.proof {
        case.assert_reaches(
            &Verdict::Yes,
            &extensions[..if proof.variables() > 3 { 4 } else { 8 }],
            certain,
            datalog(proof.variables()),
        );
        if let Some(verdict) = &analysis.one_fewer_perfect {
            case.assert_reaches(verdict, &extensions[..4], certain, datalog(proof.variables() - 1));
        }
    }
    tally.add("empty", analysis.regular_empty.holds());
    tally.add("regular exact", analysis.regular_exact.holds());
    tally.add("regular perfect", analysis.regular_perfect.holds());
    tally.add("datalog exact", analysis.datalog_exact.holds());
    tally.add("datalog perfect", analysis.datalog_perfect.holds());
    tally.add("lossless", analysis.lossless.holds());
    tally.add("datalog", analysis.complexity.as_ref().ok().map(|&complexity| complexity == Complexity::Datalog));
    analysis
}

fn tally_of(seed: u64, count: usize, n: usize, knobs: impl Fn(&mut Rng) -> Knobs) -> Tally {
    let (rng, mut tally) = (&mut Rng::with_seed(seed), Tally::default());
    for _ in 0..count {
        let knobs = knobs(rng);
        analyze_and_replay(random::spec(rng, knobs), n, BUDGET, rng, &mut tally);
    }
    tally
}

#[test]
fn one_way_specs_are_decided() {
    let tally = tally_of(1, 200, 2, |rng| Knobs { two_way: false, nullable_views: false, ..Knobs::any(rng) });
    for question in ["empty", "regular exact", "regular perfect", "lossless"] {
        tally.assert(question, 30, 0);
    }
    tally.assert("datalog exact", 30, 2);
    tally.assert("datalog perfect", 8, 30);
    tally.assert("datalog", 3, 3);
}

#[test]
fn nullable_views_and_inverse_steps() {
    let tally = tally_of(2, 200, 2, |rng| {
        let two_way = rng.bool();
        Knobs { two_way, nullable_views: !two_way || rng.bool(), ..Knobs::any(rng) }
    });
    for question in ["empty", "regular exact", "regular perfect", "lossless", "datalog exact"] {
        tally.assert(question, 30, 6);
    }
    tally.assert("datalog perfect", 5, 22);
    tally.assert("datalog", 2, 10);
}

#[test]
fn one_pebble_and_three() {
    tally_of(3, 40, 1, Knobs::any).assert("datalog perfect", 3, 2);
    tally_of(4, 40, 3, Knobs::any).assert("datalog exact", 8, 1);
}

fn analysis_of(views: &[&str], query: &str) -> Analysis {
    let budget = Limits::default().get(Limit::Budget);
    analyze_and_replay(Spec::of(views, query), 2, budget, &mut Rng::with_seed(5), &mut Tally::default())
}

#[test]
fn views_can_be_lossless_with_no_regular_rewriting() {
    let analysis = analysis_of(&["a/b*", "a/c*", "b*/a|c*/a"], "a/b*/a|a/c*/a");
    assert_eq!(
        [analysis.regular_empty.holds(), analysis.lossless.holds(), analysis.datalog_exact.holds()],
        [Some(true); 3]
    );
}

#[test]
fn a_nullable_view_loses_only_cycles() {
    let analysis = analysis_of(&["a*"], "a+");
    assert!(matches!(analysis.lossless.witness(), Some(Witness::Database(example)) if example.rows.len() == 1));
    // Here the tuple of the second view makes up for the loop that the first one hides.
    assert_eq!(analysis_of(&["a/b*", "a/c*", "b*/a|c*/a", "b*"], "a/b*/a|a/c*/a").lossless.holds(), Some(true));
}

#[test]
fn a_finite_two_way_query_is_decided_word_by_word() {
    assert_eq!(analysis_of(&["a/b", "c"], "a/^a/c").lossless.holds(), Some(false));
    let analysis = analysis_of(&["a|e", "a|f", "^c|^d", "e/c|f/d"], "a/(c|d)|e/c|f/d");
    assert_eq!([analysis.regular_exact.holds(), analysis.lossless.holds()], [Some(false), Some(true)]);
}

#[test]
fn two_pebbles_get_a_witness_where_they_fall_short() {
    for (views, query) in [(&["a|b"][..], "(a|b)*/(a/a|b/b)/(a|b)*"), (&["a", "b", "a|b"], "a+|b+")] {
        assert!(analysis_of(views, query).datalog_perfect.witness().is_some(), "{query}");
    }
}

#[test]
fn a_small_budget_leaves_verdicts_open_and_changes_none() {
    let (rng, mut open) = (&mut Rng::with_seed(6), 0);
    for round in 0..40 {
        let knobs = Knobs::any(rng);
        let spec = random::spec_with_choice(rng, knobs);
        let analysis = analyze_and_replay(spec, 2, 10_u64.pow(round % 5), rng, &mut Tally::default());
        for line in analysis.to_string().lines().filter(|line| line.contains("undecided")) {
            assert!(line.contains("raise the limit `budget`"), "{line}");
            open += 1;
        }
    }
    assert!(open > 40, "{open}");
}
