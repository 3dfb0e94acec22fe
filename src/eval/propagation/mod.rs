//! Takes Horn rules about single nodes to their fixed point, for many origins at once.
//!
//! Each origin is a bit lane, so a rule is ANDs and ORs along adjacency arrays. A node gets memory when a fact first
//! reaches it, and nothing else is touched: the cost follows the runs, however large the graph is.
//!
//! With the rule "a node's fact 0 goes to its successors", the edges x → z, y → z and z → w, and x and y seeded in
//! lanes 0 and 1, z gets `01` from x and `10` from y. It then passes `11` to w in one step.

mod graph;
mod rules;
mod worklist;

pub(super) use graph::EdgeGroups;
pub(super) use rules::{Body, Fact, Premise, Rules, changes_of};

use super::lanes::{Lanes, vectorised};
use rules::{FIRST_VISIT, HornRule};
use worklist::Worklist;

const SAMPLE: usize = 64;

/// Nodes, each with the lanes in which something holds there.
pub(super) type Columns<const W: usize> = Vec<(u32, Lanes<W>)>;

/// For each node and fact, the lanes in which it holds.
pub(super) struct Propagation<'a, const W: usize> {
    rules: &'a Rules,
    graph: &'a EdgeGroups,
    /// What every lane starts from, if that is anything.
    background: Option<&'a Propagation<'a, 1>>,
    /// For each node, its row. Invariant: row 0 is for the nodes that were not reached, and is empty.
    rows: Vec<u32>,
    /// For each row, its node.
    nodes: Vec<u32>,
    /// Row after row.
    lanes: Vec<Lanes<W>>,
    /// For each row, what has changed since its rules last ran.
    changes: Vec<u64>,
    changed: Worklist,
    /// The nodes at which something has changed that [`Rules::watched`] asks for.
    noticed: Worklist,
    /// Whether the runs tend towards higher numbers.
    upwards: bool,
}

impl<'a, const W: usize> Propagation<'a, W> {
    pub fn new(rules: &'a Rules, graph: &'a EdgeGroups, upwards: bool) -> Self {
        Self {
            rules,
            graph,
            background: None,
            rows: vec![0; graph.nodes()],
            nodes: vec![0],
            lanes: vec![Lanes::NONE; rules.facts],
            changes: vec![0],
            changed: Worklist::new(graph.nodes()),
            noticed: Worklist::new(graph.nodes()),
            upwards,
        }
    }

    /// A node that is reached starts with its facts in `background`, which must be at its fixed point.
    pub fn over(self, background: &'a Propagation<'a, 1>) -> Self {
        Self { background: Some(background), ..self }
    }

    /// Forgets every fact. Invariant: no change is waiting.
    pub fn clear(&mut self) {
        self.keep_rows(1);
    }

    /// The facts, for [`restore`](Self::restore).
    pub fn save(&self, saved: &mut Vec<Lanes<W>>) {
        saved.clone_from(&self.lanes);
    }

    /// Forgets what has been derived since the facts were saved.
    pub fn restore(&mut self, saved: &[Lanes<W>]) {
        self.keep_rows(saved.len() / self.rules.facts.max(1));
        self.changed.rewind(self.upwards);
        self.lanes.copy_from_slice(saved);
    }

    fn keep_rows(&mut self, count: usize) {
        self.nodes.drain(count.max(1)..).for_each(|node| self.rows[node as usize] = 0);
        self.lanes.truncate(self.nodes.len() * self.rules.facts);
        self.changes.truncate(self.nodes.len());
    }

    /// The nodes that some fact has reached.
    pub fn reached(&self) -> &[u32] {
        &self.nodes[1..]
    }

    pub fn has_reached(&self, node: u32) -> bool {
        self.rows[node as usize] != 0
    }

    /// The lanes in which a node that was reached has news, on average over a sample.
    pub fn overlap(&self) -> usize {
        let sample = self.reached().iter().step_by(self.reached().len() / SAMPLE + 1);
        let news = |&node: &u32| {
            let is_news = |fact: usize| self.background.is_none_or(|all| all.at(node)[fact].is_empty());
            let own = self.at(node).iter().enumerate().filter(|own| is_news(own.0));
            own.fold(Lanes::NONE, |lanes, own| lanes | *own.1).len()
        };
        sample.clone().map(news).sum::<usize>() / sample.len().max(1)
    }

    /// The lanes of each fact at a node. Over a background, the node must have been reached.
    #[inline(always)]
    pub fn at(&self, node: u32) -> &[Lanes<W>] {
        &self.lanes[self.rows[node as usize] as usize * self.rules.facts..][..self.rules.facts]
    }

