//! Reasoning by cases from one end of a pair, a tuple at a time. It needs no template.
//!
//! A clause is a set of states. A node *holds* it if, in every database, some run from the origin is at that node in
//! one of those states. Only the clauses that the answer asks for are made.
//!
//! Take `view A = a  view B = b  view E = a|b  query Q = a+|b+`, whose automaton starts in q0 and accepts in qa and
//! qb. From the source there are three clauses:
//!
//! | clause | says that a path leads here which matches | is gained across |
//! | --- | --- | --- |
//! | {qa, qb} | `a+\|b+` | A from {q0, qa}; B from {q0, qb}; E from both |
//! | {q0, qa} | `a*` | A from {q0, qa} |
//! | {q0, qb} | `b*` | B from {q0, qb} |
//!
//! An E tuple asks for both, because it may be an `a` and may be a `b`.

use super::{Effect, Effects};
use crate::automata::Letter;
use crate::base::bits::keep_minimal;
use crate::base::{Bits, End, Limit, Limits, OrderedMap, OrderedSet, Relation, Result};
use itertools::Itertools;

const WHAT: &str = "reasoning by cases";

#[derive(Clone, Debug)]
pub(crate) struct Clauses {
    /// The states of each clause.
    pub sets: OrderedSet<Bits>,
    /// The clauses that the origin holds.
    pub seeds: Vec<usize>,
    pub derivations: Vec<Derivation>,
}

/// The node that `step` leads to gains `head` if every case is met.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub head: usize,
    pub step: Letter,
    pub cases: Vec<Case>,
}

/// Some of the words that a tuple may stand for. Either premise is enough for them, and there is at least one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    /// The node that the step leaves holds all these clauses.
    pub across: Option<Vec<usize>>,
    /// The node that it leads to holds this one, from which a run enters the tuple and turns back.
    pub turning: Option<usize>,
}

impl Clauses {
    /// The clause that makes a node the other end of an answer.
    pub const ANSWER: usize = 0;

    pub fn new(effects: &Effects, origin: End, limits: &Limits) -> Result<Self> {
        let mut meter = limits.meter(Limit::Steps, WHAT);
        let (first, last) = origin.orient(&effects.initial, &effects.accepting);
        let (mut sets, mut derivations) = (OrderedSet::from_iter([last.clone()]), Vec::new());
        let mut head = 0;
        while let Some(clause) = sets.get_index(head).cloned() {
            for step in Letter::all(effects.views(), true) {
                meter.spend(effects.choices[step.index()].len() * (effects.states + 8))?;
                let Some(premises) = premises(&clause, effects.of(step.index()), step, origin) else { continue };
                let mut number = |set: Bits| sets.insert_full(set).0;
                let cases = premises.into_iter().map(|(turning, across)| Case {
                    across: (!across.iter().any(Bits::is_empty)).then(|| across.into_iter().map(&mut number).collect()),
                    turning: turning.map(&mut number),
                });
                derivations.push(Derivation { head, step, cases: cases.collect() });
            }
            limits.check(Limit::Clauses, sets.len(), WHAT)?;
            head += 1;
        }
        let seeds = sets.iter().positions(|set| set.intersects(first)).collect();
        Ok(Self { sets, seeds, derivations })
    }

    /// A weaker system that cannot grow: the answer, and single states, which follow the runs that are sure.
    pub fn of_sure_runs(effects: &Effects, origin: End) -> Self {
        let (first, last) = origin.orient(&effects.initial, &effects.accepting);
        let sets: OrderedSet<_> = [last.clone()].into_iter().chain((0..effects.states).map(Bits::single)).collect();
        let number = |state| sets.get_index_of(&Bits::single(state)).expect("each state is a clause");
        let mut derivations = Vec::new();
        for (view, transition) in (0..effects.views())
            .flat_map(|view| effects.sure(view).transitions().into_iter().map(move |own| (view, own)))
        {
            let ((left, from), (entered, to)) = origin.orient(transition.from, transition.to);
            let across = (left != entered).then(|| vec![number(from)]);
            let case = Case { across, turning: (left == entered).then(|| number(from)) };
            let (step, heads) = (Letter::new(view, entered == 0), last.contains(to).then_some(Self::ANSWER));
            derivations.extend(heads.into_iter().chain([number(to)]).map(|head| Derivation {
                head,
                step,
                cases: vec![case.clone()],
            }));
        }
        Self { seeds: sets.iter().positions(|set| set.intersects(first)).collect(), sets, derivations }
    }

    /// The clauses that a node holds if it is the other end of an answer.
    pub fn weaker_than_answer(&self) -> Vec<usize> {
        self.sets.iter().positions(|set| self.sets[Self::ANSWER].is_subset(set)).collect()
    }

    pub fn is_premise(&self, clause: usize) -> bool {
        let cases = self.derivations.iter().flat_map(|derivation| &derivation.cases);
        cases.flat_map(|case| case.across.iter().flatten().chain(&case.turning)).contains(&clause)
    }
}

/// For each clause from which a run can turn back into `clause`, the least clauses from which the same words let one
/// cross into it. `None` if some word allows neither.
fn premises<'a>(
    clause: &Bits,
    effects: impl Iterator<Item = &'a Effect>,
    step: Letter,
    origin: End,
) -> Option<OrderedMap<Option<Bits>, Vec<Bits>>> {
    // From the target, runs are followed against their direction.
    let leading_in = |runs: &Relation| if origin == End::Source { runs.preimage(clause) } else { runs.image(clause) };
    let mut premises = OrderedMap::<_, Vec<Bits>>::default();
    for effect in effects {
        let across = leading_in(effect.across(origin.orient(step, step.inverse()).0));
        let turning = Some(leading_in(effect.turning(step.inverse())).union(clause)).filter(|set| set != clause);
        if across.is_empty() && turning.is_none() {
            return None;
        }
        keep_minimal(premises.entry(turning).or_default(), across, Bits::is_subset);
    }
    Some(premises)
}
