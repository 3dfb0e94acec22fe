//! Small graphs with one pair to ask about: the stuff of witnesses.

use super::subsets::shrink;
use super::{Example, Witness};
use crate::automata::walk::Move;
use crate::automata::{Automata, Letter, Nfa};
use crate::base::{Bits, Meter, Result};
use crate::eval::{Tuples, answers_on, walk_answers};
use crate::plan::{Method, Options, Plan};
use crate::template::homomorphism::Constraints;
use crate::template::{Model, TemplateCache};
use itertools::Itertools;

/// What setting up one evaluation counts for, in steps.
const STEPS_PER_RUN: usize = 2_000;

/// A tail, the number of a view or of a class of labels, and a head.
pub(super) type LabelledEdge = (u32, usize, u32);

/// Extensions or a database, on the nodes below `nodes`.
#[derive(Clone, Debug)]
pub(super) struct SmallGraph {
    pub nodes: usize,
    pub edges: Vec<LabelledEdge>,
    pub pair: [u32; 2],
}

impl SmallGraph {
    /// The path that spells `word`, with its two ends.
    pub fn line(word: &[Letter]) -> Self {
        let edges = word.iter().zip(0..).map(|(&letter, at)| edge(letter, at, at + 1)).collect();
        Self { nodes: word.len() + 1, edges, pair: [0, word.len() as u32] }
    }

    /// A model that has one `start` and one `goal`.
    pub fn of_pointed(model: &Model) -> Self {
        let edges =
            model.binary.iter().enumerate().flat_map(|(view, relation)| {
                relation.pairs().map(move |(tail, head)| (tail as u32, view, head as u32))
            });
        let pair = [model.start(), model.goal()].map(|set| set.first().expect("the model is pointed") as u32);
        Self { nodes: model.size, edges: edges.collect(), pair }
    }

    pub fn with_edges(&self, edges: Vec<LabelledEdge>) -> Self {
        Self { nodes: self.nodes, edges, pair: self.pair }
    }

    /// Each node as `count` copies, the first of which keeps its number, and each edge between all their copies.
    pub fn with_copies(&self, count: impl Fn(u32) -> usize) -> Self {
        let mut fresh = self.nodes as u32..;
        let copies = |node| [node].into_iter().chain(fresh.by_ref().take(count(node) - 1)).collect_vec();
        let copies = (0..self.nodes as u32).map(copies).collect_vec();
        let edges = self.edges.iter().flat_map(|&(tail, view, head)| {
            let ends = copies[tail as usize].iter().cartesian_product(&copies[head as usize]);
            ends.map(move |(&tail, &head)| (tail, view, head))
        });
        Self { nodes: fresh.start as usize, edges: edges.collect(), pair: self.pair }
    }

    /// Whether both ends of the pair are on some edge, as they must be to count as nodes.
    pub fn names_its_pair(&self) -> bool {
        self.pair.iter().all(|&end| self.edges.iter().any(|edge| edge.0 == end || edge.2 == end))
    }

    /// The pairs of each of `count` views or classes, without the loops of those that are `loopless`.
    fn tables(&self, count: usize, loopless: &Bits) -> Vec<Vec<(u32, u32)>> {
        let mut tables = vec![Vec::new(); count];
        for &(tail, view, head) in self.edges.iter().filter(|edge| edge.0 != edge.2 || !loopless.contains(edge.1)) {
            tables[view].push((tail, head));
        }
        tables
    }

    /// The pairs that a path selects, where edges are of `count` kinds.
    pub fn answers(&self, path: &Nfa, count: usize, meter: &mut Meter) -> Result<Vec<(u32, u32)>> {
        meter.spend(STEPS_PER_RUN + 4 * (self.nodes + self.edges.len()) * (path.edge_count() + 1))?;
        let views = self.tables(count, &Bits::new());
        Ok(walk_answers(&path.relabelled(Move::along), Tuples { nodes: self.nodes, views: &views }))
    }

    /// A map to the template that shows the pair not to be certain. Loops of the `nullable` views may map anywhere.
    pub fn countermodel(&self, template: &Model, nullable: &Bits, meter: &mut Meter) -> Result<Option<Vec<usize>>> {
        let setting_up = template.binary.len() * template.size * (4 + template.size / 2);
        meter.spend(setting_up + 4 * (self.nodes + self.edges.len()))?;
        let mut domains = vec![Bits::full(template.size); self.nodes];
        self.pair.iter().zip(&template.unary).for_each(|(&end, set)| domains[end as usize].intersect_with(set));
        Constraints::new(domains, &self.tables(template.binary.len(), nullable), template).solve(meter)
    }

