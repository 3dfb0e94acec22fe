//! Random rules, against applying them until nothing is new.

use super::oracle::Rules;
use super::{answers, between, fixed_ends, options, parsed, visible};
use crate::support::naive;
use crate::support::random::{self, Graph, Knobs, LABELS, Pairs, Path, UNNAMED};
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use rpqc::{Answers, Engine, Format, Method};

const FIVE: [&str; 5] = ["a", "b", "c", "d", "e"];
const SOUND: [Method; 5] = [Method::Regular, Method::Cases, Method::Quick, Method::Datalog, Method::Certain];

fn edges(rng: &mut Rng, labels: &[&str], nodes: usize, count: usize) -> Graph {
    let edge = |_| (rng.usize(..nodes), labels[rng.usize(..labels.len())].to_owned(), rng.usize(..nodes));
    Graph((0..count).map(edge).collect())
}

/// Each label, and a longer path; and the lines that make them `Q0`, `Q1`, … of this kind.
fn paths(rng: &mut Rng, labels: &[&str], kind: &str) -> (Vec<Path>, String) {
    let knobs = Knobs::any(rng);
    let paths =
        labels.iter().map(|label| Path::parse(label)).chain([random::path(rng, labels, 3, knobs)]).collect_vec();
    let lines = paths.iter().enumerate().map(|(number, path)| format!("{kind} Q{number} = {path}\n")).join("");
    (paths, lines)
}

/// The pairs of each of so many queries.
#[track_caller]
fn by_query(answers: &Answers, queries: usize) -> Vec<Pairs> {
    let rows = answers.rows().collect_vec();
    assert!(rows.is_sorted_by(|one, other| one < other), "the rows are unsorted or repeated");
    assert_eq!(answers.count(), rows.len() as u64);
    let of = |name: String| random::numbered(rows.iter().filter(|row| row.1 == Some(&name)).map(|row| (row.0, row.2)));
    (0..queries).map(|number| of(format!("Q{number}"))).collect()
}

#[test]
fn eval_and_materialize_see_the_saturated_graph() {
    let (mut rng, mut gained) = (Rng::with_seed(1), 0);
    for round in 0..300 {
        let (rules, (paths, queries)) = (Rules::tangled(&mut rng, &FIVE), paths(&mut rng, &FIVE, "query"));
        let (nodes, count) = if round % 60 == 0 { (24, 60) } else { (7, 10) };
        let edges = edges(&mut rng, &[&FIVE[..], &[UNNAMED]].concat(), nodes, count);
        let text = format!("{rules}{queries}{}", queries.replace("query", "view"));
        let (spec, saturated) = (parsed(&text), rules.saturated(&edges));
        let (graph, all) = (visible(&spec, &edges), spec.query_set(spec.queries()).unwrap());
        let expected = paths.iter().map(|path| naive::answers(path, &saturated)).collect_vec();
        for ends in fixed_ends(&edges) {
            let [from, to] = ends.map(|end| end.map(random::node));
            let found = by_query(&all.eval(&graph, from.as_deref(), to.as_deref()).unwrap(), paths.len());
            let wanted = expected.iter().map(|pairs| between(pairs, ends)).collect_vec();
            assert_eq!(found, wanted, "{ends:?}\n{text}{}", edges.tsv());
        }
        let alone = spec.eval(Some("Q5"), &graph, None, None).unwrap();
        assert_eq!(random::numbered(alone.pairs()), expected[5], "\n{text}{}", edges.tsv());

        let mut table = Vec::new();
        spec.materialize(&graph).unwrap().write(Format::Tsv, &mut table).unwrap();
        let rows = expected.iter().enumerate().flat_map(|(number, pairs)| {
            pairs.iter().map(move |(source, target)| format!("n{source}\tQ{number}\tn{target}"))
        });
        assert!(str::from_utf8(&table).unwrap().lines().sorted().eq(rows.sorted()), "\n{text}{}", edges.tsv());
        gained += saturated.0.len().saturating_sub(count);
    }
    assert!(gained > 3000, "the rules gave only {gained} edges");
}

