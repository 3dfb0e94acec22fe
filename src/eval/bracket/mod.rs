//! The answers when tuples hide choices. Layers prove pairs, databases rule pairs out, and each stage, costlier than
//! the one before, gets only the pairs that are still open.
//!
//! | stage | proves | rules out |
//! | --- | --- | --- |
//! | near | two pebbles that know one end | random databases |
//! | far | two pebbles that know the other | |
//! | pairs | two pebbles that know both | |
//! | solver | the certain answers | each database that it finds |
//! | game | n pebbles, among the certain answers | |

pub(crate) mod databases;
mod exact;
mod game;
pub(crate) mod layer;
mod links;
mod network;
pub(crate) mod region;
pub(crate) mod solver;
mod stages;
mod sweep;

use super::lanes::with_lanes;
use super::{Ends, Rows, Tuples, Watch, pairs_of, rows_of};
use crate::automata::Letter;
use crate::base::{Limits, Result};
use crate::rewrite::plan::{End, Layers, Sight};
use crate::template::{Effects, Model};
use databases::Unpacking;
use itertools::Itertools;
use layer::Layer;
use links::Web;
use rayon::prelude::*;
use region::Region;

/// With a larger template than this, the solver is a quicker way to the certain answers than the layers are.
const LARGEST_HELPFUL_TEMPLATE: usize = 96;

/// A source and a target, as nodes of the web.
type Pair = [u32; 2];

pub(super) struct Task<'a> {
    pub effects: &'a Effects,
    /// The plan with its template. Only the certain answers can do without.
    pub layers: Option<(Layers, &'a Model)>,
    pub certain: bool,
    pub ends: Ends,
    pub limits: &'a Limits,
    pub watch: Watch<'a>,
}

pub(super) struct Found {
    pub rows: Rows,
    /// The pairs that were still undecided at the deadline.
    pub open: u64,
}

impl From<Rows> for Found {
    fn from(rows: Rows) -> Self {
        Self { rows, open: 0 }
    }
}

/// What a stage made of some pairs. The rest are no answers.
#[derive(Default)]
struct Verdicts {
    proved: Vec<Pair>,
    open: Vec<Pair>,
}

/// The data, and what every stage needs to cut regions out of it.
pub(crate) struct Board {
    pub web: Web,
    /// The end that the work starts from.
    near: End,
    /// From each end, the runs that some choices allow.
    any_runs: [Layer; 2],
    /// The runs from the near end under each choice.
    pub choices: Layer,
    unpacking: Unpacking,
}

impl Board {
    pub fn new(effects: &Effects, tuples: Tuples, near: End) -> Self {
        let choices = Layer::databases(effects, near);
        let crosses = |step: &Letter| choices.rules.of(step.code() as u32).iter().any(|rule| !rule.stays);
        let web =
            Web::new(tuples, &effects.nullable, &Letter::all(effects.views(), true).filter(crosses).collect_vec());
        let any_runs = End::BOTH.map(|end| Layer::runs(effects, &web.links.all, end, |view| effects.any(view)));
        Self { near, any_runs, choices, unpacking: Unpacking::new(effects, &web.links, true), web }
    }

    fn around(&self, within: &Region, end: End, nodes: impl Iterator<Item = u32>) -> Region {
        within.around(nodes, &self.any_runs[end as usize], &self.web.links)
    }

    /// What the runs between the ends of these pairs can use.
    pub fn between(&self, pairs: &[Pair]) -> Region {
        let ends = |end: End| pairs.iter().map(move |pair| pair[end as usize]).dedup();
        let from_near = self.around(&self.web.whole, self.near, ends(self.near));
        self.around(&from_near, self.near.other(), ends(self.near.other()))
    }
}

impl Task<'_> {
    pub fn solve(mut self, tuples: Tuples) -> Result<Found> {
        // Two pebbles that see only loops are one pebble.
        let loops;
        let mut tuples = tuples;
        if self.layers.is_some_and(|(layers, _)| layers.sight == Sight::Loops) {
            loops = tuples
                .views
                .iter()
                .map(|pairs| pairs.iter().copied().filter(|pair| pair.0 == pair.1).collect())
                .collect_vec();
            tuples.views = &loops;
        }
        let is_perfect = self.layers.is_some_and(|(layers, _)| layers.sight == Sight::Single);
        self.layers.take_if(|(_, model)| self.certain && !is_perfect && model.size > LARGEST_HELPFUL_TEMPLATE);
        let layers =
            self.layers.map_or(Layers { sight: Sight::Joint, enough: [false; 2], pebbles: None }, |layers| layers.0);
        let near = layers.near_end(self.ends.map(|end| end.is_some()));
        let board = Board::new(self.effects, tuples, near);
        let needs_solver = !is_perfect && (self.certain || layers.pebbles > Some(2));

        let origins = self.ends[near as usize].map_or(0..tuples.nodes as u32, |node| {
            board.web.position[node as usize]..board.web.position[node as usize] + 1
        });
        let (rows, mut open, unseen) = with_lanes!(origins.len(), W => self.near_stage::<W>(&board, origins, layers.enough[near as usize], needs_solver));
        let mut proved = Vec::new();
        let mut keep = |verdicts: Verdicts| {
            proved.extend(verdicts.proved);
            verdicts.open
        };
        if let Some((_, model)) = self.layers {
            open = keep(self.far_stage(&board, model, open));
            if layers.pebbles.is_some() {
                open = keep(self.pairs_stage(&board, model, open));
            }
        }
        if needs_solver {
            let mut exact = self.solver_stage(&board, open);
            if let Some(((_, model), pebbles)) = self.layers.zip(layers.pebbles).filter(|_| !self.certain) {
                let played = self.game_stage(&board, model, pebbles, exact.proved)?;
                exact = Verdicts { proved: played.proved, open: [exact.open, played.open].concat() };
            }
            open = keep(exact);
        }
        // Without the solver, the last layer has the last word, unless it was cut short.
        let is_undecided = needs_solver || self.watch.is_late();
        Ok(Found {
            rows: merged(&board, rows, proved),
            open: unseen + if is_undecided { open.len() as u64 } else { 0 },
        })
    }
}

/// The near stage's rows, which are in the order of the web, with the later pairs, all by source and as nodes of the data.
fn merged(board: &Board, mut rows: Rows, later: Vec<Pair>) -> Rows {
    let (near, original) = (board.near as usize, &board.web.original);
    for pair in later {
        let row = rows.binary_search_by_key(&pair[near], |row| row.0).expect("an origin with an open pair has a row");
        rows[row].1.push(pair[1 - near]);
    }
    rows.par_iter_mut().for_each(|(origin, others)| {
        others.iter_mut().chain([origin]).for_each(|node| *node = original[*node as usize])
    });
    if board.near == End::Source {
        rows
    } else {
        rows_of(pairs_of(&rows).map(|(target, source)| (source, target)).collect())
    }
}
