//! The classes of steps that imply each other, in an order that makes the rules regular.

use super::bodies::{Body, fault_in};
use crate::automata::{Alphabet, Letter, Nfa, over_labels};
use crate::base::graph::{Adjacency, components};
use crate::base::text::shown;
use crate::base::{Cause, Diagnostic, Error, OrderedMap, Result};
use crate::syntax::Spec;
use crate::syntax::path::PathId;
use itertools::Itertools;

/// A message lists this many rules of a cycle.
const RULES_SHOWN: usize = 12;

/// Its letters are steps along single labels. One more number than the spec has labels stands for all the unnamed ones.
#[derive(Debug)]
pub(crate) struct Hierarchy {
    pub spec: Spec,
    labels: Alphabet,
    /// The path of each rule.
    pub(super) paths: Vec<Nfa>,
    /// Each after those that its rules read.
    pub classes: Vec<Class>,
    /// For each label that some rule implies, its class, and whether it is the inverse of the class's members.
    class_of: Vec<Option<(usize, bool)>>,
}

#[derive(Debug)]
pub(crate) struct Class {
    /// Equivalent steps, sorted. The first goes forwards, and the class is called after it.
    pub members: Vec<Letter>,
    /// Each rule that implies a member, with that member. For one that goes backwards, the rule's path is inverted.
    pub(super) rules: Vec<(usize, Letter)>,
    pub(super) bodies: Vec<Body>,
    /// Whether one of its rules has a `^`, or one of a class below it.
    is_two_way: bool,
}

/// Rules that keep the others from being regular.
pub(crate) struct Irregular {
    pub rules: Vec<usize>,
    /// About the first of them.
    pub diagnostic: Box<Diagnostic>,
}

impl Hierarchy {
    pub fn new(spec: &Spec) -> Result<Self> {
        Self::if_regular(spec)?.map_err(|irregular| irregular.diagnostic.because(Cause::IrregularRules).into())
    }

    pub fn if_regular(spec: &Spec) -> Result<Result<Self, Irregular>> {
        let labels = spec.0.labels.len() + 1;
        let (classes, class_of) = (Vec::new(), vec![None; labels]);
        let mut hierarchy =
            Self { spec: spec.clone(), labels: Alphabet::closed(labels), paths: Vec::new(), classes, class_of };
        hierarchy.paths = spec.0.rules.iter().map(|rule| hierarchy.automaton(rule.path)).collect::<Result<_>>()?;
        if let Some(rule) = hierarchy.paths.iter().position(Nfa::accepts_empty_word) {
            let help = "it would give every node a loop; ask for one step or more, as `a+` does";
            return Err(Error::from(hierarchy.at(rule, "the path of this rule matches the empty path").help(help)));
        }
        hierarchy.find_classes();
        if let Err(irregular) = hierarchy.check_each_rule().and_then(|()| hierarchy.sort_classes()) {
            return Ok(Err(irregular));
        }
        (0..hierarchy.classes.len()).for_each(|class| hierarchy.complete(class));
        Ok(Ok(hierarchy))
    }

    /// The automaton of one of the spec's paths, as it is written.
    pub fn automaton(&self, path: PathId) -> Result<Nfa> {
        over_labels(&self.spec.0.paths, path, &self.labels, &self.spec.0.limits)
    }

    /// The step's class, and whether it is the inverse of the members. `None` if no rule implies its label.
    pub fn class_of(&self, step: Letter) -> Option<(usize, bool)> {
        let (class, is_inverse) = (*self.class_of.get(step.index())?)?;
        Some((class, is_inverse != step.is_backward()))
    }

    pub(super) fn is_two_way(&self, step: Letter) -> bool {
        self.class_of(step).is_some_and(|(class, _)| self.classes[class].is_two_way)
    }

