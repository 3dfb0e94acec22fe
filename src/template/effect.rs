//! What one word does to the runs of the query's automaton.

use crate::automata::{Letter, Nfa};
use crate::base::{Bits, Relation};

/// The runs over a path that spells one word, between the states at its two ends. Index 0 is for runs that start at
/// the path's tail, and 1 for those that start at its head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Effect {
    /// Runs that arrive at the other end.
    across: [Relation; 2],
    /// Runs that come back to the end where they began.
    turning: [Relation; 2],
}

/// One run of an effect. Each of its ends is an end of the path, 0 for the tail and 1 for the head, and a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Transition {
    pub from: (usize, usize),
    pub to: (usize, usize),
}

impl Effect {
    pub fn of_letter(query: &Nfa, letter: Letter) -> Self {
        let states = query.states();
        let steps = |letter| Relation::from_rows(states, |state| query.successors(state, letter).collect());
        Self {
            across: [steps(letter), steps(letter.inverse())],
            turning: [Relation::empty(states), Relation::empty(states)],
        }
    }

    /// The runs that cross a tuple in the direction of `step`.
    pub fn across(&self, step: Letter) -> &Relation {
        &self.across[usize::from(step.is_backward())]
    }

    /// The runs that set out in the direction of `step` and come back.
    pub fn turning(&self, step: Letter) -> &Relation {
        &self.turning[usize::from(step.is_backward())]
    }

    pub fn parts(&self) -> impl Iterator<Item = &Relation> + Clone {
        self.across.iter().chain(&self.turning)
    }

    fn is_one_way(&self) -> bool {
        self.parts().skip(1).all(Relation::is_empty)
    }

    /// The effect of this word followed by the next one.
    pub fn then(&self, next: &Self) -> Self {
        if self.is_one_way() && next.is_one_way() {
            return Self {
                across: [self.across[0].then(&next.across[0]), self.across[1].clone()],
                turning: self.turning.clone(),
            };
        }
        let middle = any_number_of(&self.turning[1].union(&next.turning[0]));
        let (from_tail, from_head) = (self.across[0].then(&middle), next.across[1].then(&middle));
        Self {
            across: [from_tail.then(&next.across[0]), from_head.then(&self.across[1])],
            turning: [
                self.turning[0].union(&from_tail.then(&self.across[1])),
                next.turning[1].union(&from_head.then(&next.across[0])),
            ],
        }
    }

    /// Adds the runs that are made of several, so that inclusion compares what two words do. Turns to a state that
    /// is `implied` by the first one are left out, since they tell nothing.
    pub fn closed(self, implied: &Relation) -> Self {
        if self.is_one_way() {
            return self;
        }
        let staying = [0, 1].map(|end| any_number_of(&self.turning[end].union(&self.round_trips(end))));
        let beyond =
            |runs: &Relation| Relation::from_rows(runs.size(), |state| runs.row(state).difference(implied.row(state)));
        Self {
            across: [0, 1].map(|end| staying[end].then(&self.across[end]).then(&staying[1 - end])),
            turning: [0, 1].map(|end| beyond(&staying[end])),
        }
    }

    /// Drops the turns that crossing the tuple and crossing back already make.
    pub fn without_round_trips(&self) -> Self {
        let mut lean = self.clone();
        for end in [0, 1] {
            let trips = lean.round_trips(end).transitive_closure();
            lean.turning[end] =
                Relation::from_rows(trips.size(), |state| self.turning[end].row(state).difference(trips.row(state)));
        }
        lean
    }

    /// Runs of which all the others are made, sorted.
    pub fn transitions(&self) -> Vec<Transition> {
        let lean = self.without_round_trips();
        let parts =
            [0, 1].into_iter().flat_map(|end| [(end, &lean.across[end], 1 - end), (end, &lean.turning[end], end)]);
        let mut all: Vec<_> = parts
            .flat_map(|(here, runs, there)| {
                runs.pairs().map(move |(from, to)| Transition { from: (here, from), to: (there, to) })
            })
            .collect();
        all.sort_unstable();
        all
    }

    fn round_trips(&self, end: usize) -> Relation {
        self.across[end].then(&any_number_of(&self.turning[1 - end])).then(&self.across[1 - end])
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.parts().zip(other.parts()).all(|(part, other)| part.is_subset(other))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.zip(other, Relation::intersection)
    }

    pub fn union(&self, other: &Self) -> Self {
        self.zip(other, Relation::union)
    }

    /// The runs that begin and end in one of these states.
    pub fn among(&self, states: &Bits) -> Self {
        let row = |part: &Relation, state| {
            if states.contains(state) { part.row(state).intersection(states) } else { Bits::new() }
        };
        self.zip(self, |part, _| Relation::from_rows(part.size(), |state| row(part, state)))
    }

    fn zip(&self, other: &Self, combine: impl Fn(&Relation, &Relation) -> Relation) -> Self {
        Self {
            across: [0, 1].map(|end| combine(&self.across[end], &other.across[end])),
            turning: [0, 1].map(|end| combine(&self.turning[end], &other.turning[end])),
        }
    }
}

fn any_number_of(steps: &Relation) -> Relation {
    Relation::from_rows(steps.size(), |state| steps.reach(&Bits::single(state)))
}
