//! What a person needs to know of a pair that is no answer: how far matches get, what blocks them, and what is missing.

use super::search::{Arrival, Hop, Hops, Route, Trail};
use super::{NamedRow, Place};
use crate::automata::walk::{Move, MoveKind, Walk};
use crate::automata::{Automata, Letter};
use crate::base::Bits;
use crate::data::Extensions;
use crate::eval::{Pair, Tuple, Tuples};
use crate::template::walks::moves_of;
use crate::template::{Effect, Effects};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// More would not fit on one screen.
const MOST_BLOCKS: usize = 5;

#[derive(Clone, Debug, Default)]
pub(super) struct Shortfall {
    /// The nodes beside the source that a run gets to in the countermodel.
    pub reached: usize,
    /// Whether other choices would let a run get to the target.
    pub is_possible: bool,
    /// The walk of the run that comes nearest to that, or else of the longest. Each tuple says if it is taken backwards.
    pub walk: Vec<(NamedRow, bool)>,
    /// The first few, nearest to the target first.
    pub blocks: Vec<Obstacle>,
    pub block_count: usize,
    /// One more tuple with which the pair would be certain.
    pub missing: Option<NamedRow>,
}

/// A tuple whose choice stops a run that could have got to the target.
#[derive(Clone, Debug)]
pub(super) struct Obstacle {
    pub row: NamedRow,
    pub place: Place,
    /// The path that it stands for in the countermodel, and one that would let the run go on.
    pub paths: [String; 2],
}

/// The countermodel, as a relation for each view and choice.
struct Chosen<'a> {
    effects: &'a Effects,
    /// Each relation's view and choice.
    kinds: Vec<(usize, usize)>,
    /// For each relation, the positions of its tuples among the view's.
    positions: Vec<Vec<usize>>,
    hops: Hops,
}

/// `ends` may be nodes beyond those of the data, and `name` knows them. A tuple that is not in `choices` takes its first.
pub(super) fn shortfall(
    (automata, effects): (&Automata, &Effects),
    extensions: &Extensions,
    choices: &[(Tuple, usize)],
    [source, target]: Pair,
    name: impl Fn(u32) -> String,
) -> Shortfall {
    let chosen = Chosen::new(effects, extensions, choices);
    let search = |route: &Route, origin| Trail::of(route, &chosen.hops, [origin].into_iter());
    let runs = search(&chosen.route(|view, choice| effects.choices[view][choice].effect.clone()), source);
    let hopeful = search(&chosen.route(|view, _| effects.any(view)).reversed(), target);
    let distance = |node, state| hopeful.at(node, state).map(|arrival| arrival.depth);
    let nearest =
        runs.arrivals.iter().filter_map(|own| Some((distance(own.node, own.state)?, own))).min_by_key(|own| own.0);
    let furthest = nearest.map(|own| own.1).or(runs.arrivals.last());
    let row = |(node, hop): (u32, Hop)| {
        let (tail, head) = hop.step().orient(node, hop.to);
        [name(tail), automata.view_name(chosen.kinds[hop.step().index()].0).to_owned(), name(head)]
    };
    let mut walk = furthest
        .iter()
        .flat_map(|end| runs.way_back(end))
        .map(|own| (row(own), own.1.step().is_backward()))
        .collect_vec();
    walk.reverse();

    let mut blocks = Vec::new();
    for other in 0..effects.choices.iter().map(Vec::len).max().unwrap_or(0) {
        let route = chosen.route(|view, choice| {
            effects.choices[view].get(other).unwrap_or(&effects.choices[view][choice]).effect.clone()
        });
        for from in runs.arrivals.iter().filter(|own| distance(own.node, own.state).is_some()) {
            let unreached =
                route.successors(&chosen.hops, from.node, from.state).filter(|next| runs.at(next.1, next.2).is_none());
            blocks.extend(
                unreached.filter_map(|(hop, node, state)| Some((distance(node, state)?, from.node, hop, other))),
            );
        }
    }
    blocks.sort_by_key(|block| block.0);
    let blocks = blocks
        .into_iter()
        .unique_by(|&(_, node, hop, _)| (hop.step().index(), hop.step().orient(node, hop.to)))
        .collect_vec();
    let obstacle = |&(_, node, hop, other): &(usize, u32, Hop, usize)| {
        let (relation, position) = hop.tuple();
        let (view, choice) = chosen.kinds[relation];
        let paths = [choice, other].map(|choice| automata.label_path(&effects.choices[view][choice].word));
        Obstacle {
            row: row((node, hop)),
            place: Place::of(extensions, view, chosen.positions[relation][position]),
            paths,
        }
    };
    let sure = chosen.route(|view, _| effects.sure(view));
    let mut from_source = search(&sure, source).arrivals;
    from_source.sort_by_key(|own| (distance(own.node, own.state).unwrap_or(usize::MAX), Reverse(own.depth)));
    let missing = chosen.missing(&from_source, &search(&sure.reversed(), target), [source, target]);
    Shortfall {
        reached: runs.arrivals.iter().map(|own| own.node).filter(|&node| node != source).unique().count(),
        is_possible: nearest.is_some(),
        walk,
        block_count: blocks.len(),
        blocks: blocks.iter().take(MOST_BLOCKS).map(obstacle).collect(),
        missing: missing
            .map(|Tuple { tail, view, head }| [name(tail), automata.view_name(view).to_owned(), name(head)]),
    }
}

