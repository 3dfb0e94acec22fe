//! The last word on a pair: the SAT solver, which is given only the tuples that its models' runs reach.
//!
//! The instance starts empty. If it has no model that misses the pair, more tuples would not give it one, and the pair
//! is certain. Otherwise the model is extended to a database for all the data. Either that misses the pair too, or
//! its runs have reached tuples that the instance lacks, and they are added.
//!
//! Under `view E = a|b  query Q = _*/(a/a|b/b)/_*`, take a triangle of E tuples. The first database repeats a label, as
//! each must, so its three tuples go in. The solver then finds that no choices alternate all the way round.

mod instance;

pub(crate) use instance::Instance;

use super::databases::{Databases, Runs};
use super::lanes::Lanes;
use super::propagation::EdgeGroups;
use super::{Verdicts, Watch};
use crate::base::End;
use crate::template::Effects;
use itertools::Itertools;

/// The origins that share an instance. Each is a lane when a model is tried on the other pairs.
const ORIGINS: usize = 64;
/// The pairs are cut into about so many shares, whatever the number of threads, so that a cap strikes alike for all.
const SHARES: usize = 8;
const PAIRS_IN_A_SHARE: std::ops::RangeInclusive<usize> = 16..=4096;
/// A call may go through its instance so many times without counting towards a cap.
const FREE_PASSES: u64 = 8;

/// The steps that the solver may take beyond a few passes over its instance.
#[derive(Clone, Copy)]
pub(super) enum Cap {
    EachPair(u64),
    EachShare(u64),
}

pub(super) struct Solver<'a> {
    effects: &'a Effects,
    origin: End,
    databases: Databases<'a, 1>,
    watch: Watch<'a>,
}

/// Cuts pairs that are sorted by origin into shares with few origins.
pub(super) fn shares(mut pairs: &[[u32; 2]]) -> Vec<&[[u32; 2]]> {
    let longest = pairs.len().div_ceil(SHARES).clamp(*PAIRS_IN_A_SHARE.start(), *PAIRS_IN_A_SHARE.end());
    let mut shares = Vec::new();
    while !pairs.is_empty() {
        let rows = pairs[..longest.min(pairs.len())].chunk_by(|one, other| one[0] == other[0]);
        shares.extend(pairs.split_off(..rows.take(ORIGINS).map(<[_]>::len).sum::<usize>()));
    }
    shares
}

impl<'a> Solver<'a> {
    pub fn new(effects: &'a Effects, runs: &'a Runs, origin: End, graph: &'a EdgeGroups, watch: Watch<'a>) -> Self {
        Self { effects, origin, databases: Databases::new(runs, graph), watch }
    }

    /// Leaves a pair of an origin and another end open only at the cap or the deadline.
    pub fn decide(&mut self, share: &[[u32; 2]], cap: Cap, report: &impl Fn(usize)) -> Verdicts {
        let origins = share.iter().map(|pair| pair[0]).dedup().collect_vec();
        let lane_of = |pair: &[u32; 2]| origins.partition_point(|&origin| origin < pair[0]);
        let mut waiting = share.iter().map(|pair| (*pair, lane_of(pair))).collect_vec();
        let (mut instance, mut verdicts) = (Instance::new(self.effects), Verdicts::default());
        let (Cap::EachPair(mut steps) | Cap::EachShare(mut steps)) = cap;
        self.databases.start(&origins);
        let mut round = 0;
        while let Some(&(pair, lane)) = waiting.last().filter(|_| !self.watch.is_late()) {
            let assumed = instance.missing(self.origin.orient(pair[0], pair[1]).into());
            let free = FREE_PASSES * instance.sat.steps_of_a_pass();
            let (can_miss, taken) = instance.sat.solve(&assumed, steps.saturating_add(free), self.watch.deadline);
            if let Cap::EachShare(_) = cap {
                steps = steps.saturating_sub(taken.saturating_sub(free));
            }
            let before = waiting.len();
            match can_miss {
                None => verdicts.open.extend(waiting.pop().map(|entry| entry.0)),
                Some(false) => verdicts.proved.extend(waiting.pop().map(|entry| entry.0)),
                Some(true) => {
                    // Pairs are taken from the back, so these are all the lanes that still have one.
                    self.databases.build(Lanes::first(lane + 1), round, Some(&|tuple| instance.choice(tuple)));
                    round += 1;
                    if self.databases.accepts(pair[1]).contains(lane) {
                        self.databases.tuples_reached(lane).for_each(|tuple| instance.add(tuple, None));
                    }
                    waiting.retain(|&(pair, lane)| self.databases.accepts(pair[1]).contains(lane));
                }
            }
            report(before - waiting.len() - usize::from(can_miss.is_none()));
        }
        verdicts.open.extend(waiting.into_iter().map(|entry| entry.0));
        verdicts
    }
}