#[test]
fn where_views_are_labels_every_method_and_engine_finds_the_closure() {
    let (mut rng, mut found) = (Rng::with_seed(2), 0);
    for round in 0..200 {
        let (rules, (paths, queries)) = (Rules::tangled(&mut rng, &FIVE), paths(&mut rng, &FIVE, "query"));
        // Some labels have no view, and a view may go backwards.
        let given = [&FIVE[..], &[UNNAMED]].concat().into_iter().filter(|&own| own == "a" || rng.u8(..4) > 0);
        let given = given.collect_vec();
        let (edges, turned) = (edges(&mut rng, &given, 7, 10), given[round % given.len()]);
        let view = |&label: &&str| format!("view {label} = {}{label}\n", if label == turned { "^" } else { "" });
        let tuple = |(x, label, y): (usize, String, usize)| if label == turned { (y, label, x) } else { (x, label, y) };
        let text = format!("{rules}{queries}{}", given.iter().map(view).join(""));
        let (spec, tuples) = (parsed(&text), Graph(edges.0.iter().cloned().map(tuple).collect()));
        let (extensions, saturated) = (tuples.extensions(&spec), rules.saturated(&edges));
        let all = spec.query_set(spec.queries()).unwrap();
        let expected = paths.iter().map(|path| naive::answers(path, &saturated)).collect_vec();
        let (method, one) = (SOUND[round % SOUND.len()], rng.usize(..paths.len()));
        let problem = spec.problem(Some(&format!("Q{one}"))).unwrap();
        for (engine, ends) in iproduct!([Engine::Auto, Engine::Ascent], fixed_ends(&edges)) {
            let (options, context) = (options(method, engine, ends), format!("\n{text}{}", tuples.tsv()));
            let wanted = expected.iter().map(|pairs| between(pairs, ends)).collect_vec();
            assert_eq!(by_query(&all.run(&extensions, &options).unwrap(), paths.len()), wanted, "{options:?}{context}");
            assert_eq!(answers(&problem, &tuples, &options).unwrap(), wanted[one], "Q{one} {options:?}{context}");
            assert!(all.is_proved_perfect(&options));
        }
        found += expected.iter().map(Pairs::len).sum::<usize>();
    }
    assert!(found > 4000, "only {found} answers were compared");
}

#[test]
fn certain_answers_hold_in_every_saturated_database() {
    let (mut rng, mut by_rules) = (Rng::with_seed(3), 0);
    for _ in 0..150 {
        let knobs = Knobs { finite_views: true, nullable_views: false, ..Knobs::any(&mut rng) };
        let (rules, spec) = (Rules::tangled(&mut rng, &LABELS), random::spec(&mut rng, knobs));
        let (text, tuples) = (format!("{rules}{spec}"), random::extensions(&mut rng, &spec, 3, 4));
        let (problem, Some(expected)) = (parsed(&text).problem(None).unwrap(), rules.certain(&spec, &tuples)) else {
            continue;
        };
        let run = |method: Method| answers(&problem, &tuples, &method.into());
        assert_eq!(run(Method::Certain).unwrap(), expected, "\n{text}{}", tuples.tsv());
        for method in [Method::Regular, Method::Cases, Method::Datalog] {
            assert!(run(method).unwrap().is_subset(&expected), "{method:?}\n{text}{}", tuples.tsv());
        }
        by_rules += expected.len() - naive::certain(&spec, &tuples).len();
    }
    assert!(by_rules > 100, "only {by_rules} answers needed a rule");
}

#[test]
fn with_hidden_choices_several_queries_have_the_answers_of_each_alone() {
    let (mut rng, mut found) = (Rng::with_seed(4), 0);
    for round in 0..72 {
        let knobs = Knobs::any(&mut rng);
        let rules = Rules::layered(&mut rng, &LABELS, round / 6 % 3, knobs.two_way);
        let (random, (paths, queries)) = (random::spec_with_choice(&mut rng, knobs), paths(&mut rng, &LABELS, "query"));
        let text = format!("{rules}{queries}{}", random.to_string().replace("query Q", "query Q4"));
        let (spec, tuples) = (parsed(&text), random::extensions(&mut rng, &random, 5, 9));
        let (all, extensions) = (spec.query_set(spec.queries()).unwrap(), tuples.extensions(&spec));
        let method = SOUND.get(round % 6).copied().unwrap_or(Method::Possible);
        let alone = |name| answers(&spec.problem(Some(name)).unwrap(), &tuples, &method.into()).unwrap();
        let expected = spec.queries().map(alone).collect_vec();
        for (engine, ends) in iproduct!([Engine::Auto, Engine::Ascent], fixed_ends(&tuples)) {
            let options = options(method, engine, ends);
            let together = by_query(&all.run(&extensions, &options).unwrap(), paths.len() + 1);
            let wanted = expected.iter().map(|pairs| between(pairs, ends)).collect_vec();
            assert_eq!(together, wanted, "{options:?}\n{text}{}", tuples.tsv());
        }
        found += expected.iter().map(Pairs::len).sum::<usize>();
    }
    assert!(found > 1000, "only {found} answers were compared");
}