impl<'a> Chosen<'a> {
    fn new(effects: &'a Effects, extensions: &Extensions, choices: &[(Tuple, usize)]) -> Self {
        let choices: FxHashMap<_, _> = choices.iter().copied().collect();
        let kinds = (0..effects.views())
            .flat_map(|view| (0..effects.choices[view].len()).map(move |choice| (view, choice)))
            .collect_vec();
        let (mut relations, mut positions) = (vec![Vec::new(); kinds.len()], vec![Vec::new(); kinds.len()]);
        for (view, pairs) in extensions.tuples.iter().enumerate() {
            let first = kinds.partition_point(|kind| kind.0 < view);
            for (position, &(tail, head)) in pairs.iter().enumerate() {
                let relation = first + choices.get(&Tuple { tail, head, view }).unwrap_or(&0);
                relations[relation].push((tail, head));
                positions[relation].push(position);
            }
        }
        // The two ends may be nodes that the data does not have.
        Self {
            effects,
            kinds,
            positions,
            hops: Hops::new(Tuples { nodes: extensions.nodes.len() + 2, views: &relations }),
        }
    }

    /// The walk in which each view and choice has this effect.
    fn route(&self, effect: impl Fn(usize, usize) -> Effect) -> Route {
        let Effects { states, initial, accepting, nullable, .. } = self.effects;
        let nullable: Bits = self.kinds.iter().positions(|kind| nullable.contains(kind.0)).collect();
        let edges = self
            .kinds
            .iter()
            .enumerate()
            .flat_map(|(relation, &(view, choice))| moves_of(&effect(view, choice), relation, &nullable));
        Route::new(Walk::new(*states, initial.clone(), accepting.clone(), edges))
    }

    /// A tuple that joins the runs that are sure from the source to those that are sure from the target. The likeliest
    /// is one between nodes that some tuple joins already, and then one from as near to the target as the runs surely get.
    fn missing(&self, from_source: &[Arrival], to_target: &Trail, [source, target]: Pair) -> Option<Tuple> {
        let effects = self.effects;
        let moves = (0..effects.views()).flat_map(|view| moves_of(&effects.sure(view), view, &effects.nullable));
        let links = moves
            .filter(|link| link.1.kind == MoveKind::Cross)
            .map(|(from, taken, to)| (from, (taken, to)))
            .into_group_map();
        let links = |from: &Arrival| links.get(&from.state).into_iter().flatten();
        let tuple = |from: u32, taken: Move, to: u32| {
            let (tail, head) = taken.step.orient(from, to);
            taken.ends((tail, head)).map(|_| Tuple { tail, head, view: taken.step.index() })
        };
        let beside = from_source.iter().find_map(|from| {
            let mut ways = self.hops.of(from.node).iter().cartesian_product(links(from));
            ways.find_map(|(hop, &(taken, state))| {
                to_target.at(hop.to, state).and_then(|_| tuple(from.node, taken, hop.to))
            })
        });
        let first_in: FxHashMap<_, _> = to_target.arrivals.iter().rev().map(|own| (own.state, own.node)).collect();
        let across = || {
            let onwards = |from: &Arrival| {
                links(from).find_map(|&(taken, state)| tuple(from.node, taken, *first_in.get(&state)?))
            };
            from_source.iter().find_map(onwards)
        };
        let is_enough = |step: &Letter| {
            let leads_there =
                |effect: &Effect| effect.across(*step).image(&effects.initial).intersects(&effects.accepting);
            effects.of(step.index()).all(leads_there) && !(source == target && effects.nullable.contains(step.index()))
        };
        let direct = || tuple(source, Move::along(Letter::all(effects.views(), true).find(is_enough)?), target);
        beside.or_else(across).or_else(direct)
    }
}
