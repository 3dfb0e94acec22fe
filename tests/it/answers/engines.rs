//! The kernel against the compiled programs, which ascent runs rule for rule.

use super::{answers, changed, options, tangle, tangled_spec};
use crate::support::command::{Sandbox, finish};
use crate::support::random::{self, Graph, Knobs, Pairs, Spec, node};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Engine, Method, Options, Problem, Structure};

fn on_ascent(options: &Options) -> Options {
    changed(options, |options| options.engine = Engine::Ascent)
}

fn unoptimised(options: &Options) -> Options {
    changed(options, |options| options.optimise = false)
}

fn template_size(problem: &Problem) -> usize {
    let template: serde_json::Value = serde_json::from_str(&problem.template().unwrap().to_json()).unwrap();
    template["elements"].as_array().unwrap().len()
}

#[test]
fn the_kernel_and_both_levels_of_the_program_agree() {
    let (mut rng, mut literal) = (Rng::with_seed(11), 0);
    for _ in 0..80 {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec(&mut rng, knobs);
        let (problem, tuples) = (spec.problem(), random::extensions(&mut rng, &spec, 4, 7));
        let size = template_size(&problem);
        let methods = [
            (Method::Regular, 2),
            (Method::Possible, 2),
            (Method::Cases, 2),
            (Method::Quick, 2),
            (Method::Datalog, 1),
            (Method::Datalog, 2),
            (Method::Datalog, 3),
        ];
        for (method, pebbles) in methods.into_iter().filter(|method| method.1 < 3 || size <= 5) {
            let (options, context) =
                (options(method, pebbles), format!("{method:?} {pebbles}\n{spec}{}", tuples.tsv()));
            let expected = answers(&problem, &tuples, &options);
            assert_eq!(answers(&problem, &tuples, &on_ascent(&options)), expected, "{context}");
            if size <= [0, 16, 8, 3][pebbles] {
                assert_eq!(answers(&problem, &tuples, &unoptimised(&options)), expected, "-O0 {context}");
                literal += 1;
            }
        }
    }
    assert!(literal > 250, "only {literal} programs were small enough to run as defined");
}

#[test]
fn the_layers_and_the_game_agree_with_ascent_where_each_gains() {
    let (mut rng, problem) = (Rng::with_seed(12), tangled_spec().problem());
    let mut gains = [0; 2];
    for round in 0..16 {
        let tuples = tangle(&mut rng);
        let methods = [(Method::Quick, 2), (Method::Datalog, 2), (Method::Datalog, 3)];
        let found = methods.into_iter().take(if round % 2 == 0 { 3 } else { 2 }).map(|(method, pebbles)| {
            // With three pebbles each pair costs ascent millions of facts, so there is one.
            let options = changed(&options(method, pebbles), |options| {
                (options.from, options.to) = (Some(node(0)), Some(node(4)))
            });
            let expected = answers(&problem, &tuples, &options);
            assert_eq!(answers(&problem, &tuples, &on_ascent(&options)), expected, "{pebbles}\n{}", tuples.tsv());
            expected.len()
        });
        gains.iter_mut().zip(found.tuple_windows()).for_each(|(gain, (fewer, more))| *gain += more - fewer);
    }
    assert!(gains.iter().all(|&gain| gain > 0), "{gains:?}");
}

/// Four pebbles, the two ends and a tag do not fit the engine's rows of fixed width.
#[test]
fn ascent_takes_rows_of_any_width() {
    let problem = Spec::of(&["a"], "a+").problem();
    let tuples = Graph([(0, 1), (1, 2)].map(|(source, target)| (source, "V0".to_owned(), target)).into());
    let found = answers(&problem, &tuples, &on_ascent(&unoptimised(&options(Method::Datalog, 4))));
    assert_eq!(found, [(0, 1), (0, 2), (1, 2)].into());
}

