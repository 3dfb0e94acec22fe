//! The library, as a Rust program uses it.

mod building;
mod cancelling;
mod errors;
mod programs;

use crate::support::random::{self, Spec};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Extensions, Graph, Limit, Limits, Options};

#[test]
fn the_iterator_and_the_callback_give_what_is_written() {
    let mut rng = Rng::with_seed(31);
    for spec in [Spec::of(&["a", "b"], "a/b*"), Spec::of(&["a", "b", "a|b"], "a+|b+")] {
        let problem = spec.problem();
        let extensions = random::extensions(&mut rng, &spec, 2_000, 3_000).extensions(problem.spec());
        let (answers, mut written) = (problem.run(&extensions, &Options::default()).unwrap(), Vec::new());
        answers.write(rpqc::Format::Tsv, &mut written).unwrap();
        let rows = str::from_utf8(&written).unwrap().lines().map(|line| line.split_once('\t').unwrap()).collect_vec();
        assert!(rows.len() > 2_000 && rows.iter().copied().eq(&answers));
        let mut seen = Vec::new();
        let stop = answers.try_for_each(|source, target| {
            seen.push((source, target));
            if seen.len() < 1_500 { Ok(()) } else { Err("enough") }
        });
        assert_eq!((stop, &seen[..]), (Err("enough"), &rows[..1_500]));
    }
}

#[test]
fn tuples_that_are_loaded_once_serve_many_queries_on_many_threads() {
    let spec =
        rpqc::Spec::parse("s.rpq", "view hop = a  view skip = b  query one = a  query far = a+  query both = a/b")
            .unwrap();
    let mut extensions = Extensions::new(&spec);
    extensions.view_mut("hop").unwrap().extend((0..9).map(|node| (node.to_string(), (node + 1).to_string())));
    extensions.try_extend([("9", "skip", "x"), ("9", "skip", "y")]).unwrap();
    let count = |query| spec.problem(Some(query)).unwrap().run(&extensions, &Options::default()).unwrap().count();
    let counts = std::thread::scope(|scope| {
        ["one", "far", "both"].map(|query| scope.spawn(move || count(query))).map(|thread| thread.join().unwrap())
    });
    assert_eq!(counts, [9, 45, 2]);
}

#[test]
fn graphs_and_limits_come_from_iterators() {
    let limits: Limits = [(Limit::States, 7), (Limit::Rules, 9)].into_iter().collect();
    assert_eq!(limits, Limits::default().with(Limit::States, 7).with(Limit::Rules, 9));
    let spec = rpqc::Spec::parse("s.rpq", "query Q = a/b").unwrap();
    let mut graph = Graph::new(&spec);
    graph.extend([("1", "a", "2"), ("2", "b", "3")]);
    assert_eq!(spec.eval(None, &graph, None, None).unwrap().pairs(), [("1", "3")]);
}

#[test]
#[allow(deprecated)]
fn old_names_still_work() {
    let problem = Spec::of(&["a"], "a").problem();
    let extensions = Extensions::new(problem.spec());
    let bounds: rpqc::Bracket = problem.run_watched(&extensions, &Options::default(), Default::default()).unwrap();
    assert_eq!((bounds.proved.count(), bounds.open), (0, 0));
}
