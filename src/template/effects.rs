//! Each view, reduced to the few effects that do least for the query.
//!
//! Take `query Q = a+|b+`, whose automaton starts in q0 and accepts in qa and qb. The effect of a word is where it takes
//! each state:
//!
//! | view | its words' effects | its choices |
//! | --- | --- | --- |
//! | `a\|a/a` | both take q0 and qa to qa | one: the tuple hides nothing that matters |
//! | `a\|b` | `a` as above; `b` takes q0 and qb to qb | two, as neither effect contains the other |
//! | `a\|a/b` | `a` as above; `a/b` takes no state anywhere | one, the empty effect: the tuple may do nothing |
//!
//! With `^`, a run may also cross a word backwards, or turn back inside it. So an effect has four parts: across and
//! turning back, from each end.
//!
//! Only the least effects count, because a database that avoids an answer gives each tuple as little to do as it can.

use super::{Effect, Transition};
use crate::automata::{Letter, Nfa};
use crate::base::bits::keep_minimal;
use crate::base::{Bits, Limit, Limits, Relation, Result};
use itertools::Itertools;
use std::collections::VecDeque;
use std::rc::Rc;

/// A word that a tuple may stand for, and its effect.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub effect: Effect,
    pub word: Vec<Letter>,
}

/// A spec with its labels abstracted away. A pair is certain exactly when, whichever choice each tuple takes, the
/// effects lead from an initial state at the one node to an accepting state at the other.
#[derive(Clone, Debug)]
pub(crate) struct Effects {
    pub states: usize,
    pub initial: Bits,
    pub accepting: Bits,
    /// The states that some run from an initial to an accepting state can have at a tuple's end.
    pub useful: Bits,
    /// For each view, at least one choice.
    pub choices: Vec<Vec<Choice>>,
    /// The views that match the empty path. Their tuples from a node to itself say nothing.
    pub nullable: Bits,
}

impl Effects {
    /// The minimal effects of the views' non-empty words on the automaton as it stands.
    pub fn literal(query: &Nfa, views: &[Nfa], limits: &Limits) -> Result<Self> {
        Self::search_all(query, &Relation::identity(query.states()), views, limits)
    }

    /// As few effects as give the same certain answers.
    pub fn minimal(query: &Nfa, views: &[Nfa], limits: &Limits) -> Result<Self> {
        let order = query.simulation();
        let mut effects = Self::search_all(&query.saturated(&order), &order, views, limits)?;
        while effects.drop_useless_states() {}
        Ok(effects)
    }

    fn search_all(query: &Nfa, order: &Relation, views: &[Nfa], limits: &Limits) -> Result<Self> {
        let choices = views.iter().map(|view| search(query, order, view, Effect::is_subset, limits));
        Ok(Self {
            states: query.states(),
            initial: query.initial.clone(),
            accepting: query.accepting.clone(),
            useful: Bits::full(query.states()),
            choices: choices.collect::<Result<_>>()?,
            nullable: views.iter().positions(Nfa::accepts_empty_word).collect(),
        })
    }

    /// Without useless states more effects compare, and without the larger effects more states are useless.
    fn drop_useless_states(&mut self) -> bool {
        let runs = Relation::from_pairs(self.states, self.parts().flat_map(Relation::pairs));
        let useful = runs.reach(&self.initial).intersection(&runs.converse().reach(&self.accepting));
        if useful == self.useful {
            return false;
        }
        for choices in &mut self.choices {
            for choice in std::mem::take(choices) {
                let choice = Choice { effect: choice.effect.among(&useful), ..choice };
                keep_minimal(choices, choice, |one, other| one.effect.is_subset(&other.effect));
            }
        }
        self.initial.intersect_with(&useful);
        self.accepting.intersect_with(&useful);
        self.useful = useful;
        true
    }

    pub fn views(&self) -> usize {
        self.choices.len()
    }

    pub fn of(&self, view: usize) -> impl Iterator<Item = &Effect> + Clone {
        self.choices[view].iter().map(|choice| &choice.effect)
    }

    /// Every part of every effect.
    pub fn parts(&self) -> impl Iterator<Item = &Relation> + Clone {
        self.choices.iter().flatten().flat_map(|choice| choice.effect.parts())
    }

    /// Whether no tuple hides a choice.
    pub fn is_horn(&self) -> bool {
        self.choices.iter().all(|choices| choices.len() == 1)
    }