    /// The rule's path, turned so that it implies this member of its class.
    pub(super) fn path_for(&self, rule: usize, member: Letter) -> Nfa {
        if member.is_backward() { self.paths[rule].inverse() } else { self.paths[rule].clone() }
    }

    fn head(&self, rule: usize) -> Letter {
        Letter::forward(self.spec.0.rules[rule].label)
    }

    fn find_classes(&mut self) {
        let implications = Adjacency::group(2 * self.class_of.len(), || {
            let singles =
                self.paths.iter().enumerate().flat_map(|(rule, path)| single_steps(path).map(move |step| (step, rule)));
            let both_ways =
                singles.flat_map(|(step, rule)| [(step, self.head(rule)), (step.inverse(), self.head(rule).inverse())]);
            both_ways.map(|(step, implied)| (step.code() as u32, implied.code() as u32))
        });
        let heads = (0..self.paths.len()).map(|rule| self.head(rule)).collect_vec();
        let mut is_head = vec![false; self.class_of.len()];
        heads.iter().for_each(|head| is_head[head.index()] = true);
        components(&implications, heads.iter().map(|head| head.code() as u32), |codes| {
            let mut members = codes.iter().map(|&code| Letter::from_code(code as usize)).sorted().collect_vec();
            if is_head[members[0].index()] && self.class_of[members[0].index()].is_none() {
                if members[0].is_backward() {
                    members = members.into_iter().map(Letter::inverse).sorted().collect();
                }
                members.iter().rev().for_each(|member| {
                    self.class_of[member.index()] = Some((self.classes.len(), member.is_backward()))
                });
                self.classes.push(Class { members, rules: Vec::new(), bodies: Vec::new(), is_two_way: false });
            }
        });
        for (rule, head) in heads.into_iter().enumerate() {
            let class = &mut self.classes[self.class_of[head.index()].expect("every head has a class").0];
            let members = [head, head.inverse()].into_iter().filter(|step| class.members.binary_search(step).is_ok());
            class.rules.extend(members.map(|member| (rule, member)).collect_vec());
        }
    }

    fn check_each_rule(&self) -> Result<(), Irregular> {
        let rules =
            self.classes.iter().flat_map(|class| class.rules.iter().map(move |&(rule, member)| (rule, member, class)));
        let faults = rules.filter_map(|(rule, member, class)| {
            Some((rule, member, fault_in(&self.path_for(rule, member), &class.members)?))
        });
        let faults = faults.sorted_by_key(|fault| fault.0).dedup_by(|one, other| one.0 == other.0).collect_vec();
        let Some(&(rule, member, (step, is_in_the_middle))) = faults.first() else { return Ok(()) };
        let (label, step) =
            (self.name(self.head(rule)), self.name(if member.is_backward() { step.inverse() } else { step }));
        let cause = match is_in_the_middle {
            true if step == label => format!("{label} is in the middle of a path that implies it"),
            true => format!("{step}, which is equivalent to {label}, is in the middle of a path that implies that"),
            false => format!("its path has {step}, which is equivalent to the inverse of {label} but not to {label}"),
        };
        let help = "the implied label may be only the first step of the path, the last, or both";
        let diagnostic = self.at(rule, &format!("this rule is not regular: {cause}")).help(help);
        Err(Irregular { rules: faults.into_iter().map(|fault| fault.0).collect(), diagnostic: Box::new(diagnostic) })
    }

    /// The other classes that the rules of this one read, each with such a rule.
    fn reads(&self, class: usize) -> impl Iterator<Item = (usize, usize)> {
        let steps = self.classes[class]
            .rules
            .iter()
            .flat_map(|&(rule, _)| self.paths[rule].edges().map(move |edge| (edge.1, rule)));
        steps.filter_map(|(step, rule)| Some((self.class_of(step)?.0, rule))).filter(move |read| read.0 != class)
    }