    #[inline(always)]
    pub fn holds(&self, node: u32, body: &Body) -> Lanes<W> {
        let own = self.at(node);
        match body {
            Body::All(facts) => facts.iter().fold(!Lanes::NONE, |lanes, &fact| lanes & own[fact as usize]),
            Body::Any(facts) => facts.iter().fold(Lanes::NONE, |lanes, &fact| lanes | own[fact as usize]),
        }
    }

    /// Gives a node these facts in these lanes.
    #[inline(always)]
    pub fn add(&mut self, node: u32, facts: &[Fact], lanes: Lanes<W>) {
        self.add_changing(node, facts, changes_of(facts.iter().copied()), lanes);
    }

    /// Gives each node these facts in a lane of its own.
    pub fn seed(&mut self, nodes: impl Iterator<Item = u32>, facts: &[Fact]) {
        nodes.enumerate().for_each(|(lane, node)| self.add(node, facts, Lanes::single(lane)));
    }

    /// Makes the rules that ask for no fact fire at every node.
    pub fn visit_all(&mut self) {
        for node in 0..self.graph.nodes() as u32 {
            let row = self.reach(node);
            self.changes[row] |= FIRST_VISIT;
            self.changed.insert(node);
        }
    }

    #[inline(always)]
    fn add_changing(&mut self, node: u32, facts: &[Fact], changes: u64, lanes: Lanes<W>) {
        let row = self.reach(node);
        let (own, mut news) = (&mut self.lanes[row * self.rules.facts..], Lanes::NONE);
        for &fact in facts {
            let known = &mut own[fact as usize];
            news = news | (lanes & !*known);
            *known = *known | lanes;
        }
        if !news.is_empty() {
            if self.changes[row] == 0 {
                self.changed.insert(node);
            }
            self.changes[row] |= changes;
        }
    }

    /// Returns the node's row.
    #[inline(always)]
    pub fn reach(&mut self, node: u32) -> usize {
        if self.rows[node as usize] == 0 {
            self.rows[node as usize] = self.nodes.len() as u32;
            self.graph.prefetch(node);
            self.nodes.push(node);
            self.changes.push(0);
            match self.background {
                None => self.lanes.resize(self.lanes.len() + self.rules.facts, Lanes::NONE),
                Some(all) => self.lanes.extend(all.at(node).iter().map(|lane| Lanes::all_if(!lane.is_empty()))),
            }
        }
        self.rows[node as usize] as usize
    }

    /// Fires rules until nothing changes.
    pub fn run(&mut self) {
        self.changed.rewind(self.upwards);
        vectorised::<W, _>(
            #[inline(always)]
            || {
                while let Some(node) = self.changed.pop() {
                    self.fire(node);
                }
            },
        );
    }

    /// Moves the nodes at which a watched fact has changed to `nodes`, in the order of the runs.
    pub fn take_noticed(&mut self, nodes: &mut Vec<u32>) {
        nodes.clear();
        self.noticed.rewind(self.upwards);
        self.changed.rewind(self.upwards);
        nodes.extend(std::iter::from_fn(|| self.noticed.pop()));
    }

    /// Sweeps on as far as one of the nodes that were noticed, which the caller is about to look at. The lanes that come
    /// from earlier nodes so catch up, and go on together.
    #[inline(always)]
    pub fn settle(&mut self, node: u32) {
        while let Some(earlier) = self.changed.pop_up_to(node) {
            self.fire(earlier);
        }
        self.noticed.remove(node);
    }

    #[inline(always)]
    fn fire(&mut self, node: u32) {
        let (rules, graph) = (self.rules, self.graph);
        let (changes, mut watched) = (std::mem::take(&mut self.changes[self.rows[node as usize] as usize]), 0);
        for (kind, neighbours) in graph.of(node) {
            watched |= rules.watched[kind];
            if rules.woken_by[kind] & changes != 0 {
                for rule in rules.rules.of(kind as u32).iter().filter(|rule| rule.woken_by & changes != 0) {
                    self.apply(rule, node, neighbours);
                }
            }
        }
        if watched & changes != 0 {
            self.noticed.insert(node);
        }
    }

    #[inline(always)]
    fn apply(&mut self, rule: &HornRule, node: u32, neighbours: &[u32]) {
        let Premise { body, either, stays } = &rule.premise;
        let holds = self.holds(node, body);
        if holds.is_empty() {
            return;
        }
        if !either.is_empty() {
            for &neighbour in neighbours {
                let is_met = |[here, there]: &[Body; 2]| self.holds(node, here) | self.holds(neighbour, there);
                let lanes = either.iter().fold(holds, |lanes, condition| lanes & is_met(condition));
                if !lanes.is_empty() {
                    self.add_changing(if *stays { node } else { neighbour }, &rule.heads, rule.changes, lanes);
                }
            }
        } else if *stays {
            self.add_changing(node, &rule.heads, rule.changes, holds);
        } else {
            for &neighbour in neighbours {
                self.add_changing(neighbour, &rule.heads, rule.changes, holds);
            }
        }
    }
}