    /// Drops nodes and then edges, for as long as the pair stays `certain`. After an error it may be left larger.
    pub fn shrink(&mut self, mut certain: impl FnMut(&Self) -> Result<bool>) -> Result<()> {
        let mut holds = |part: Self| Ok(part.names_its_pair() && certain(&part)?);
        let mut inner = (0..self.nodes as u32).rev().filter(|node| !self.pair.contains(node)).collect_vec();
        let outcome = shrink(&mut inner, |inner| holds(self.among(inner)));
        *self = self.among(&inner);
        outcome?;
        let mut edges = self.edges.clone();
        let outcome = shrink(&mut edges, |edges| holds(self.with_edges(edges.to_vec())));
        self.edges = edges;
        outcome
    }

    /// The part on the pair and the `inner` nodes, numbered afresh.
    fn among(&self, inner: &[u32]) -> Self {
        let mut number = vec![None; self.nodes];
        let [source, target] = self.pair;
        let kept = [source].into_iter().chain(inner.iter().rev().copied()).chain([target]).unique().collect_vec();
        kept.iter().zip(0..).for_each(|(&node, new)| number[node as usize] = Some(new));
        let moved = |&(tail, view, head): &LabelledEdge| Some((number[tail as usize]?, view, number[head as usize]?));
        let pair = self.pair.map(|end| number[end as usize].expect("the pair is kept"));
        Self { nodes: kept.len(), edges: self.edges.iter().filter_map(moved).sorted_unstable().collect(), pair }
    }

    fn example(&self, name: impl Fn(usize) -> String) -> Example {
        let edges = self.edges.iter().map(|&(tail, index, head)| (tail, name(index), head)).collect_vec();
        Example::new(&edges, self.pair)
    }
}

/// The edge that a step from one node to another passes along.
pub(super) fn edge(step: Letter, from: u32, to: u32) -> LabelledEdge {
    let (tail, head) = step.orient(from, to);
    (tail, step.index(), head)
}

/// Whether the pair is a certain answer on these extensions.
pub(super) fn is_certain(
    automata: &Automata,
    cache: &TemplateCache,
    extensions: &SmallGraph,
    meter: &mut Meter,
) -> Result<bool> {
    let effects = cache.effects()?;
    if !effects.is_horn()
        && let Ok(template) = cache.reduced()
    {
        return Ok(extensions.countermodel(&template.model, &effects.nullable, meter)?.is_none());
    }
    finds(automata, cache, extensions, Method::Certain, 2, meter)
}

/// Whether the pair is among the answers of a method on these extensions.
pub(super) fn finds(
    automata: &Automata,
    cache: &TemplateCache,
    extensions: &SmallGraph,
    method: Method,
    n: usize,
    meter: &mut Meter,
) -> Result<bool> {
    let (effects, nodes) = (cache.effects()?, extensions.nodes);
    let work = match (!effects.is_horn()).then(|| cache.reduced()) {
        None => 4 * effects.states * extensions.edges.len(),
        Some(Ok(template)) if n > 2 => (nodes * template.model.size).saturating_pow(n as u32) / 4,
        Some(Ok(template)) => nodes * extensions.edges.len() * template.model.size * template.model.size.max(8),
        Some(Err(_)) => 40 * nodes * extensions.edges.len() * effects.states.pow(2),
    };
    meter.spend(work.saturating_add(STEPS_PER_RUN * if effects.is_horn() { 1 } else { 2 }))?;
    let views = extensions.tables(automata.views.len(), &Bits::new());
    let plan = Plan::new(automata, cache, &Options { variables: n, ..method.into() })?;
    Ok(answers_on(&plan, Tuples { nodes, views: &views })?.contains(&extensions.pair.into()))
}

/// The views' complete extensions on a database.
pub(super) fn materialized(automata: &Automata, database: &SmallGraph, meter: &mut Meter) -> Result<SmallGraph> {
    let mut tuples = Vec::new();
    for (view, path) in automata.views.iter().enumerate() {
        let pairs = database.answers(path, automata.alphabet.len(), meter)?;
        tuples.extend(pairs.into_iter().map(|(tail, head)| (tail, view, head)));
    }
    Ok(database.with_edges(tuples))
}

pub(super) fn extensions_witness(automata: &Automata, extensions: &SmallGraph) -> Witness {
    Witness::Extensions(extensions.example(|view| automata.view_name(view).to_owned()))
}

pub(super) fn database_witness(automata: &Automata, database: &SmallGraph) -> Witness {
    Witness::Database(database.example(|class| automata.alphabet.example(class, &automata.spec.0.labels)))
}
