//! A search for a database with an answer that a method does not find on its complete extensions.
//!
//! Every answer has a word of the query behind it, and a method finds no less on a larger database. So it is enough
//! to try each word as a path, and with nullable views also each way in which that path can meet itself.

use super::Witness;
use super::small_graph::{SmallGraph, database_witness, materialized};
use crate::automata::folding::missed_word;
use crate::automata::{Automata, Letter, Nfa};
use crate::base::{Bits, Limits, Meter, Result};
use crate::paths::expansion;
use itertools::Itertools;

const WHAT: &str = "the search for a database with an answer that is missed";

/// Tries the `suspect`, and then the words that `found` does not answer, shortest first. The method must find
/// all that `found` does. Returns `None` if the words run out, which proves that nothing is missed.
pub(super) fn search_databases(
    automata: &Automata,
    found: &Nfa,
    mut suspect: Option<Vec<Letter>>,
    finds: impl Fn(&SmallGraph, &mut Meter) -> Result<bool>,
    limits: &Limits,
) -> Result<Option<Witness>> {
    let (mut meter, words) = (automata.limits().budget(WHAT), automata.query.without_empty_word());
    let has_nullable_view = automata.views.iter().any(Nfa::accepts_empty_word);
    let misses = |database: &SmallGraph, meter: &mut Meter| -> Result<bool> {
        let extensions = materialized(automata, database, meter)?;
        Ok(!extensions.names_its_pair() || !finds(&extensions, meter)?)
    };
    let mut settled = expansion(automata, found, limits)?;
    // The ways to meet oneself are many, so they wait until they cost no more than the paths so far.
    let (mut waiting, mut spent_on_meetings) = (std::collections::VecDeque::new(), 0);
    let at_first = meter.left();
    loop {
        let word = if suspect.is_some() { suspect.take() } else { missed_word(&words, &settled, limits)? };
        if let Some(word) = &word {
            if misses(&SmallGraph::line(word), &mut meter)? {
                return Ok(Some(Witness::Path(automata.label_path(word))));
            }
            settled = with_word(&settled, word);
            meter.spend(8 * settled.states() * (settled.states() + words.edge_count()))?;
            waiting.extend(has_nullable_view.then(|| quotients(SmallGraph::line(word))));
        }
        while let Some(mut databases) = waiting.pop_front() {
            let before = meter.left();
            if let Some(database) = databases.next() {
                if misses(&database, &mut meter)? {
                    return Ok(Some(database_witness(automata, &database)));
                }
                waiting.push_back(databases);
            }
            spent_on_meetings += before - meter.left();
            if word.is_some() && 4 * spent_on_meetings > 3 * (at_first - meter.left()) {
                break;
            }
        }
        if word.is_none() {
            return Ok(None);
        }
    }
}

/// The automaton with one more word, which is not empty.
fn with_word(nfa: &Nfa, word: &[Letter]) -> Nfa {
    let (first, last) = (nfa.states(), nfa.states() + word.len());
    let chain = word.iter().zip(first..).map(|(&letter, state)| (state, letter, state + 1));
    let (initial, accepting) = (nfa.initial.union(&Bits::single(first)), nfa.accepting.union(&Bits::single(last)));
    Nfa::new(last + 1, initial, accepting, nfa.edges().chain(chain))
}

/// Each database that comes of merging some nodes, those with the fewest merges first.
fn quotients(database: SmallGraph) -> impl Iterator<Item = SmallGraph> {
    let nodes = database.nodes;
    // A merge takes a node into an earlier one that is not itself merged, so that each partition comes once.
    let merges = (1..nodes).flat_map(move |count| (1..nodes).combinations(count)).flat_map(move |merged| {
        let leaders = |&node: &usize| {
            (0..node).filter(|leader| !merged.contains(leader)).map(|leader| (node, leader)).collect_vec()
        };
        merged.iter().map(leaders).multi_cartesian_product()
    });
    merges.map(move |merges| {
        let leader =
            |node: u32| merges.iter().find(|merge| merge.0 == node as usize).map_or(node, |merge| merge.1 as u32);
        let edges = database.edges.iter().map(|&(tail, class, head)| (leader(tail), class, leader(head)));
        SmallGraph { nodes, edges: edges.unique().collect(), pair: database.pair.map(leader) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quotients_of_a_path_are_its_proper_partitions() {
        let word = (0..4).map(Letter::forward).collect_vec();
        let all = quotients(SmallGraph::line(&word)).map(|database| database.edges).collect_vec();
        // Five nodes have 52 partitions.
        assert_eq!((all.len(), all.iter().unique().count()), (51, 51));
    }
}