#[test]
fn a_fixed_end_selects_from_all_the_answers() {
    let (mut rng, mut selected) = (Rng::with_seed(13), 0);
    for round in 0..150 {
        let knobs = Knobs::any(&mut rng);
        let spec = if round % 5 == 0 { tangled_spec() } else { random::spec(&mut rng, knobs) };
        let tuples = if round % 5 == 0 { tangle(&mut rng) } else { random::extensions(&mut rng, &spec, 5, 9) };
        let problem = spec.problem();
        let method =
            [Method::Regular, Method::Cases, Method::Quick, Method::Datalog, Method::Certain, Method::Possible]
                [rng.usize(..6)];
        let all = answers(&problem, &tuples, &method.into());
        // Node 9 is in no tuple.
        let [source, target] = [(); 2].map(|()| [0, 0, 1, 1, 2, 3, 4, 9][rng.usize(..8)]);
        let by_empty_path = [source, target].into_iter().filter(|_| spec.query.is_nullable()).map(|end| (end, end));
        let all = all.into_iter().chain(by_empty_path).collect_vec();
        for (from, to) in [(Some(source), None), (None, Some(target)), (Some(source), Some(target))] {
            let fits =
                |pair: &(usize, usize)| from.is_none_or(|from| from == pair.0) && to.is_none_or(|to| to == pair.1);
            let expected: Pairs = all.iter().copied().filter(fits).collect();
            let bound = changed(&method.into(), |options| (options.from, options.to) = (from.map(node), to.map(node)));
            let mut ways = vec![on_ascent(&bound), bound.clone()];
            ways.extend((template_size(&problem) <= 8).then(|| unoptimised(&bound)));
            for way in ways {
                assert_eq!(answers(&problem, &tuples, &way), expected, "{way:?}\n{spec}{}", tuples.tsv());
            }
            selected += expected.len();
        }
    }
    assert!(selected > 200, "only {selected} answers were selected");
}

#[test]
fn the_program_of_cases_takes_any_fixed_ends() {
    let (mut rng, mut selected) = (Rng::with_seed(18), 0);
    for _ in 0..120 {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec_with_choice(&mut rng, knobs);
        let (problem, tuples) = (spec.problem(), random::extensions(&mut rng, &spec, 4, 12));
        let [source, target] = [(); 2].map(|()| Some(node(rng.usize(..4))));
        for (from, to) in [(source.clone(), None), (None, target.clone()), (source, target)] {
            let bound = changed(&Method::Cases.into(), |options| (options.from, options.to) = (from, to));
            let expected = answers(&problem, &tuples, &bound);
            for way in [on_ascent(&bound), unoptimised(&bound)] {
                assert_eq!(answers(&problem, &tuples, &way), expected, "{way:?}\n{spec}{}", tuples.tsv());
            }
            selected += expected.len();
        }
    }
    assert!(selected > 300, "only {selected} answers were selected");
}

