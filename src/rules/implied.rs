//! The paths that imply each label, where only some labels have edges. Each class's automaton is built once, from the
//! reduced ones of the classes below it.

use super::bodies::Body;
use super::hierarchy::Hierarchy;
use super::wiring::Nesting;
use crate::automata::{Letter, Nfa};
use crate::base::{Bits, Result};
use itertools::Itertools;
use std::sync::{Arc, OnceLock};

#[derive(Debug)]
pub(crate) struct Implied {
    pub hierarchy: Arc<Hierarchy>,
    /// The labels that have edges before any rule is applied.
    pub given: Bits,
    /// Those that can have edges after that.
    pub fed: Bits,
    /// For each class, what is left of its bodies without the other labels.
    pub bodies: Vec<Vec<Body>>,
    automata: Vec<OnceLock<Result<Nfa>>>,
    /// A class with more states than this is not set into the automata above it, which read it as a letter of its own.
    most_nested: usize,
}

impl Implied {
    pub fn new(hierarchy: Arc<Hierarchy>, given: Bits) -> Self {
        let automata = hierarchy.classes.iter().map(|_| OnceLock::new()).collect();
        let mut implied = Self {
            hierarchy: Arc::clone(&hierarchy),
            fed: given.clone(),
            given,
            bodies: Vec::new(),
            automata,
            most_nested: usize::MAX,
        };
        for class in &hierarchy.classes {
            let pruned = class.bodies.iter().map(|body| Body { middle: implied.pruned(&body.middle), ..*body });
            let mut bodies = pruned.filter(|body| body.middle.states() > 0).collect_vec();
            let labels = class.members.iter().map(|member| member.index());
            if labels.clone().any(|label| implied.given.contains(label))
                || bodies.iter().any(|body| body.own_ends == [false; 2])
            {
                labels.for_each(|label| _ = implied.fed.insert(label));
            } else {
                bodies.clear();
            }
            implied.bodies.push(bodies);
        }
        implied
    }

    /// The same, but a class with more than so many states is read as the letter that `stored_class` tells.
    pub(super) fn nesting_at_most(&self, most_nested: usize) -> Self {
        Self { most_nested, ..Self::new(Arc::clone(&self.hierarchy), self.given.clone()) }
    }

    /// The class that a letter stands for, if it stands for no label.
    pub(super) fn stored_class(&self, letter: Letter) -> Option<usize> {
        letter.index().checked_sub(self.hierarchy.spec.0.labels.len() + 1)
    }

    /// The path without the steps that no edge can have.
    pub fn pruned(&self, path: &Nfa) -> Nfa {
        let edges = path.edges().filter(|edge| self.fed.contains(edge.1.index()));
        Nfa::new(path.states(), path.initial.clone(), path.accepting.clone(), edges).trimmed()
    }

    /// The classes that these paths need.
    pub fn classes_behind<'a>(&self, paths: impl Iterator<Item = &'a Nfa>) -> Bits {
        let classes_in =
            |path: &Nfa| path.edges().filter_map(|edge| Some(self.hierarchy.class_of(edge.1)?.0)).collect_vec();
        let (mut pending, mut needed) =
            (paths.flat_map(|path| classes_in(&self.pruned(path))).collect_vec(), Bits::new());
        while let Some(class) = pending.pop() {
            if needed.insert(class) {
                pending.extend(self.bodies[class].iter().flat_map(|body| classes_in(&body.middle)));
            }
        }
        needed
    }

    /// The rules that these paths need, by their numbers.
    pub fn rules_behind<'a>(&self, paths: impl Iterator<Item = &'a Nfa>) -> Bits {
        let classes = self.classes_behind(paths);
        let rules = classes.iter().flat_map(|class| &self.hierarchy.classes[class].rules).map(|rule| rule.0);
        rules.filter(|&rule| self.pruned(&self.hierarchy.paths[rule]).states() > 0).collect()
    }

    /// The path with each label replaced by the paths over the given labels that imply it.
    pub fn replaced(&self, path: &Nfa) -> Result<Nfa> {
        // Going up, no class's automaton has to wait for another's.
        self.classes_behind([path].into_iter()).iter().try_for_each(|class| self.automaton(class).map(drop))?;
        self.substituted(&self.pruned(path), false)
    }

    /// The paths that imply the members of the class.
    pub(super) fn automaton(&self, class: usize) -> Result<&Nfa> {
        self.automata[class].get_or_init(|| self.build(class)).as_ref().map_err(Clone::clone)
    }

    /// A member is implied by edges, or by a body without one. A body with one at its start goes on from there, one with
    /// a member at its end leads up to there, and one with both joins two.
    fn build(&self, class: usize) -> Result<Nfa> {
        let ([before, after], mut nesting) = ([0, 1], Nesting::new(2));
        let members = self.hierarchy.classes[class].members.iter();
        members
            .filter(|member| self.given.contains(member.index()))
            .for_each(|&member| nesting.step(before, member, after));
        for (own_ends, bodies) in
            self.bodies[class].iter().into_group_map_by(|body| body.own_ends).into_iter().sorted_by_key(|group| group.0)
        {
            let (from, to) = (if own_ends[0] { after } else { before }, if own_ends[1] { before } else { after });
            let mut any = Nesting::new(2);
            bodies
                .iter()
                .try_for_each(|body| self.substituted(&body.middle, true).map(|words| any.embed(0, &words, 1)))?;
            nesting.embed(from, &self.finished(&any)?, to);
        }
        self.finished(&nesting)
    }

    fn finished(&self, nesting: &Nesting) -> Result<Nfa> {
        let merged =
            nesting.automaton(&Bits::single(0), &Bits::single(1), &self.hierarchy.spec.0.limits)?.merge_bisimilar();
        Ok(match merged.small_deterministic() {
            Some(deterministic) if deterministic.states() <= merged.states() => deterministic,
            _ => merged.reduced(),
        })
    }

    /// `is_nested` says that the path is a part of a class's automaton.
    fn substituted(&self, path: &Nfa, is_nested: bool) -> Result<Nfa> {
        let (spec, mut nesting) = (&self.hierarchy.spec.0, Nesting::new(path.states()));
        let mut nested = Vec::new();
        for (from, step, to) in path.edges() {
            match self.hierarchy.class_of(step) {
                None => nesting.step(from, step, to),
                Some(class) => nested.push((from, class, to)),
            }
        }
        for (from, (class, is_inverse), to) in nested.into_iter().unique() {
            match self.automaton(class)? {
                words if words.states() > self.most_nested && (is_nested || path.edge_count() > 1) => {
                    nesting.step(from, Letter::new(spec.labels.len() + 1 + class, is_inverse), to);
                }
                words if is_inverse => nesting.embed(from, &words.inverse(), to),
                words => nesting.embed(from, words, to),
            }
        }
        nesting.automaton(&path.initial, &path.accepting, &spec.limits)
    }
}
