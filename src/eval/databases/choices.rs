//! What each view's tuples do for the runs from one end: for sure, and under each choice.

use crate::automata::Letter;
use crate::base::{Bits, End, OrderedMap};
use crate::eval::propagation::{Body, Fact, Premise, Rules, changes_of};
use crate::template::{Effect, Effects, Transition};
use itertools::Itertools;

/// The node that a tuple is looked at from, and its other node.
pub(super) const HERE: usize = 0;
pub(super) const THERE: usize = 1;

/// A state that a choice gives one node of its tuple, if either node has one of the states that lead to it.
pub(super) struct Gain {
    pub side: usize,
    pub state: Fact,
    pub accepts: bool,
    /// Here, and there.
    pub from: [Vec<Fact>; 2],
}

/// One of the things that a tuple may stand for, beyond what it does for sure.
pub(super) struct StepChoice {
    /// Its position among the view's choices.
    pub number: usize,
    pub gains: Vec<Gain>,
}

/// The runs from one end. Their facts are the states. With `both_ends`, the states of the runs from the other end
/// follow as further facts.
pub(in crate::eval) struct Runs {
    pub(super) rules: Rules,
    /// For each step, its choices, or none if its view hides nothing. They are in the order of the states that they
    /// give, so that a position means much the same for every step.
    pub(super) choices: Vec<Vec<StepChoice>>,
    /// For each step, whether its choices read the states of the node that it leaves, and those of the other.
    pub(super) reads: Vec<[bool; 2]>,
    /// For each step, whether runs cannot be stopped there, but can be kept from accepting.
    pub(super) decides_acceptance: Vec<bool>,
    pub(super) states: Fact,
    /// The states in which the runs begin, and those in which they accept.
    pub(super) first: Vec<Fact>,
    pub(super) last: Vec<Fact>,
    pub(super) origin: End,
    pub(super) both_ends: bool,
}

impl Runs {
    /// The rules are what every database allows.
    pub fn forced(effects: &Effects, origin: End, both_ends: bool) -> Self {
        let mut runs = Self::under(effects, origin, both_ends, Effects::sure);
        for step in Letter::all(effects.views(), true).filter(|step| effects.choices[step.index()].len() > 1) {
            let choices = effects.transitions(step.index()).1.into_iter().enumerate();
            let choices = choices
                .map(|(number, own)| StepChoice { number, gains: gains(effects, own.into_iter(), step, origin) });
            let given =
                |choice: &StepChoice| choice.gains.iter().map(|gain| (gain.side == HERE, gain.state)).collect_vec();
            let choices = choices.sorted_by_cached_key(given).collect_vec();
            let all = || choices.iter().flat_map(|choice| &choice.gains);
            let backwards = all().filter(|gain| both_ends && gain.side == HERE).map(|gain| gain.state + runs.states);
            runs.rules.watched[step.code()] =
                changes_of(all().flat_map(|gain| gain.from[HERE].clone()).chain(backwards));
            runs.reads[step.code()] = [HERE, THERE].map(|side| all().any(|gain| !gain.from[side].is_empty()));
            runs.decides_acceptance[step.code()] = effects.never_stops(origin.orient(step, step.inverse()).0)
                && !all().map(|gain| gain.accepts).all_equal();
            runs.choices[step.code()] = choices;
        }
        runs
    }

    /// The rules are what some database allows, from both ends.
    pub fn possible(effects: &Effects) -> Self {
        Self::under(effects, End::Source, true, Effects::any)
    }

    fn under(effects: &Effects, origin: End, both_ends: bool, effect_of: fn(&Effects, usize) -> Effect) -> Self {
        let (states, steps) = (effects.states as Fact, 2 * effects.views());
        let ends = [(origin, 0), (origin.other(), states)].into_iter().take(1 + usize::from(both_ends)).collect_vec();
        let mut rules = Vec::new();
        for view in 0..effects.views() {
            let transitions = effect_of(effects, view).transitions();
            for (&(end, offset), backward) in ends.iter().cartesian_product([false, true]) {
                let step = Letter::new(view, backward);
                for Gain { side, state, from: [from, _], .. } in gains(effects, transitions.iter().copied(), step, end)
                {
                    let body = Body::Any(from.iter().map(|state| state + offset).collect());
                    let premise = Premise { stays: side == HERE, ..body.into() };
                    rules.extend((!from.is_empty()).then_some((step.code(), premise, state + offset)));
                }
            }
        }
        let facts = |set: &Bits| set.iter().map(|state| state as Fact).collect();
        let (first, last) = origin.orient(facts(&effects.initial), facts(&effects.accepting));
        Self {
            rules: Rules::new(effects.states * ends.len(), steps, rules),
            choices: (0..steps).map(|_| Vec::new()).collect(),
            decides_acceptance: vec![false; steps],
            reads: vec![[false; 2]; steps],
            states,
            first,
            last,
            origin,
            both_ends,
        }
    }

    pub fn facts(&self) -> usize {
        self.rules.facts()
    }

    /// The facts with which the runs from the other end begin.
    pub(super) fn first_from_other_end(&self) -> Vec<Fact> {
        self.last.iter().map(|state| state + self.states).collect()
    }
}

/// The transitions as they look from the node that `step` leaves, to runs that are followed from `origin`.
fn gains(effects: &Effects, transitions: impl Iterator<Item = Transition>, step: Letter, origin: End) -> Vec<Gain> {
    let seen = |(end, state): (usize, usize)| (end ^ usize::from(step.is_backward()), state as Fact);
    let mut gains = OrderedMap::<_, [Vec<Fact>; 2]>::default();
    for transition in transitions {
        let ((side, state), to) = origin.orient(seen(transition.from), seen(transition.to));
        gains.entry(to).or_default()[side].push(state);
    }
    gains.sort_unstable_by_key(|&(side, state), _| (side == HERE, state));
    let last = origin.orient(&effects.accepting, &effects.initial).0;
    let gain = |((side, state), from)| Gain { side, state, accepts: last.contains(state as usize), from };
    gains.into_iter().map(gain).collect()
}
