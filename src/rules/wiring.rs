//! Automata set into one another with empty moves.

use crate::automata::{Letter, Nfa};
use crate::base::{Bits, Limit, Limits, OrderedSet, Result};

/// What storing and sorting one edge counts for, in steps.
const STEPS_PER_EDGE: usize = 10;

pub(super) struct Nesting {
    steps: Vec<Vec<(Letter, usize)>>,
    empty_moves: Vec<Vec<usize>>,
}

impl Nesting {
    pub fn new(states: usize) -> Self {
        Self { steps: vec![Vec::new(); states], empty_moves: vec![Vec::new(); states] }
    }

    pub fn step(&mut self, from: usize, letter: Letter, to: usize) {
        self.steps[from].push((letter, to));
    }

    /// Lets the words of `part` lead from one state to the other.
    pub fn embed(&mut self, from: usize, part: &Nfa, to: usize) {
        let first = self.steps.len();
        self.empty_moves[from].extend(part.initial.iter().map(|state| first + state));
        for state in 0..part.states() {
            self.steps.push(part.moves(state).iter().map(|&(letter, next)| (letter, first + next)).collect());
            self.empty_moves.push(Vec::from_iter(part.accepting.contains(state).then_some(to)));
        }
    }

    /// The words from the `initial` states to the `accepting` ones, as a trimmed automaton without empty moves.
    pub fn automaton(&self, initial: &Bits, accepting: &Bits, limits: &Limits) -> Result<Nfa> {
        const WHAT: &str = "the automaton of the paths that imply a label";
        let (mut states, mut meter): (OrderedSet<usize>, _) =
            (initial.iter().collect(), limits.meter(Limit::Steps, WHAT));
        let (mut edges, mut accepts, mut last_seen_from) =
            (Vec::new(), Bits::new(), vec![usize::MAX; self.steps.len()]);
        let mut from = 0;
        while let Some(&state) = states.get_index(from) {
            let mut pending = vec![state];
            while let Some(at) = pending.pop() {
                if std::mem::replace(&mut last_seen_from[at], from) != from {
                    meter.spend(1 + self.steps[at].len() * STEPS_PER_EDGE)?;
                    edges.extend(self.steps[at].iter().map(|&(letter, to)| (from, letter, states.insert_full(to).0)));
                    pending.extend(&self.empty_moves[at]);
                    if accepting.contains(at) {
                        accepts.insert(from);
                    }
                }
            }
            limits.check(Limit::States, states.len(), WHAT)?;
            from += 1;
        }
        Ok(Nfa::new(states.len(), Bits::full(initial.len()), accepts, edges).trimmed())
    }
}
