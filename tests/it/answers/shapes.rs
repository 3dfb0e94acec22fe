//! Every stage of a run, on graphs of every shape, against runs that must do without it.

use super::{answers, changed, options, without};
use crate::support::random::{Graph, Spec, node};
use crate::support::shapes::{self, SHAPES, SPECS};
use fastrand::Rng;
use itertools::iproduct;
use rpqc::{Engine, Limit, Method, Options, Progress, Watch};
use std::sync::Mutex;
use std::time::{Duration, Instant};

fn graph(shape: &str, size: usize, mixed: bool, rng: &mut Rng) -> Graph {
    Graph(
        shapes::tuples(shape, size, mixed, rng)
            .into_iter()
            .map(|(tail, view, head)| (tail, format!("V{view}"), head))
            .collect(),
    )
}

#[test]
fn the_kernel_agrees_with_the_programs_on_every_shape() {
    let (mut rng, mut found) = (Rng::with_seed(21), 0);
    for (hidden, views, query) in SPECS {
        let problem = Spec::of(&views, query).problem();
        for (shape, mixed, method) in iproduct!(SHAPES, [false, true], [Method::Cases, Method::Datalog]) {
            let tuples = graph(shape, if method == Method::Cases { 90 } else { 16 }, mixed, &mut rng);
            let expected =
                answers(&problem, &tuples, &changed(&method.into(), |options| options.engine = Engine::Ascent));
            assert_eq!(answers(&problem, &tuples, &method.into()), expected, "{method:?} {hidden}\n{}", tuples.tsv());
            found += expected.len();
        }
    }
    assert!(found > 10_000, "only {found} answers were compared");
}

#[test]
fn the_certain_answers_do_not_depend_on_which_stages_find_them() {
    let mut rng = Rng::with_seed(22);
    for ((hidden, views, query), shape, mixed) in iproduct!(SPECS, SHAPES, [false, true]) {
        let (spec, tuples) = (Spec::of(&views, query), graph(shape, 100, mixed, &mut rng));
        let (problem, certain) = (spec.problem(), Options::from(Method::Certain));
        let expected = answers(&without(&spec, &[Limit::Template, Limit::Clauses]), &tuples, &certain);
        assert_eq!(answers(&problem, &tuples, &certain), expected, "{hidden}\n{}", tuples.tsv());
        // `explain` gives one pair and all its tuples to the solver, and has none of the stages.
        let extensions = tuples.extensions(problem.spec());
        for (source, target) in iproduct!(0..3, 0..5) {
            let is_certain = problem.explain(&extensions, &node(source), &node(target)).unwrap().is_certain();
            assert_eq!(
                is_certain,
                expected.contains(&(source, target)),
                "{hidden} {source} {target}\n{}",
                tuples.tsv()
            );
        }
    }
}

#[test]
fn past_the_solvers_cap_the_game_has_the_same_answers() {
    let (mut rng, spec, mut gained) = (Rng::with_seed(23), super::tangled_spec(), 0);
    let (problem, capped) = (spec.problem(), without(&spec, &[Limit::Budget]));
    for _ in 0..12 {
        let tuples = super::tangle(&mut rng);
        let expected = answers(&problem, &tuples, &options(Method::Datalog, 3));
        assert_eq!(answers(&capped, &tuples, &options(Method::Datalog, 3)), expected, "{}", tuples.tsv());
        gained += expected.len() - answers(&problem, &tuples, &Options::default()).len();
    }
    assert!(gained > 0, "the third pebble never mattered");
}

#[test]
fn a_run_claims_all_the_certain_answers_only_if_it_has_them() {
    let (mut rng, spec, mut outcomes) = (Rng::with_seed(25), super::tangled_spec(), Vec::new());
    let problem = spec.problem();
    for _ in 0..12 {
        let tuples = super::tangle(&mut rng);
        let (extensions, all) =
            (tuples.extensions(problem.spec()), answers(&problem, &tuples, &Method::Certain.into()));
        for (method, pebbles) in [(Method::Cases, 2), (Method::Quick, 2), (Method::Datalog, 2), (Method::Datalog, 3)] {
            let bounds = problem.run_watched(&extensions, &options(method, pebbles), Watch::default()).unwrap();
            let has_all = bounds.proved.count() == all.len() as u64;
            assert!(has_all || !bounds.has_all_certain, "{method:?} {pebbles}\n{}", tuples.tsv());
            outcomes.push((pebbles, has_all, bounds.has_all_certain));
        }
    }
    for outcome in [(2, false, false), (2, true, true), (3, false, false), (3, true, true)] {
        assert!(outcomes.contains(&outcome), "{outcome:?} never came up");
    }
}

/// The deadline is made to pass at the start of each stage in turn.
#[test]
fn a_deadline_in_any_stage_leaves_true_bounds() {
    let spec = super::tangled_spec();
    let mut rng = Rng::with_seed(24);
    let copy = |index: usize| {
        super::tangle(&mut rng).0.into_iter().map(move |(tail, view, head)| (tail + 5 * index, view, head + 5 * index))
    };
    let (problem, tuples) = (spec.problem(), Graph((0..8).flat_map(copy).collect()));
    let (extensions, options) = (tuples.extensions(problem.spec()), options(Method::Datalog, 3));
    let all = answers(&problem, &tuples, &options);
    let stages = Mutex::new(Vec::new());
    let list = |progress: Progress| stages.lock().unwrap().push(progress.stage);
    let mut watch = Watch::default();
    watch.progress = Some(&list);
    assert_eq!(problem.run_watched(&extensions, &options, watch).unwrap().open, 0);
    let mut stages = stages.into_inner().unwrap();
    stages.dedup();
    assert!(stages.len() >= 6, "{stages:?}");
    for stage in stages {
        let deadline = Instant::now() + Duration::from_millis(300);
        let wait = |progress: Progress| {
            if progress.stage == stage {
                std::thread::sleep(deadline.saturating_duration_since(Instant::now()));
            }
        };
        let mut watch = Watch::default();
        watch.deadline = Some(deadline);
        watch.progress = Some(&wait);
        let cut = problem.run_watched(&extensions, &options, watch).unwrap();
        let proved = crate::support::random::numbered(cut.proved.pairs());
        assert!(proved.is_subset(&all) && cut.open > 0 && !cut.has_all_certain, "{stage}");
        assert!(proved.len() as u64 + cut.open >= all.len() as u64, "{stage}");
    }
}