    /// Whether runs only ever cross tuples from tail to head.
    pub fn is_one_way(&self) -> bool {
        self.choices.iter().flatten().all(|choice| choice.effect.parts().skip(1).all(Relation::is_empty))
    }

    /// What a tuple of the view does whatever it stands for.
    pub fn sure(&self, view: usize) -> Effect {
        self.of(view).cloned().reduce(|all, effect| all.intersection(&effect)).expect("a view has a word")
    }

    /// The transitions that a tuple of the view has for sure, and the others of each choice.
    pub fn transitions(&self, view: usize) -> (Vec<Transition>, Vec<Vec<Transition>>) {
        let sure = self.sure(view).transitions();
        let others =
            |effect: &Effect| effect.transitions().into_iter().filter(|own| sure.binary_search(own).is_err()).collect();
        let choices = self.of(view).map(others).collect();
        (sure, choices)
    }

    /// Whether a run can go along any number of such steps, whatever their tuples stand for.
    pub fn never_stops(&self, step: Letter) -> bool {
        let mut alive = self.useful.clone();
        loop {
            let go_on = |states: Bits, effect: &Effect| states.intersection(&effect.across(step).preimage(&alive));
            let fewer = self.of(step.index()).fold(alive.clone(), go_on);
            if fewer == alive {
                return !alive.is_empty();
            }
            alive = fewer;
        }
    }

    /// What a tuple of the view does for some choice.
    pub fn any(&self, view: usize) -> Effect {
        self.of(view).cloned().reduce(|all, effect| all.union(&effect)).expect("a view has a word")
    }
}

/// The effects of a view's non-empty words that no other contains.
pub(crate) fn maximal_effects(query: &Nfa, view: &Nfa, limits: &Limits) -> Result<Vec<Effect>> {
    let found = search(query, &Relation::identity(query.states()), view, |one, other| other.is_subset(one), limits)?;
    Ok(found.into_iter().map(|choice| choice.effect).collect())
}

/// The effect of the start of a word, and the place of its last letter in the search's history.
type Prefix = (Rc<Effect>, usize);

/// The effects that no other is `better` than, each with a short word. Appending a letter keeps the order of effects,
/// so each state of the view needs only an antichain.
fn search(
    query: &Nfa,
    order: &Relation,
    view: &Nfa,
    better: fn(&Effect, &Effect) -> bool,
    limits: &Limits,
) -> Result<Vec<Choice>> {
    let what = "the search for a view's effects";
    let mut meter = limits.meter(Limit::Steps, what);
    let cost = query.states() + 8;
    let mut best: Vec<Vec<Rc<Effect>>> = vec![Vec::new(); view.states()];
    let mut history: Vec<(Option<usize>, Letter)> = Vec::new();
    let mut found = Vec::<Prefix>::new();
    let mut queue: VecDeque<(usize, Option<Prefix>)> = view.initial.iter().map(|state| (state, None)).collect();
    while let Some((state, prefix)) = queue.pop_front() {
        if prefix.as_ref().is_some_and(|(effect, _)| !best[state].iter().any(|kept| Rc::ptr_eq(kept, effect))) {
            continue;
        }
        for &(letter, to) in view.moves(state) {
            meter.spend(cost * 4 + best[to].len() * 4)?;
            let step = Effect::of_letter(query, letter);
            let effect =
                Rc::new(prefix.as_ref().map_or_else(|| step.clone(), |(effect, _)| effect.then(&step)).closed(order));
            if keep_minimal(&mut best[to], effect.clone(), |one, other| better(one, other)) {
                history.push((prefix.as_ref().map(|prefix| prefix.1), letter));
                limits.check(Limit::Effects, history.len().saturating_sub(view.states()), what)?;
                let entry = (effect, history.len() - 1);
                if view.accepting.contains(to) {
                    keep_minimal(&mut found, entry.clone(), |one, other| better(&one.0, &other.0));
                }
                queue.push_back((to, Some(entry)));
            }
        }
    }
    let word = |last: usize| {
        let backwards = std::iter::successors(Some(last), |&at| history[at].0).map(|at| history[at].1).collect_vec();
        backwards.into_iter().rev().collect()
    };
    Ok(found.into_iter().map(|(effect, last)| Choice { effect: Effect::clone(&effect), word: word(last) }).collect())
}
