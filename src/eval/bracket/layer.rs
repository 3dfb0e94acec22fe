//! Rules about single nodes, in the form that a sweep runs: nogoods and walks alike.

use crate::automata::Letter;
use crate::base::graph::Adjacency;
use crate::base::{Bits, OrderedMap};
use crate::rewrite::link::Link;
use crate::rewrite::nogoods::Nogoods;
use crate::rewrite::plan::End;
use crate::rewrite::walk::{Gait, Move, moves_of};
use crate::template::{Effect, Effects, Model};
use itertools::Itertools;
use smallvec::SmallVec;

type Facts = SmallVec<[u32; 4]>;

/// The bit that says that a node has not been looked at yet.
pub(super) const UNSEEN: u64 = 1 << 63;

/// The bit that says that this fact may have changed. Facts share bits, which only costs a needless look.
#[inline(always)]
pub(super) fn change_of(fact: u32) -> u64 {
    1 << (fact % 63)
}

/// If a node has all of `body`, the other end of each edge with the rule's link has all of `heads`.
pub(crate) struct Rule {
    pub body: Facts,
    /// Whether the heads go to the node itself instead.
    pub stays: bool,
    /// In a layer of [`Layer::databases`], the choice that the edge's tuple must have taken.
    pub choice: u32,
    pub heads: Facts,
    /// The changes after which the rule may fire.
    pub woken_by: u64,
    /// The changes that its heads make.
    pub changes: u64,
}

/// What makes a pair an answer, at its checked end.
pub(crate) enum Win {
    All(Facts),
    Any(Facts),
}

pub(crate) struct Layer {
    pub facts: usize,
    /// The facts that the source and the target start with.
    pub seeds: [Facts; 2],
    /// By link, and then sorted by body.
    pub rules: Adjacency<Rule>,
    pub checked: End,
    pub win: Win,
}

impl Layer {
    /// Two pebbles that know these ends.
    pub fn nogoods(model: &Model, links: &[Link], known: &[End], checked: End) -> Self {
        let nogoods = Nogoods::for_whole_links(model, links, known, checked);
        let mut by_link = vec![Vec::new(); links.len()];
        for rule in &nogoods.rules {
            by_link[rule.link].push(((facts(&rule.body), false, 0), rule.head as u32));
        }
        let win = nogoods.refuted.as_ref().map_or(Win::Any(Facts::new()), |refuted| Win::All(facts(refuted)));
        Self { facts: model.size, seeds: nogoods.seeds.each_ref().map(facts), rules: grouped(by_link), checked, win }
    }

    /// The runs from one end if each view has the effect that `effect_of` gives.
    pub fn runs(effects: &Effects, links: &[Link], from: End, effect_of: impl Fn(usize) -> Effect) -> Self {
        let moves = (0..effects.views()).map(|view| oriented(&effect_of(view), view, from)).collect_vec();
        let rules_of = |link: &Link| {
            let is_step = |taken: Move, step: Letter| taken.step == step || link.gait == Gait::Loop;
            let own = link
                .steps
                .iter()
                .flat_map(|&step| moves[step.index()].iter().filter(move |edge| is_step(edge.1, step)));
            own.map(|edge| inference(edge, 0)).collect()
        };
        Self::walking(effects, from, links.iter().map(rules_of).collect())
    }

    /// The runs from one end under each choice. Its links are the codes of single steps.
    pub fn databases(effects: &Effects, from: End) -> Self {
        let mut by_step = vec![Vec::new(); 2 * effects.views()];
        for view in 0..effects.views() {
            for (effect, choice) in effects.of(view).zip(0..) {
                oriented(effect, view, from)
                    .iter()
                    .for_each(|edge| by_step[edge.1.step.code()].push(inference(edge, choice)));
            }
        }
        Self::walking(effects, from, by_step)
    }

    fn walking(effects: &Effects, from: End, by_link: Vec<Vec<Inference>>) -> Self {
        let (first, last) = from.orient(&effects.initial, &effects.accepting);
        let seeds = from.orient(facts(first), Facts::new()).into();
        Self {
            facts: effects.states,
            seeds,
            rules: grouped(by_link),
            checked: from.other(),
            win: Win::Any(facts(last)),
        }
    }

    /// The states in which a walk begins.
    pub fn first_states(&self) -> &[u32] {
        &self.seeds[self.checked.other() as usize]
    }

    /// The facts that the checked end is tested for.
    pub fn last_facts(&self) -> &[u32] {
        let (Win::All(facts) | Win::Any(facts)) = &self.win;
        facts
    }

    /// A walk's rules that leave this state.
    pub fn moves(&self, link: u32, state: u32) -> impl Iterator<Item = &Rule> {
        let rules = self.rules.of(link);
        rules[rules.partition_point(|rule| rule.body[0] < state)..].iter().take_while(move |rule| rule.body[0] == state)
    }
}

/// A rule's body, whether it stays, and its choice; and one of its heads.
type Inference = ((Facts, bool, u32), u32);

fn facts(set: &Bits) -> Facts {
    set.iter().map(|fact| fact as u32).collect()
}

fn oriented(effect: &Effect, view: usize, from: End) -> Vec<(usize, Move, usize)> {
    let turn = |(tail, taken, head): (usize, Move, usize)| {
        if from == End::Source { (tail, taken, head) } else { (head, taken.back(), tail) }
    };
    moves_of(effect, view, &Bits::new()).into_iter().map(turn).collect()
}

fn inference(&(from, taken, to): &(usize, Move, usize), choice: u32) -> Inference {
    (([from as u32].into_iter().collect(), taken.gait != Gait::Cross, choice), to as u32)
}

fn grouped(by_link: Vec<Vec<Inference>>) -> Adjacency<Rule> {
    let changes = |facts: &Facts| facts.iter().fold(0, |all, &fact| all | change_of(fact));
    let mut rules = Adjacency::default();
    for inferences in by_link {
        let mut groups = OrderedMap::<_, Facts>::default();
        inferences
            .into_iter()
            .sorted_unstable()
            .dedup()
            .for_each(|(key, head)| groups.entry(key).or_default().push(head));
        rules.push(groups.into_iter().map(|((body, stays, choice), heads)| {
            let woken_by = if body.is_empty() { UNSEEN } else { changes(&body) };
            Rule { woken_by, changes: changes(&heads), body, stays, choice, heads }
        }));
    }
    rules
}
