//! The rules that a case of a proof uses, found on the graph that the case's tuples stand for.

use super::NamedRow;
use super::cases::ProofCase;
use crate::automata::{Automata, Letter};
use crate::base::{OrderedMap, OrderedSet};
use crate::rules::Implied;
use crate::rules::derivation::{Application, derive};
use itertools::Itertools;

/// A rule gives an edge.
#[derive(Clone, Debug)]
pub(super) struct RuleUse {
    pub edge: NamedRow,
    pub line: usize,
    pub rule: String,
}

/// Each tuple comes with the word of each of its choices. One that the case assumes nothing of takes its first.
pub(super) fn rules_used(
    automata: &Automata,
    implied: &Implied,
    tuples: &[(&NamedRow, Vec<&[Letter]>)],
    case: &ProofCase,
    ends: [&str; 2],
) -> Option<Vec<RuleUse>> {
    let (mut nodes, mut edges) = (OrderedSet::from_iter(ends.map(str::to_owned)), Vec::new());
    for tuple in case.walk.iter().map(|step| step.tuple).unique() {
        let ([tail, view, head], words) = &tuples[tuple];
        let word = words[case.assumed.iter().find(|assumed| assumed.0 == tuple).map_or(0, |assumed| assumed.1)];
        let inner = (1..word.len()).map(|number| format!("(node {number} inside {tail} -{view}-> {head})"));
        let path = [tail.clone()]
            .into_iter()
            .chain(inner)
            .chain([head.clone()])
            .map(|name| nodes.insert_full(name).0)
            .collect_vec();
        for ((&from, &to), &letter) in path.iter().tuple_windows().zip(word) {
            edges.extend([(from, (letter, to)), (to, (letter.inverse(), from))]);
        }
    }
    let run = shortest_run(automata, &edges.into_iter().into_group_map(), nodes.get_index_of(ends[1])?)?;

    let spec = &automata.spec.0;
    let label = |class: usize| {
        automata.alphabet.members(class).first().filter(|_| Some(class) != automata.alphabet.unnamed).copied()
    };
    let word = run
        .iter()
        .map(|(letter, _)| Letter::new(label(letter.index()).unwrap_or(spec.labels.len()), letter.is_backward()));
    let applied = derive(implied, &implied.hierarchy.automaton(automata.definition.path).ok()?, &word.collect_vec())?;
    let name = |position: usize| nodes[position.checked_sub(1).map_or(0, |step| run[step].1)].clone();
    let used = |Application { rule, tail, head }| {
        let (line, text) = spec.quote_rule(rule);
        RuleUse { edge: [name(tail), spec.labels[spec.rules[rule].label].clone(), name(head)], line, rule: text }
    };
    Some(applied.into_iter().map(used).unique_by(|used| used.edge.clone()).collect())
}

/// The letters of a run of the query from node 0 to `target`, each with the node that it comes to.
fn shortest_run(
    automata: &Automata,
    edges: &std::collections::HashMap<usize, Vec<(Letter, usize)>>,
    target: usize,
) -> Option<Vec<(Letter, usize)>> {
    let query = &automata.query;
    // Each pair of a node and a state, with the position of the pair before it and the step from there.
    let mut reached: OrderedMap<_, Option<(usize, Letter, usize)>> =
        query.initial.iter().map(|state| ((0, state), None)).collect();
    for position in 0.. {
        let (node, state) = *reached.get_index(position)?.0;
        if node == target && query.accepting.contains(state) {
            let back = std::iter::successors(reached[position], |step| reached[step.0]).collect_vec();
            return Some(back.into_iter().rev().map(|(_, letter, node)| (letter, node)).collect());
        }
        for &(letter, next) in edges.get(&node).into_iter().flatten() {
            query
                .successors(state, letter)
                .for_each(|state| _ = reached.entry((next, state)).or_insert(Some((position, letter, next))));
        }
    }
    None
}
