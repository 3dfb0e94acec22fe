//! The query's automaton for the oracles, whose sets of states are bit masks.

use crate::support::naive::{self, Step};
use crate::support::random::Path;
use itertools::Itertools;
use std::collections::BTreeSet;

/// An automaton without empty moves. State 0 is the initial one.
pub struct Automaton {
    edges: BTreeSet<(usize, Step, usize)>,
    pub accepting: Vec<bool>,
}

impl Automaton {
    pub fn of(query: &Path) -> Self {
        let nfa = naive::Nfa::of(query);
        let closure = |state: usize| {
            let mut states = BTreeSet::from([state]);
            while let Some(edge) =
                nfa.edges.iter().find(|edge| edge.1.is_none() && states.contains(&edge.0) && !states.contains(&edge.2))
            {
                states.insert(edge.2);
            }
            states
        };
        let entered = [0]
            .into_iter()
            .chain(nfa.edges.iter().filter(|edge| edge.1.is_some()).map(|edge| edge.2))
            .unique()
            .collect_vec();
        let closures = entered.iter().map(|&state| closure(state)).collect_vec();
        // States that no word tells apart are merged, or the sets of them would be too many to play on.
        let mut class = vec![0; entered.len()];
        let future = |state: usize, class: &[usize]| {
            let leaving = nfa.edges.iter().filter(|edge| closures[state].contains(&edge.0));
            let moves = leaving
                .filter_map(|edge| Some((edge.1.clone()?, class[entered.iter().position(|&other| other == edge.2)?])));
            (closures[state].contains(&1), moves.collect::<BTreeSet<_>>())
        };
        for _ in &entered {
            let futures = (0..entered.len()).map(|state| future(state, &class)).collect_vec();
            class = futures.iter().map(|own| futures.iter().unique().position(|other| other == own).unwrap()).collect();
        }
        let futures = (0..entered.len()).map(|state| future(state, &class)).unique().collect_vec();
        let edges = futures
            .iter()
            .enumerate()
            .flat_map(|(from, own)| own.1.iter().map(move |(step, to)| (from, step.clone(), *to)));
        Self { edges: edges.collect(), accepting: futures.iter().map(|own| own.0).collect() }
    }

    /// The accepting states, as a bit mask.
    pub fn accepting_set(&self) -> usize {
        self.accepting.iter().positions(|&accepts| accepts).map(|state| 1 << state).sum()
    }

    /// The states that the runs on the word's path have at its two ends, if they start from these sets there.
    pub fn spread(&self, word: &[Step], [tail, head]: [usize; 2]) -> [usize; 2] {
        let mut sets = vec![0; word.len() + 1];
        (sets[0], sets[word.len()]) = (tail, head);
        loop {
            let before = sets.clone();
            for ((at, letter), (from, step, to)) in
                word.iter().enumerate().cartesian_product(&self.edges).filter(|(letter, edge)| letter.1.0 == edge.1.0)
            {
                let (here, there) = if letter.1 == step.1 { (at, at + 1) } else { (at + 1, at) };
                sets[there] |= (sets[here] >> from & 1) << to;
            }
            if sets == before {
                return [sets[0], sets[word.len()]];
            }
        }
    }
}
