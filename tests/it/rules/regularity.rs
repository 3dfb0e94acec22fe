//! Which rules are regular, and what is said of the others.

use super::oracle::{Rule, Rules};
use super::parsed;
use crate::support::command::Sandbox;
use crate::support::naive::{self, Step};
use crate::support::random::{LABELS, Path};
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use rpqc::Spec;
use std::collections::BTreeSet;

/// The definition, on the words of up to six steps: a path of three shows any fault by then.
fn is_regular(rules: &Rules) -> bool {
    let path = |rule: &Rule| match rule.path() {
        own if own == Path::parse(&format!("{}+", rule.label)) => Path::parse(&format!("{0}/{0}", rule.label)),
        own => own,
    };
    let words = rules.0.iter().map(|rule| ((rule.label.clone(), false), naive::words(&path(rule), 6))).collect_vec();
    let words = || words.iter().flat_map(|(head, words)| words.iter().map(move |word| (head, word)));
    let inverse = |step: &Step| (step.0.clone(), !step.1);
    let mut implies: BTreeSet<_> =
        words().filter(|own| own.1.len() == 1).map(|own| (own.1[0].clone(), own.0.clone())).collect();
    implies.extend(implies.clone().iter().map(|(step, head)| (inverse(step), inverse(head))));
    let implies = transitive(implies);
    let leads = |from: &Step, to: &Step| implies.contains(&(from.clone(), to.clone()));
    let equivalent = |one: &Step, other: &Step| one == other || leads(one, other) && leads(other, one);
    let class = |step: &Step| {
        let steps = iproduct!(LABELS.map(String::from), [false, true]);
        steps.into_iter().find(|own| equivalent(own, step)).map_or(step.0.clone(), |own| own.0)
    };
    let placed = words().flat_map(|(head, word)| {
        word.iter().enumerate().map(move |(at, step)| (head, step, at == 0 || at + 1 == word.len()))
    });
    let lower = placed.unique().filter(|&(head, step, is_at_an_end)| !(is_at_an_end && equivalent(head, step)));
    transitive(lower.map(|(head, step, _)| (class(step), class(head))).collect()).iter().all(|(low, high)| low != high)
}

fn transitive<T: Ord + Clone>(mut pairs: BTreeSet<(T, T)>) -> BTreeSet<(T, T)> {
    loop {
        let joined = iproduct!(&pairs, &pairs).filter(|(one, other)| one.1 == other.0);
        let more = &pairs | &joined.map(|(one, other)| (one.0.clone(), other.1.clone())).collect();
        if more == pairs {
            return pairs;
        }
        pairs = more;
    }
}

#[test]
fn just_the_regular_rules_are_taken() {
    let (mut rng, mut seen) = (Rng::with_seed(8), [0; 2]);
    for round in 0..600 {
        let rules = Rules((0..=round % 3).map(|_| Rule::any(&mut rng, &LABELS)).collect());
        let refusal = parsed(&format!("{rules}view a query a")).problem(None).err().map(|error| error.to_string());
        assert_eq!(refusal.is_none(), is_regular(&rules), "{refusal:?}\n{rules}");
        assert!(refusal.iter().all(|refusal| refusal.contains("not regular")), "{refusal:?}");
        seen[usize::from(refusal.is_some())] += 1;
    }
    assert!(seen.iter().all(|&count| count > 150), "{seen:?}");
}

#[test]
fn the_rules_of_the_manual_are_regular() {
    let regular = [
        "rule a/a => a",
        "rule a+ => a",
        "rule a/b* => a",
        "rule a/b/a => a",
        "rule ^a => a  rule ^a/b => a",
        "rule a => b  rule b => a  rule b/c/a => a",
        "rule ^a => b  rule ^b => a  rule ^b/c => a",
    ];
    for rules in regular {
        assert!(parsed(&format!("{rules}  view a  query a")).problem(None).is_ok(), "{rules}");
    }
}

#[test]
fn a_refusal_has_the_place_and_the_cause() {
    let long_cycle = (0..15).map(|number| format!("rule l{number}/a => l{}", (number + 1) % 15)).join("\n");
    let refused = [
        "rule b/a/c => a",
        "rule a/a/a => a",
        "rule ^a/b => a",
        "rule a => b\nrule b => a\nrule c/b/c => a",
        "rule ^a => b\nrule ^b => a\nrule b/c => a",
        "rule a/c => b\nrule b/c => a",
        "rule c => d\nrule a => b\nrule b => e\nrule e/c => a",
        "rule b/_/b => a",
        &long_cycle,
        "rule b* => a",
        "rule b => ^a",
        "rule b => a/c",
        "rule b = a",
        "rule b -> a",
        "rule b ⇒ a",
        "let x = a|b\nrule c => x",
    ];
    let said = refused.map(|rules| {
        let error = Spec::parse("s", &format!("{rules}\nview a query a")).and_then(|spec| spec.problem(None));
        format!("{}\n{}\n", rules.lines().take(4).join(" ⏎ "), error.unwrap_err())
    });
    insta::assert_snapshot!(said.join("\n"));
}

#[test]
fn every_command_refuses_them_even_if_no_view_feeds_them() {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", "view a\nquery a\nrule y/x/y => x\n").write("d.tsv", "1\ta\t2\n");
    let commands = [
        "run s.rpq d.tsv",
        "run s.rpq d.tsv --all-queries",
        "eval s.rpq d.tsv",
        "materialize s.rpq d.tsv",
        "explain s.rpq d.tsv --from 1 --to 2",
        "export s.rpq d.tsv -t souffle -o out",
        "check s.rpq a",
        "compile s.rpq",
        "rewrite s.rpq",
        "analyze s.rpq",
        "template s.rpq",
    ];
    for command in commands {
        let said = sandbox.shell(&format!("rpqc {command}")).failure(2);
        assert!(said.starts_with("error: s.rpq:3:1: this rule is not regular"), "{command}: {said}");
    }
}
