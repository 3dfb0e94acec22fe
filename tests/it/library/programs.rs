//! A program's public parts are enough to run it, and to write a back end.

#[path = "../../../examples/prolog.rs"]
#[allow(dead_code)]
mod example;

use crate::support::command::{Sandbox, installed};
use crate::support::random::{self, Graph, Knobs, Pairs, node};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::program::{Atom, Literal, Role, Var};
use rpqc::{Method, Options, Program};
use serde_json::json;
use std::collections::BTreeSet;

/// Tries every value for every variable.
fn interpret(program: &Program, tuples: &Graph) -> Pairs {
    let mut facts = vec![BTreeSet::new(); program.predicates().len()];
    for (predicate, facts) in program.predicates().iter().zip(&mut facts) {
        match &predicate.role {
            Role::View(_) => {
                facts.extend(tuples.0.iter().filter(|own| own.1 == predicate.name).map(|own| vec![own.0, own.2]))
            }
            Role::Constant(name) => {
                facts.extend(tuples.nodes().into_iter().filter(|&own| node(own) == *name).map(|own| vec![own]))
            }
            role => assert_eq!(*role, Role::Derived),
        }
    }
    for stratum in program.strata() {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for rule in &stratum.rules {
                let bound = rule
                    .body
                    .iter()
                    .flat_map(|literal| if let Literal::Holds(atom) = literal { atom.vars() } else { &[] });
                let variables = bound.unique().collect_vec();
                for values in
                    variables.iter().map(|_| tuples.nodes().into_iter().collect_vec()).multi_cartesian_product()
                {
                    let value = |variable: &Var| values[variables.iter().position(|&own| own == variable).unwrap()];
                    let row = |atom: &Atom| atom.vars().iter().map(value).collect_vec();
                    let holds = |literal: &Literal| match literal {
                        Literal::Holds(atom) => facts[atom.pred.index()].contains(&row(atom)),
                        Literal::Not(atom) => !facts[atom.pred.index()].contains(&row(atom)),
                        Literal::Differ(one, other) => value(one) != value(other),
                        other => panic!("{other:?}"),
                    };
                    has_changed |= rule.body.iter().all(holds) && facts[rule.head.pred.index()].insert(row(&rule.head));
                }
            }
        }
    }
    facts[program.output().index()].iter().map(|row| (row[0], row[1])).collect()
}

/// Gives each of some random programs and its tuples to `evaluate`, which must return what a run does.
fn agrees_with_a_run(rounds: usize, evaluate: impl Fn(&Program, &Graph) -> Pairs) {
    let (mut rng, mut found) = (Rng::with_seed(33), 0);
    for round in 0..rounds {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec_with_choice(&mut rng, knobs);
        let (problem, tuples) = (spec.problem(), random::extensions(&mut rng, &spec, 3, 8));
        let mut options = Options::from([Method::Cases, Method::Datalog, Method::Regular][round % 3]);
        options.from = (round % 2 == 0).then(|| node(tuples.0[0].0));
        let extensions = tuples.extensions(problem.spec());
        let expected = random::numbered(&problem.run(&extensions, &options).unwrap());
        assert_eq!(evaluate(&problem.compile(&options).unwrap(), &tuples), expected, "\n{spec}{}", tuples.tsv());
        found += expected.len();
    }
    assert!(found > rounds, "only {found} answers were compared");
}

#[test]
fn a_naive_interpreter_of_the_public_parts_has_the_answers() {
    agrees_with_a_run(36, interpret);
}

#[test]
fn the_example_back_end_has_the_answers_on_prolog() {
    if installed("swipl") {
        agrees_with_a_run(12, |program, tuples| {
            let facts =
                tuples.0.iter().map(|(source, view, target)| format!("tuple(n{source}, '{view}', n{target}).\n"));
            let sandbox = Sandbox::new();
            sandbox.write("program.pl", facts.collect::<String>() + &example::prolog(program));
            let goal = r#"swipl -q -g 'forall(answer(S, T), format("~w ~w~n", [S, T]))' -t halt program.pl"#;
            random::numbered(sandbox.shell(goal).success().lines().map(|line| line.split_once(' ').unwrap()))
        });
    }
}

#[test]
fn reports_and_programs_serialize() {
    let problem = random::Spec::of(&["a*"], "a+").problem();
    let extensions = Graph(vec![(0, "V0".to_owned(), 1)]).extensions(problem.spec());
    let (analysis, explanation) = (problem.analyze(2).unwrap(), problem.explain(&extensions, "n0", "n1").unwrap());
    assert_eq!(json!(analysis)["complexity"], "datalog");
    assert_eq!(json!(explanation)["tuples"], json!([["n0", "V0", "n1"]]));
    assert_eq!(json!(problem.check("V0").unwrap())["sound"], false);
    assert_eq!(json!(problem.template().unwrap())["automaton"]["states"], 2);
    insta::assert_snapshot!(
        json!(problem.compile(&Options::default()).unwrap()).to_string().replace("{\"head\"", "\n{\"head\"")
    );
}
