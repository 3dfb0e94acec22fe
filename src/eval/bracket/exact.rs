//! The stages that take one pair at a time: the solver, and the game with more pebbles.

use super::databases::Databases;
use super::network::{Network, allowed_by};
use super::solver::Solver;
use super::{Board, Pair, Task, Verdicts};
use crate::base::Result;
use crate::template::Model;
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Under a deadline, each pair first gets these many decisions beyond one for each variable, so that a hard pair
/// cannot keep the easy ones from being proved.
const PATIENCE: [u64; 3] = [1_000, 100_000, u64::MAX];
/// The origins that share a solver. Each is a lane when a database is tried on the other pairs.
const ORIGINS: usize = 64;

impl Task<'_> {
    /// Leaves pairs open only at the deadline.
    pub(super) fn solver_stage(&self, board: &Board, open: Vec<Pair>) -> Verdicts {
        let report = self.watch.stage("with the solver", open.len());
        let mut verdicts = Verdicts { proved: Vec::new(), open };
        for &patience in &PATIENCE[if self.watch.deadline.is_some() { 0 } else { PATIENCE.len() - 1 }..] {
            let mut open = std::mem::take(&mut verdicts.open);
            let shares = shares(&mut open, board.near as usize).into_par_iter().with_max_len(1);
            let solved = shares.map(|share| self.solve_share(board, share, patience, &report));
            verdicts = verdicts.joined(solved.reduce(Verdicts::default, Verdicts::joined));
        }
        verdicts
    }

    fn solve_share(&self, board: &Board, share: &[Pair], patience: u64, report: &impl Fn(usize)) -> Verdicts {
        if self.watch.is_late() {
            return Verdicts { proved: Vec::new(), open: share.to_vec() };
        }
        let (near, region) = (board.near as usize, board.between(share));
        let databases = Databases::of(&region, &board.unpacking, &board.choices);
        let mut solver = Solver::new(&databases, false);
        let decisions = patience.saturating_add(solver.sat.variables() as u64);
        let origins = share.iter().map(|pair| pair[near]).dedup().collect_vec();
        let locals = origins.iter().map(|&origin| region.local(origin)).collect_vec();
        let placed = |&pair: &Pair| Some((pair, region.locals(pair)?, origins.binary_search(&pair[near]).ok()?));
        let (mut waiting, mut verdicts) = (share.iter().filter_map(placed).collect_vec(), Verdicts::default());
        report(share.len() - waiting.len());
        while let Some((pair, ends, _)) = waiting.pop() {
            match solver.is_certain(ends[near], ends[1 - near], decisions, self.watch.deadline) {
                Some(true) => {
                    verdicts.proved.push(pair);
                    report(1);
                }
                Some(false) => {
                    let (runs, before) = (databases.runs::<1>(&locals, &solver.choices()), waiting.len());
                    waiting.retain(|(_, ends, lane)| runs.won(ends[1 - near]).contains(*lane));
                    report(1 + before - waiting.len());
                }
                None => verdicts.open.push(pair),
            }
            if self.watch.is_late() {
                verdicts.open.extend(waiting.drain(..).map(|entry| entry.0));
            }
        }
        verdicts
    }

    /// Of some certain answers, those that Spoiler wins with so many pebbles.
    pub(super) fn game_stage(
        &self,
        board: &Board,
        model: &Model,
        pebbles: usize,
        mut certain: Vec<Pair>,
    ) -> Result<Verdicts> {
        let (links, report) = (&board.web.links, self.watch.stage("with more pebbles", certain.len()));
        let allowed = allowed_by(links, model);
        let play_share = |share: &[Pair]| {
            // Many pairs come down to the same few hard parts.
            let (mut played, mut verdicts) = (FxHashMap::<Network, bool>::default(), Verdicts::default());
            for &pair in share {
                if self.watch.is_late() {
                    verdicts.open.push(pair);
                    continue;
                }
                let region = board.between(&[pair]);
                let ends = region.locals(pair).expect("some run joins a certain pair");
                let parts = Network::new(&region, ends, model, links, &allowed).hard_parts(&allowed);
                // With a pebble for each node of every part, Spoiler wins wherever there is no homomorphism.
                let mut is_won = parts.iter().flatten().all(|part| part.domains.len() <= pebbles);
                for part in parts.into_iter().flatten() {
                    if !is_won && !played.contains_key(&part) {
                        played.insert(part.clone(), part.is_refuted_by(pebbles, &allowed, self.limits)?);
                    }
                    is_won = is_won || played[&part];
                }
                verdicts.proved.extend(is_won.then_some(pair));
                report(1);
            }
            Ok(verdicts)
        };
        let shares = shares(&mut certain, board.near as usize).into_par_iter().with_max_len(1);
        shares.map(play_share).try_reduce(Verdicts::default, |one, other| Ok(one.joined(other)))
    }
}

/// Cuts the pairs into shares with few origins, and enough of them to keep every thread busy.
fn shares(pairs: &mut [Pair], near: usize) -> Vec<&[Pair]> {
    pairs.par_sort_unstable_by_key(|pair| (pair[near], *pair));
    let longest = pairs.len().div_ceil(4 * rayon::current_num_threads()).max(16);
    let (mut rest, mut shares) = (&*pairs, Vec::new());
    while !rest.is_empty() {
        let groups = rest[..longest.min(rest.len())].chunk_by(|one, other| one[near] == other[near]);
        shares.extend(rest.split_off(..groups.take(ORIGINS).map(<[Pair]>::len).sum::<usize>()));
    }
    shares
}
