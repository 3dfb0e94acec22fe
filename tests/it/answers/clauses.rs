//! The method `cases` by the book: every set of states is a clause, and every word of a view is a case.

use super::automaton::Automaton;
use crate::support::naive;
use crate::support::random::{Graph, Pairs, Path, Spec};
use itertools::{Itertools, iproduct};
use std::collections::BTreeSet;

/// `None` if an automaton has more states than `most`. The views must be finite.
pub fn by_cases(spec: &Spec, tuples: &Graph, most: usize) -> Option<Pairs> {
    let [forwards, backwards] = [spec.query.clone(), Path::Inverse(Box::new(spec.query.clone()))].map(|query| {
        let automaton = Some(Automaton::of(&query)).filter(|automaton| automaton.accepting.len() <= most)?;
        Some(from_sources(spec, &automaton, tuples))
    });
    Some(forwards?.into_iter().chain(backwards?.into_iter().map(|(target, source)| (source, target))).collect())
}

fn from_sources(spec: &Spec, automaton: &Automaton, tuples: &Graph) -> Pairs {
    let states = automaton.accepting.len();
    // A node, a clause, and for each word the facts either of which lets the node gain the clause.
    let mut rules = Vec::new();
    for (tail, view, head) in &tuples.0 {
        let (view, nodes) = (&spec.views[view[1..].parse::<usize>().unwrap()], [*tail, *head]);
        if tail == head && view.is_nullable() {
            continue;
        }
        let words = naive::words(view, view.longest().unwrap()).into_iter().filter(|word| !word.is_empty());
        let effect = |word: naive::Word| {
            [0, 1].map(|end| {
                let alone = |state: usize| std::array::from_fn(|at| usize::from(at == end) << state);
                (0..states).map(|state| automaton.spread(&word, alone(state))).collect_vec()
            })
        };
        let effects = words.map(effect).collect_vec();
        for (gaining, clause) in iproduct!(0..2, 0..1_usize << states) {
            let leading_in = |reached: &[[usize; 2]]| {
                reached.iter().positions(|sets| sets[gaining] & clause != 0).map(|state| 1 << state).sum::<usize>()
            };
            let cases = effects.iter().map(|effect| [0, 1].map(|end| (nodes[end], leading_in(&effect[end]))));
            rules.push(((nodes[gaining], clause), cases.collect_vec()));
        }
    }
    let targets = |source: usize| {
        let mut held: BTreeSet<_> = (1..1 << states).step_by(2).map(|clause| (source, clause)).collect();
        loop {
            let is_met = |case: &[(usize, usize); 2]| case.iter().any(|fact| held.contains(fact));
            let new = rules.iter().filter(|rule| !held.contains(&rule.0) && rule.1.iter().all(is_met)).collect_vec();
            if new.is_empty() {
                return held
                    .into_iter()
                    .filter(|fact| fact.1 == automaton.accepting_set())
                    .map(move |fact| (source, fact.0));
            }
            held.extend(new.into_iter().map(|rule| rule.0));
        }
    };
    tuples.nodes().into_iter().flat_map(targets).collect()
}