#[test]
fn the_boolean_program_holds_exactly_for_the_answers() {
    let (mut rng, mut verdicts) = (Rng::with_seed(14), [0; 2]);
    for round in 0..60 {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec(&mut rng, knobs);
        let (problem, tuples) = (spec.problem(), random::extensions(&mut rng, &spec, 4, 7));
        let size = template_size(&problem);
        let pebbles = if size <= 5 { 1 + round % 3 } else { 2 };
        let expected = answers(&problem, &tuples, &options(Method::Datalog, pebbles));
        let boolean = changed(&options(Method::Datalog, pebbles), |options| options.boolean = true);
        let programs = [unoptimised(&boolean), boolean].map(|options| problem.compile(&options).unwrap());
        let views = (0..spec.views.len()).fold(Structure::new(4), |structure, view| {
            let name = format!("V{view}");
            structure
                .with_binary(&name, tuples.0.iter().filter(|tuple| tuple.1 == name).map(|tuple| (tuple.0, tuple.2)))
                .unwrap()
        });
        for (&source, &target) in tuples.nodes().iter().cartesian_product(&tuples.nodes()) {
            let marked = views.clone().with_unary("start", [source]).unwrap().with_unary("goal", [target]).unwrap();
            let is_answer = expected.contains(&(source, target));
            for program in &programs[usize::from(size > 12)..] {
                assert_eq!(
                    program.holds_on(&marked).unwrap(),
                    is_answer,
                    "{pebbles} ({source}, {target})\n{spec}{}",
                    tuples.tsv()
                );
            }
            verdicts[usize::from(is_answer)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

/// More nodes than any block has lanes, in a few clusters that are dense enough to have large cycles.
fn clusters(rng: &mut Rng, spec: &Spec) -> Graph {
    let cluster = |index: usize| {
        let edges = random::extensions(rng, spec, 30, 20 + 5 * index).0;
        edges.into_iter().map(move |(tail, view, head)| (tail * 24 + index, view, head * 24 + index))
    };
    Graph((0..24).flat_map(cluster).collect())
}

#[test]
fn every_width_and_number_of_threads_prints_what_ascent_does() {
    let mut rng = Rng::with_seed(15);
    let specs = [
        (Spec::of(&["a", "b", "a/b"], "(a|^a|b|^b)+"), "datalog"),
        (Spec::of(&["a", "b", "a|b"], "a+|b+"), "quick"),
        (Spec::of(&["a", "a|^a"], "a+|^a+"), "cases"),
        (Spec::of(&["a", "b", "a|b"], "a/a|b/b"), "datalog"),
    ];
    for (spec, method) in specs {
        let sandbox = Sandbox::new();
        sandbox.write("spec.rpq", spec.to_string()).write("views.tsv", clusters(&mut rng, &spec).tsv());
        let run = |lanes: &str, flags: &[&str]| {
            let mut command = sandbox.command("rpqc");
            finish(
                command.args(["run", "spec.rpq", "views.tsv", "-m", method]).args(flags).env("RPQC_LANES", lanes),
                b"",
            )
            .success()
        };
        let expected = run("", &["--engine", "ascent"]);
        assert!(expected.lines().count() > 1000);
        for (lanes, threads) in [("64", "1"), ("256", "3"), ("512", "2")] {
            assert!(run(lanes, &["-j", threads]) == expected, "{lanes} lanes on {threads} threads\n{spec}");
        }
    }
}

#[test]
fn collapsed_components_give_what_single_searches_do() {
    let (mut rng, spec) = (Rng::with_seed(16), Spec::of(&["a", "b"], "a*/b/(a|^b)*"));
    let (problem, tuples) = (spec.problem(), random::extensions(&mut rng, &spec, 700, 2000));
    let all = answers(&problem, &tuples, &Options::default());
    for source in tuples.nodes().into_iter().step_by(17) {
        let alone =
            answers(&problem, &tuples, &changed(&Options::default(), |options| options.from = Some(node(source))));
        assert!(all.range((source, 0)..(source + 1, 0)).eq(&alone), "from {source}");
    }
    assert!(all.len() > 100_000);
}

#[test]
fn a_fixed_end_reaches_along_a_chain_that_is_too_deep_to_scan() {
    let (problem, mut links) =
        (Spec::of(&["a"], "a+").problem(), (0..300).map(|at| (at, "V0".to_owned(), at + 1)).collect_vec());
    Rng::with_seed(17).shuffle(&mut links);
    let tuples = Graph(links);
    let onwards = answers(&problem, &tuples, &changed(&Options::default(), |options| options.from = Some(node(10))));
    let backwards = answers(&problem, &tuples, &changed(&Options::default(), |options| options.to = Some(node(290))));
    assert_eq!(onwards, (11..=300).map(|target| (10, target)).collect());
    assert_eq!(backwards, (0..290).map(|source| (source, 290)).collect());
}

#[test]
fn a_writer_that_panics_leaves_no_thread_waiting() {
    struct Broken;
    impl std::io::Write for Broken {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            panic!("as the test means it to")
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    // Each block of sources has more rows than a thread may hold.
    let problem = Spec::of(&["a"], "a+").problem();
    let mut ring = rpqc::Extensions::new(problem.spec());
    (0..4_000).for_each(|at| ring.insert(&node(at), "V0", &node((at + 1) % 4_000)).unwrap());
    let answers = problem.run(&ring, &Options::default()).unwrap();
    let write = std::panic::AssertUnwindSafe(|| answers.write(rpqc::Format::Tsv, &mut Broken));
    assert!(std::panic::catch_unwind(write).is_err());
}
