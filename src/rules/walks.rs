//! Paths under rules as walks over relations that are each a label's edges. No effect and no template is needed then.

use super::Implied;
use crate::automata::walk::{Move, Walk};
use crate::automata::{Letter, Nfa};
use crate::base::{Bits, OrderedSet, Result};
use itertools::Itertools;

/// Automata can double with each class. One with more states than this is evaluated first, and read as a relation.
const MOST_NESTED_STATES: usize = 300;
/// In a program each state costs a predicate and its rules, so fewer pay.
const MOST_PRINTED_STATES: usize = 64;

/// The relations that have each label's edges.
#[derive(Debug)]
pub(crate) struct LabelSteps {
    /// For each label, the steps along relations that go along it forwards.
    steps: Vec<Vec<Letter>>,
    relations: usize,
}

impl LabelSteps {
    /// Each relation is one step along a label.
    pub fn new(labels: usize, relations: &[Letter]) -> Self {
        let mut steps = vec![Vec::new(); labels + 1];
        relations
            .iter()
            .enumerate()
            .for_each(|(relation, step)| steps[step.index()].push(Letter::new(relation, step.is_backward())));
        Self { steps, relations: relations.len() }
    }

    /// `None` unless each view is one step along one label.
    pub fn of_views(labels: usize, views: &[Nfa]) -> Option<Self> {
        let step = |view: &Nfa| {
            Some(view.edges().exactly_one().ok().filter(|edge| edge.0 != edge.2 && !view.accepts_empty_word())?.1)
        };
        Some(Self::new(labels, &views.iter().map(step).collect::<Option<Vec<_>>>()?))
    }

    /// The steps along relations that are this step along a label.
    pub fn along(&self, step: Letter) -> impl Iterator<Item = Letter> {
        self.steps[step.index()].iter().map(move |&own| if step.is_backward() { own.inverse() } else { own })
    }
}

#[derive(Debug)]
pub(crate) struct LabelWalks {
    /// Labels whose edges are computed first, in this order. Each is then one more relation for the walks after it.
    pub stages: Vec<(usize, Walk)>,
    /// One for each path.
    pub walks: Vec<Walk>,
}

impl LabelWalks {
    pub fn new(implied: &Implied, steps: &LabelSteps, paths: &[Nfa]) -> Result<Self> {
        Self::of(&implied.nesting_at_most(MOST_NESTED_STATES), steps, paths)
    }

    pub fn for_a_program(implied: &Implied, steps: &LabelSteps, paths: &[Nfa]) -> Result<Self> {
        Self::of(&implied.nesting_at_most(MOST_PRINTED_STATES), steps, paths)
    }

    fn of(implied: &Implied, steps: &LabelSteps, paths: &[Nfa]) -> Result<Self> {
        let replaced = paths.iter().map(|path| Ok(smaller(implied.replaced(path)?))).collect::<Result<Vec<_>>>()?;
        let stored_in = |words: &Nfa| words.edges().filter_map(|edge| implied.stored_class(edge.1)).collect_vec();
        let (mut pending, mut stored) = (replaced.iter().flat_map(stored_in).collect_vec(), Bits::new());
        while let Some(class) = pending.pop() {
            if stored.insert(class) {
                pending.extend(stored_in(implied.automaton(class)?));
            }
        }
        let stored: OrderedSet<_> = stored.iter().collect();
        let walk = |words: &Nfa| {
            let along = |step: Letter| match implied.stored_class(step).and_then(|class| stored.get_index_of(&class)) {
                Some(stage) => vec![Letter::new(steps.relations + stage, step.is_backward())],
                None => steps.along(step).collect(),
            };
            let edges = words
                .edges()
                .flat_map(|(from, step, to)| along(step).into_iter().map(move |step| (from, Move::along(step), to)));
            Walk::new(words.states(), words.initial.clone(), words.accepting.clone(), edges)
        };
        let stage =
            |&class: &usize| Ok((implied.hierarchy.classes[class].members[0].index(), walk(implied.automaton(class)?)));
        Ok(Self {
            stages: stored.iter().map(stage).collect::<Result<_>>()?,
            walks: replaced.iter().map(walk).collect(),
        })
    }
}

fn smaller(words: Nfa) -> Nfa {
    let merged = words.merge_bisimilar();
    merged.small_deterministic().filter(|deterministic| deterministic.states() <= merged.states()).unwrap_or(merged)
}
