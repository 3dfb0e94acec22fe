//! The upper bound: databases that fit the tuples, each built as the runs from its origin arrive.
//!
//! The runs first spread over all that is forced. Then each tuple that they have reached, and that no choice satisfies
//! as things stand, takes the choice that adds the fewest states; and so on, until nothing changes. A node at which no
//! run accepts is then no certain answer. Each lane has a database of its own, and nothing else is touched.
//!
//! Under `view E = a|b  query Q = a+|b+`, take E(1, 2) and E(2, 3). From 1, the first tuple must give node 2 a state,
//! say that of `a`. The second is then satisfied by `b`, which adds nothing. So (1, 3) is no answer, and whatever lies
//! beyond 3 is never looked at.

mod choices;
mod relevant;
mod units;

pub(super) use choices::Runs;
pub(super) use relevant::Relevance;

use super::Tuple;
use super::lanes::{Lanes, vectorised};
use super::propagation::{Columns, EdgeGroups, Fact, Propagation};
use crate::automata::Letter;
use crate::base::End;
use choices::{Gain, HERE, StepChoice, THERE};
use std::hash::BuildHasher;

/// So many rounds make the same kind of choice everywhere, which on most data leaves little open.
const UNIFORM_ROUNDS: usize = 2;

/// The choice that a tuple must take, if it is told to take one.
pub(super) type Pinned<'a> = &'a dyn Fn(Tuple) -> Option<usize>;

/// What a choice should add, if there is one that does.
#[derive(Clone, Copy)]
enum Wish {
    /// One state, which accepts or does not.
    Accepting(bool),
    OneState,
    Nothing,
}

pub(super) struct Databases<'a, const W: usize> {
    runs: &'a Runs,
    graph: &'a EdgeGroups,
    states: Propagation<'a, W>,
    /// The states that every database has.
    forced: Vec<Lanes<W>>,
    /// The nodes at which those may leave a tuple unsatisfied, each with the lanes in which they may.
    frontier: Columns<W>,
    /// The lanes that are still being built.
    active: Lanes<W>,
    wave: Vec<u32>,
}

impl<'a, const W: usize> Databases<'a, W> {
    pub fn new(runs: &'a Runs, graph: &'a EdgeGroups) -> Self {
        let states = Propagation::new(&runs.rules, graph, runs.origin == End::Source);
        Self { runs, graph, states, forced: Vec::new(), frontier: Vec::new(), active: Lanes::NONE, wave: Vec::new() }
    }

    /// Spreads the runs from each origin over all that is forced.
    pub fn start(&mut self, origins: &[u32]) {
        self.states.clear();
        self.states.seed(origins.iter().copied(), &self.runs.first);
        self.states.run();
        self.states.take_noticed(&mut self.wave);
        self.states.save(&mut self.forced);
        self.frontier.clear();
        self.frontier.extend(self.wave.iter().map(|&node| (node, !Lanes::NONE)));
    }

    /// Builds a database in each of the lanes, and returns those in which that worked. It can fail only in a lane that
    /// must avoid the runs from the other end. Each round breaks ties in another way. `lanes` may only shrink.
    pub fn build(&mut self, lanes: Lanes<W>, round: usize, pinned: Option<Pinned>) -> Lanes<W> {
        self.states.restore(&self.forced);
        self.active = lanes;
        let (mut frontier, mut wave) = (std::mem::take(&mut self.frontier), std::mem::take(&mut self.wave));
        vectorised::<W, _>(
            #[inline(always)]
            || {
                if round == 0 {
                    for (node, unsatisfied) in &mut frontier {
                        *unsatisfied = self.may_be_unsatisfied(*node);
                    }
                }
                frontier.retain(|entry| !(entry.1 & lanes).is_empty());
                wave.clear();
                wave.extend(frontier.iter().map(|entry| entry.0));
                while !wave.is_empty() {
                    for &node in &wave {
                        self.satisfy_tuples_at(node, round, pinned);
                    }
                    self.states.run();
                    self.states.take_noticed(&mut wave);
                }
            },
        );
        (self.frontier, self.wave) = (frontier, wave);
        self.active
    }

    /// The lanes in which some run accepts at the node.
    #[inline]
    pub fn accepts(&self, node: u32) -> Lanes<W> {
        any(self.states.at(node), &self.runs.last)
    }

    /// The nodes that some run has reached.
    pub fn reached(&self) -> &[u32] {
        self.states.reached()
    }

    pub fn overlap(&self) -> usize {
        self.states.overlap()
    }

    /// The tuples that a run has reached in this lane, and may go on along. Some may come twice.
    pub fn tuples_reached(&self, lane: usize) -> impl Iterator<Item = Tuple> {
        self.reached().iter().flat_map(move |&node| {
            let states = (0..).zip(self.states.at(node)).filter(|state| state.1.contains(lane)).map(|state| state.0);
            let changes = super::propagation::changes_of(states);
            let taken = self.graph.of(node).filter(move |&(step, _)| self.runs.rules.reads(step) & changes != 0);
            taken.flat_map(move |(step, others)| others.iter().map(move |&other| tuple(step, [node, other])))
        })
    }

    #[inline(always)]
    fn may_be_unsatisfied(&self, node: u32) -> Lanes<W> {
        let mut lanes = Lanes::NONE;
        for (step, others) in self.graph.of(node) {
            let offered = self.offered(node, step);
            for &other in if offered.is_empty() { &[] } else { others } {
                lanes = lanes | self.unsatisfied(step, [node, other], offered);
            }
        }
        lanes
    }