    fn sort_classes(&mut self) -> Result<(), Irregular> {
        let (count, mut order, mut cycles) = (self.classes.len(), Vec::new(), Vec::new());
        let reads = Adjacency::group(count, || {
            (0..count).flat_map(|class| self.reads(class).map(move |read| (class as u32, read.0 as u32)))
        });
        components(&reads, 0..count as u32, |classes| match *classes {
            [only] => order.push(only as usize),
            _ => cycles.push(self.cycle_through(classes[0] as usize)),
        });
        if let Some(cycle) = cycles.first() {
            // Leaving out a chain loses less than leaving out a rule of one step.
            let culprit =
                |cycle: &Vec<usize>| cycle.iter().copied().max_by_key(|&rule| (self.paths[rule].states() > 2, rule));
            return Err(Irregular {
                rules: cycles.iter().filter_map(culprit).collect(),
                diagnostic: Box::new(self.about_cycle(cycle)),
            });
        }
        let mut position = vec![0; count];
        order.iter().enumerate().for_each(|(at, &class)| position[class] = at);
        self.class_of.iter_mut().flatten().for_each(|(class, _)| *class = position[*class]);
        self.classes = self.classes.drain(..).zip(position).sorted_by_key(|own| own.1).map(|own| own.0).collect();
        Ok(())
    }

    /// The rules of a shortest cycle through a class that lies on one. Each reads what the next implies.
    fn cycle_through(&self, start: usize) -> Vec<usize> {
        let (mut reached, mut next) = (OrderedMap::<usize, (usize, usize)>::default(), 0);
        let mut from = start;
        while !reached.contains_key(&start) {
            self.reads(from).for_each(|(class, rule)| _ = reached.entry(class).or_insert((from, rule)));
            (from, next) = (*reached.get_index(next).expect("the class lies on a cycle").0, next + 1);
        }
        let back = std::iter::successors(Some(reached[&start]), |&(from, _)| (from != start).then(|| reached[&from]));
        back.map(|step| step.1).collect_vec().into_iter().rev().collect()
    }

    fn about_cycle(&self, cycle: &[usize]) -> Diagnostic {
        let spec = &self.spec.0;
        let listed = cycle.iter().take(RULES_SHOWN).map(|&rule| spec.quote_rule(rule));
        let listed = listed.map(|(line, text)| format!("{} ({}:{line})", shown(&text), spec.source.name));
        let rest = (cycle.len() > RULES_SHOWN).then(|| format!("{} more", cycle.len() - RULES_SHOWN));
        let message = format!(
            "the rules are not regular, as each of these needs the label of the next: {}",
            listed.chain(rest).join(", ")
        );
        self.at(cycle[0], &message)
            .help("labels may imply each other only by single steps; leave out one rule of the cycle")
    }

    fn complete(&mut self, class: usize) {
        let Class { members, rules, .. } = &self.classes[class];
        let bodies = rules
            .iter()
            .flat_map(|&(rule, member)| Body::all_of(rule, member, &self.path_for(rule, member), members))
            .collect();
        let spec = &self.spec.0;
        let is_two_way = rules.iter().any(|&(rule, _)| spec.paths.is_two_way(spec.rules[rule].path))
            || self.reads(class).any(|(lower, _)| self.classes[lower].is_two_way);
        (self.classes[class].bodies, self.classes[class].is_two_way) = (bodies, is_two_way);
    }

    fn name(&self, step: Letter) -> String {
        shown(&step.written(&self.spec.0.spell(&self.spec.0.labels[step.index()])))
    }

    fn at(&self, rule: usize, message: &str) -> Diagnostic {
        self.spec.0.source.diagnostic(self.spec.0.rules[rule].span.clone(), message)
    }
}

/// The words of one step.
pub(super) fn single_steps(path: &Nfa) -> impl Iterator<Item = Letter> {
    path.initial
        .iter()
        .flat_map(|state| path.moves(state))
        .filter(|step| path.accepting.contains(step.1))
        .map(|step| step.0)
}
