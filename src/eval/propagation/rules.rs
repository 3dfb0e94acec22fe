//! Horn rules about a node and its neighbour, in the form that is propagated.

use crate::base::OrderedMap;
use crate::base::graph::Adjacency;
use itertools::Itertools;

/// What a node can be known to have: a state, a clause, or a nogood.
pub(in crate::eval) type Fact = u32;

/// The change that wakes the rules which ask for no fact.
pub(super) const FIRST_VISIT: u64 = 1 << 63;

/// The bits that say that these facts may have changed. Facts share bits, which only costs a needless look.
#[inline(always)]
pub(in crate::eval) fn changes_of(facts: impl IntoIterator<Item = Fact>) -> u64 {
    facts.into_iter().fold(0, |changes, fact| changes | 1 << (fact % 63))
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::eval) enum Body {
    All(Vec<Fact>),
    Any(Vec<Fact>),
}

/// All of a rule but its heads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::eval) struct Premise {
    /// What the node has.
    pub body: Body,
    /// Further conditions. Each is met if the node has the first, or its neighbour the second.
    pub either: Vec<[Body; 2]>,
    /// Whether the heads go to the node itself, and not to its neighbour.
    pub stays: bool,
}

pub(super) struct HornRule {
    pub premise: Premise,
    pub heads: Vec<Fact>,
    /// The changes at the node after which it may fire.
    pub woken_by: u64,
    /// The changes that its heads make.
    pub changes: u64,
}

pub(in crate::eval) struct Rules {
    pub(super) facts: usize,
    /// By kind of edge.
    pub(super) rules: Adjacency<HornRule>,
    /// For each kind of edge, the changes that wake one of its rules.
    pub(super) woken_by: Vec<u64>,
    /// For each kind of edge, the changes that the caller wants to hear of.
    pub watched: Vec<u64>,
}

impl Body {
    pub const NEVER: Self = Self::Any(Vec::new());
    pub const ALWAYS: Self = Self::All(Vec::new());

    pub fn facts(&self) -> impl Iterator<Item = Fact> {
        let (Self::All(facts) | Self::Any(facts)) = self;
        facts.iter().copied()
    }
}

impl From<Body> for Premise {
    fn from(body: Body) -> Self {
        Self { body, either: Vec::new(), stays: false }
    }
}

impl Rules {
    /// Each rule is a kind of edge, a premise and a head. Those that differ only in the head fire as one.
    pub fn new(facts: usize, kinds: usize, all: impl IntoIterator<Item = (usize, Premise, Fact)>) -> Self {
        let mut grouped = vec![OrderedMap::<Premise, Vec<Fact>>::default(); kinds];
        all.into_iter().for_each(|(kind, premise, head)| grouped[kind].entry(premise).or_default().push(head));
        let mut rules = Adjacency::default();
        for own in grouped {
            rules.push(own.into_iter().map(|(premise, heads)| {
                let read = premise.either.iter().flat_map(|[here, _]| here.facts()).chain(premise.body.facts());
                let woken_by = changes_of(read) | if premise == Body::ALWAYS.into() { FIRST_VISIT } else { 0 };
                let heads = heads.into_iter().unique().collect_vec();
                HornRule { woken_by, changes: changes_of(heads.iter().copied()), premise, heads }
            }));
        }
        let woken_by = (0..kinds as u32).map(|kind| rules.of(kind).iter().fold(0, |all, rule| all | rule.woken_by));
        Self { facts, woken_by: woken_by.collect(), watched: vec![0; kinds], rules }
    }

    pub fn facts(&self) -> usize {
        self.facts
    }

    /// The changes that matter to a kind of edge.
    pub fn reads(&self, kind: usize) -> u64 {
        self.woken_by[kind] | self.watched[kind]
    }
}