    #[inline(always)]
    fn satisfy_tuples_at(&mut self, node: u32, round: usize, pinned: Option<Pinned>) {
        self.states.settle(node);
        for (step, others) in self.graph.of(node) {
            let offered = self.offered(node, step);
            for &other in if offered.is_empty() { &[] } else { others } {
                let unsatisfied = self.unsatisfied(step, [node, other], offered);
                if !unsatisfied.is_empty() {
                    self.choose(step, [node, other], unsatisfied, round, pinned);
                }
            }
        }
    }

    /// The lanes in which the node's own states do not already let its tuples of this step off.
    #[inline(always)]
    fn offered(&self, node: u32, step: usize) -> Lanes<W> {
        if !self.runs.reads[step][HERE] {
            return Lanes::NONE;
        }
        let (own, mut lanes) = (self.states.at(node), self.active);
        for choice in if self.runs.reads[step][THERE] { &[] } else { &self.runs.choices[step][..] } {
            lanes = lanes & choice.gains.iter().fold(Lanes::NONE, |all, gain| all | any(own, &gain.from[HERE]));
            if lanes.is_empty() {
                break;
            }
        }
        lanes
    }

    /// Of `lanes`, those in which each of the tuple's choices would add a state.
    #[inline(always)]
    fn unsatisfied(&self, step: usize, nodes: [u32; 2], mut lanes: Lanes<W>) -> Lanes<W> {
        let states = self.states_at(nodes);
        for choice in &self.runs.choices[step] {
            let mut adding = Lanes::NONE;
            for gain in &choice.gains {
                adding = adding | gain.news(states);
            }
            lanes = lanes & adding;
            if lanes.is_empty() {
                break;
            }
        }
        lanes
    }

    #[inline(always)]
    fn choose(&mut self, step: usize, nodes: [u32; 2], mut lanes: Lanes<W>, round: usize, pinned: Option<Pinned>) {
        let choices = &self.runs.choices[step];
        if let Some(number) = pinned.and_then(|pinned| pinned(tuple(step, nodes))) {
            return self.take(choices.iter().find(|choice| choice.number == number).expect("it exists"), nodes, lanes);
        }
        // In a dense graph only choices that agree all around a node cut it off, so one node draws for each tuple.
        let draw = rustc_hash::FxBuildHasher.hash_one((round, nodes[if round % 3 == 1 { HERE } else { THERE }]));
        let first = if round < UNIFORM_ROUNDS { round } else { (draw >> 32) as usize } % choices.len();
        // Where runs cannot be stopped, only the state that they arrive in tells a node's databases apart.
        let aim = (self.runs.decides_acceptance[step] && round < UNIFORM_ROUNDS).then_some(Wish::Accepting(round == 1));
        // Now and then the count is ignored, or a choice that adds more would never be tried.
        for wish in [aim, (round % 4 != 3).then_some(Wish::OneState), Some(Wish::Nothing)].into_iter().flatten() {
            for choice in choices[first..].iter().chain(&choices[..first]) {
                let states = self.states_at(nodes);
                let (mut some, mut unwanted) = (Lanes::NONE, self.blocked(choice, states));
                for gain in &choice.gains {
                    let against = match wish {
                        Wish::Accepting(accepts) => some | Lanes::all_if(gain.accepts != accepts),
                        Wish::OneState => some,
                        Wish::Nothing => break,
                    };
                    unwanted = unwanted | (against & gain.news(states));
                    some = some | gain.news(states);
                }
                self.take(choice, nodes, lanes & !unwanted);
                lanes = lanes & unwanted;
                if lanes.is_empty() {
                    return;
                }
            }
        }
        self.active = self.active & !lanes;
    }

    /// The lanes in which the choice would join a run from the origin to one from the other end.
    #[inline(always)]
    fn blocked(&self, choice: &StepChoice, states: [&[Lanes<W>]; 2]) -> Lanes<W> {
        let mut lanes = Lanes::NONE;
        for gain in if self.runs.both_ends { &choice.gains[..] } else { &[] } {
            lanes = lanes | (gain.given(states) & states[gain.side][(gain.state + self.runs.states) as usize]);
        }
        lanes
    }

    #[inline(always)]
    fn take(&mut self, choice: &StepChoice, nodes: [u32; 2], lanes: Lanes<W>) {
        for gain in &choice.gains {
            let news = lanes & gain.news(self.states_at(nodes));
            if !news.is_empty() {
                self.states.add(nodes[gain.side], &[gain.state], news);
            }
        }
    }

    #[inline(always)]
    fn states_at(&self, [here, there]: [u32; 2]) -> [&[Lanes<W>]; 2] {
        [self.states.at(here), self.states.at(there)]
    }
}

impl Gain {
    #[inline(always)]
    fn given<const W: usize>(&self, states: [&[Lanes<W>]; 2]) -> Lanes<W> {
        any(states[HERE], &self.from[HERE]) | any(states[THERE], &self.from[THERE])
    }

    #[inline(always)]
    fn news<const W: usize>(&self, states: [&[Lanes<W>]; 2]) -> Lanes<W> {
        self.given(states) & !states[self.side][self.state as usize]
    }
}

#[inline(always)]
fn any<const W: usize>(states: &[Lanes<W>], among: &[Fact]) -> Lanes<W> {
    let mut lanes = Lanes::NONE;
    for &state in among {
        lanes = lanes | states[state as usize];
    }
    lanes
}

fn tuple(step: usize, [here, there]: [u32; 2]) -> Tuple {
    let step = Letter::from_code(step);
    let (tail, head) = step.orient(here, there);
    Tuple { view: step.index(), tail, head }
}
