//! Each method against an oracle that follows its definition.

use super::clauses::by_cases;
use super::pebbles::Template;
use super::{answers, options, tangle, tangled_spec, without};
use crate::support::naive;
use crate::support::random::{self, Graph, Knobs, Spec};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Format, Limit, Method, Options};

fn finite(rng: &mut Rng) -> Knobs {
    Knobs { finite_views: true, ..Knobs::any(rng) }
}

#[test]
fn cases_proves_what_its_rules_do_on_every_set_of_states() {
    let (mut rng, mut compared, mut beyond_walks) = (Rng::with_seed(6), 0, 0);
    while compared < 300 {
        let knobs = finite(&mut rng);
        let spec = random::spec_with_choice(&mut rng, knobs);
        let tuples = random::extensions(&mut rng, &spec, 5, 12);
        let Some(expected) = by_cases(&spec, &tuples, 6) else { continue };
        let problem = without(&spec, &[Limit::Template]);
        assert_eq!(answers(&problem, &tuples, &Method::Cases.into()), expected, "\n{spec}{}", tuples.tsv());
        beyond_walks += expected.difference(&answers(&spec.problem(), &tuples, &Method::Regular.into())).count();
        compared += 1;
    }
    assert!(beyond_walks > 50, "only {beyond_walks} answers needed more than a walk");
}

#[test]
fn one_and_two_pebbles_win_what_they_win_on_the_literal_template() {
    let (mut rng, mut played, mut found) = (Rng::with_seed(1), 0, 0);
    while played < 120 {
        let knobs = finite(&mut rng);
        let spec = random::spec(&mut rng, knobs);
        let Some(template) = Template::of(&spec, 4) else { continue };
        let (problem, tuples) = (spec.problem(), random::extensions(&mut rng, &spec, 4, 7));
        for (method, pebbles) in [(Method::Datalog, 1), (Method::Quick, 2), (Method::Datalog, 2)] {
            let expected =
                if method == Method::Quick { template.quick(&tuples) } else { template.datalog(&tuples, pebbles) };
            assert_eq!(
                answers(&problem, &tuples, &options(method, pebbles)),
                expected,
                "{method:?} {pebbles}\n{spec}{}",
                tuples.tsv()
            );
            found += expected.len();
        }
        played += 1;
    }
    assert!(found > 500, "only {found} answers were compared");
}

#[test]
fn three_pebbles_win_what_they_win_on_the_literal_template() {
    let spec = Spec::of(&["a|b", "a"], "(a|b)*/(a/a|b/b)/(a|b)*");
    let (mut rng, problem, template) = (Rng::with_seed(2), spec.problem(), Template::of(&spec, 4).unwrap());
    let mut gained = 0;
    for _ in 0..8 {
        let mut tuples = Graph((0..5).map(|node| (node, "V0".to_owned(), (node + rng.usize(1..3)) % 5)).collect());
        tuples.0.push((rng.usize(..2), format!("V{}", rng.usize(..2)), rng.usize(2..5)));
        let expected = template.datalog(&tuples, 3);
        assert_eq!(answers(&problem, &tuples, &options(Method::Datalog, 3)), expected, "{}", tuples.tsv());
        gained += expected.len() - answers(&problem, &tuples, &Options::default()).len();
    }
    assert!(gained > 0, "the third pebble never mattered");
}

#[test]
fn certain_answers_hold_whichever_word_each_tuple_stands_for() {
    let (mut rng, mut beyond_walks) = (Rng::with_seed(3), 0);

    for round in 0..320 {
        let knobs = finite(&mut rng);
        let spec =
            if round % 4 == 0 { random::spec(&mut rng, knobs) } else { random::spec_with_choice(&mut rng, knobs) };
        let (problem, tuples) = (spec.problem(), random::extensions(&mut rng, &spec, 3, 5));
        let expected = naive::certain(&spec, &tuples);

        for problem in
            [&problem, &without(&spec, &[Limit::Template]), &without(&spec, &[Limit::Template, Limit::Clauses])]
        {
            assert_eq!(answers(problem, &tuples, &Method::Certain.into()), expected, "\n{spec}{}", tuples.tsv());
        }
        beyond_walks += expected.len() - answers(&problem, &tuples, &Method::Regular.into()).len();
    }
    assert!(beyond_walks > 20, "only {beyond_walks} answers needed more than a walk");
}

#[test]
fn each_method_finds_what_the_one_before_it_does() {
    let (mut rng, spec) = (Rng::with_seed(4), tangled_spec());
    let ladder = [
        (Method::Regular, 2),
        (Method::Cases, 2),
        (Method::Quick, 2),
        (Method::Datalog, 2),
        (Method::Datalog, 3),
        (Method::Certain, 2),
        (Method::Possible, 2),
    ];
    let (problem, mut gains) = (spec.problem(), [0; 6]);
    for round in 0..40 {
        let mut tuples = tangle(&mut rng);
        // Two pebbles see that a loop repeats its label, and cases do not.
        tuples.0.extend((round % 8 == 0).then(|| (4, "V0".to_owned(), 4)));
        let found = ladder.map(|(method, pebbles)| answers(&problem, &tuples, &options(method, pebbles)));
        for (gain, (fewer, more)) in gains.iter_mut().zip(found.iter().tuple_windows()) {
            assert!(fewer.is_subset(more), "{}", tuples.tsv());
            *gain += more.len() - fewer.len();
        }
        assert_eq!(
            answers(&problem, &tuples, &options(Method::Datalog, 5)),
            found[5],
            "a pebble for each node\n{}",
            tuples.tsv()
        );
    }
    assert!(gains.iter().all(|&gain| gain > 0), "some method never gained: {gains:?}");
}

#[test]
fn eval_and_materialize_agree_with_relational_algebra() {
    let mut rng = Rng::with_seed(5);
    for round in 0..200 {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec(&mut rng, knobs);
        // The larger graphs are dense enough for their components to be collapsed.
        let edges = if round % 50 == 0 { random::graph(&mut rng, 70, 400) } else { random::graph(&mut rng, 6, 10) };
        let parsed = spec.parsed();
        let mut graph = rpqc::Graph::new(&parsed);
        edges.0.iter().for_each(|(tail, label, head)| graph.insert(&random::node(*tail), label, &random::node(*head)));
        let selected = parsed.eval(None, &graph, None, None).unwrap();
        assert_eq!(random::numbered(selected.pairs()), naive::answers(&spec.query, &edges), "\n{spec}{}", edges.tsv());

        let mut table = Vec::new();
        parsed.materialize(&graph).unwrap().write(Format::Tsv, &mut table).unwrap();
        let rows = Graph::from_rows(
            str::from_utf8(&table).unwrap().lines().map(|row| row.split('\t').collect_tuple().unwrap()),
        );
        assert!(
            rows.0.into_iter().sorted().eq(naive::materialize(&spec, &edges).0.into_iter().sorted()),
            "\n{spec}{}",
            edges.tsv()
        );
    }
}
