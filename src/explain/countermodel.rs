//! A concrete graph for a choice of each tuple: a path of its own that spells the chosen word.

use super::NamedRow;
use crate::automata::{Automata, Letter};
use crate::data::Extensions;
use crate::eval::Tuple;
use crate::template::Effects;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A tuple that is not in `choices` takes its first. Also returns what the names of the invented nodes start with.
pub(super) fn countermodel(
    automata: &Automata,
    effects: &Effects,
    extensions: &Extensions,
    choices: &[(Tuple, usize)],
    ends: [&str; 2],
) -> (Vec<NamedRow>, String) {
    let nodes = &extensions.nodes;
    let choices: FxHashMap<_, _> =
        choices.iter().map(|(tuple, choice)| ((tuple.tail, tuple.view, tuple.head), *choice)).collect();
    let names = || (0..nodes.len() as u32).map(|node| nodes.name(node)).chain(ends);
    let mut invented = "via".to_owned();
    while names().any(|name| name.starts_with(&invented)) {
        invented.insert(0, '_');
    }

    let tuples = extensions
        .tuples
        .iter()
        .enumerate()
        .flat_map(|(view, pairs)| pairs.iter().map(move |pair| (pair.0, view, pair.1)));
    let tuples =
        tuples.sorted_unstable_by_key(|&(tail, view, head)| (nodes.name(tail), view, nodes.name(head))).dedup();
    let (empty, spelled): (Vec<_>, Vec<_>) =
        tuples.partition(|&(tail, view, head)| tail == head && effects.nullable.contains(view));
    // A table holds no node without an edge. Such a node gets a loop, unless that could answer the very pair.
    let mut has_edge = vec![false; nodes.len()];
    spelled.iter().flat_map(|tuple| [tuple.0, tuple.2]).for_each(|node| has_edge[node as usize] = true);
    let loops = empty
        .into_iter()
        .filter(|tuple| ends != [nodes.name(tuple.0); 2] && !std::mem::replace(&mut has_edge[tuple.0 as usize], true));

    let (mut graph, mut count) = (Vec::<NamedRow>::new(), 0);
    for tuple @ (tail, view, head) in spelled.iter().copied().chain(loops) {
        let word: &[Letter] = &effects.choices[view][choices.get(&tuple).map_or(0, |&choice| choice)].word;
        let inner = (count + 1..count + word.len()).map(|number| format!("{invented}{number}"));
        let path = [nodes.name(tail).to_owned()].into_iter().chain(inner).chain([nodes.name(head).to_owned()]);
        for ((from, to), letter) in path.tuple_windows().zip(word) {
            let (tail, head) = letter.orient(from, to);
            graph.push([tail, automata.alphabet.example(letter.index(), &automata.spec.0.labels), head]);
        }
        count += word.len() - 1;
    }
    (graph.into_iter().unique().collect(), invented)
}
