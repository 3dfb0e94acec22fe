//! A proof by cases: whatever the tuples stand for, one of these walks matches the query.

use super::rules::RuleUse;
use crate::base::OrderedMap;
use crate::base::graph::Adjacency;
use crate::eval::{Pair, Tuple};
use crate::template::{Effects, Transition};
use itertools::Itertools;

/// Nobody follows more cases than this.
const MOST_CASES: usize = 64;
/// The search gives up after so many walks. It recurses once for each.
const MOST_WALKS: usize = 1_000;
/// Nor are they worth more than so many tuples in all the walks together, beyond the first walk.
const MOST_STEPS: usize = 200_000;

#[derive(Clone, Debug)]
pub(super) struct ProofCase {
    /// Tuples, each with the choice that the walk needs it to take. Sorted.
    pub assumed: Vec<(usize, usize)>,
    pub walk: Vec<WalkStep>,
    /// The rules by which the walk matches, each after those that it needs.
    pub rules: Vec<RuleUse>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WalkStep {
    pub tuple: usize,
    /// Whether it sets out from the tuple's target.
    pub backward: bool,
    /// Whether it comes back to where it set out.
    pub turns: bool,
}

/// Cases that cover all choices, if there are few enough. The tuples must force the pair.
pub(super) fn all(effects: &Effects, nodes: usize, tuples: &[Tuple], ends: Pair) -> Option<Vec<ProofCase>> {
    let incident = Adjacency::group(nodes, || {
        tuples.iter().enumerate().flat_map(|(index, tuple)| [(tuple.tail, (index, 0)), (tuple.head, (index, 1))])
    });
    let views = tuples.iter().map(|tuple| tuple.view).unique();
    let transitions = views.map(|view| (view, effects.transitions(view))).collect();
    CaseSearch { effects, tuples, incident, transitions, ends, chosen: vec![None; tuples.len()], walks: 0 }.split()
}

struct CaseSearch<'a> {
    effects: &'a Effects,
    tuples: &'a [Tuple],
    /// For each node, its tuples, each with the end that it is of them.
    incident: Adjacency<(usize, usize)>,
    /// For each view, those that it has for sure, and the others of each choice.
    transitions: OrderedMap<usize, (Vec<Transition>, Vec<Vec<Transition>>)>,
    ends: Pair,
    chosen: Vec<Option<usize>>,
    walks: usize,
}

/// A node and a state.
type NodeState = (u32, usize);

impl CaseSearch<'_> {
    fn split(&mut self) -> Option<Vec<ProofCase>> {
        self.walks += 1;
        let tuple = match self.walk() {
            Ok(case) => return Some(vec![case]),
            Err(tuple) => Some(tuple).filter(|_| self.walks < MOST_WALKS.min(MOST_STEPS / self.tuples.len()))?,
        };
        let mut cases = Vec::new();
        for choice in 0..self.effects.choices[self.tuples[tuple].view].len() {
            self.chosen[tuple] = Some(choice);
            let own = self.split()?;
            // Cases that never used the choice cover the other choices too.
            if own.iter().all(|case| case.assumed.iter().all(|assumed| assumed.0 != tuple)) {
                cases = own;
                break;
            }
            cases.extend(own);
        }
        self.chosen[tuple] = None;
        let cases = cases.into_iter().unique_by(|case| case.assumed.clone()).collect_vec();
        Some(cases).filter(|cases| cases.len() <= MOST_CASES)
    }

    /// A shortest walk that matches whatever the undecided tuples stand for; or else the first of those tuples whose
    /// choice could lead further.
    fn walk(&self) -> Result<ProofCase, usize> {
        // Each vertex has the one before it, the step between them, and the choice that the step needs.
        let mut reached: OrderedMap<NodeState, Option<(usize, WalkStep, Option<usize>)>> =
            self.effects.initial.iter().map(|state| ((self.ends[0], state), None)).collect();
        let mut blocked = Vec::new();
        for position in 0.. {
            let Some((&(node, state), _)) = reached.get_index(position) else { break };
            if node == self.ends[1] && self.effects.accepting.contains(state) {
                let steps = std::iter::successors(reached[position], |step| reached[step.0]).collect_vec();
                let assumed = steps.iter().filter_map(|(_, step, needed)| Some((step.tuple, (*needed)?)));
                return Ok(ProofCase {
                    assumed: assumed.sorted_unstable().dedup().collect(),
                    walk: steps.iter().rev().map(|step| step.1).collect(),
                    rules: Vec::new(),
                });
            }
            for &(tuple, end) in self.incident.of(node) {
                let Tuple { tail, head, view } = self.tuples[tuple];
                let (sure, choices) = &self.transitions[&view];
                let lists = [(None, sure)].into_iter().chain((0..).map(Some).zip(choices));
                for (choice, own) in lists.flat_map(|(choice, list)| list.iter().map(move |own| (choice, own))) {
                    let vertex = ([tail, head][own.to.0], own.to.1);
                    if own.from != (end, state) {
                        continue;
                    } else if choice.is_none() || self.chosen[tuple] == choice {
                        let step = WalkStep { tuple, backward: end == 1, turns: own.to.0 == end };
                        reached.entry(vertex).or_insert(Some((position, step, choice)));
                    } else if self.chosen[tuple].is_none() {
                        blocked.push((tuple, vertex));
                    }
                }
            }
        }
        Err(blocked.into_iter().find(|(_, vertex)| !reached.contains_key(vertex)).expect("the tuples force the pair").0)
    }
}
