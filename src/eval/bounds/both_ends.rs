//! The stages that know both ends of a pair and need no template: unit propagation, databases that keep the two
//! ends' runs apart, and the solver.

use super::blocks::{self, Stage, on_all_threads};
use super::{Stages, take_sample};
use crate::base::End;
use crate::eval::databases::{Databases, Runs};
use crate::eval::lanes::Lanes;
use crate::eval::propagation::EdgeGroups;
use crate::eval::sat::{Cap, Solver, shares};
use crate::eval::{Pair, Verdicts};
use rayon::prelude::*;
use std::ops::Range;

/// A block gives up after so many rounds in a row that close no pair.
const IDLE_ROUNDS: usize = 3;
const SAMPLE: usize = 256;

struct ByUnits<'a> {
    runs: Runs,
    graph: &'a EdgeGroups,
    pairs: &'a [Pair],
}

impl Stages<'_> {
    /// What it proves is in Q_B^2. If it decides little of a sample, and two pebbles can follow, they get all the rest.
    pub(super) fn by_unit_propagation(&self, mut pairs: Vec<Pair>) -> Verdicts {
        if self.is_idle(&pairs) {
            return Verdicts::open(pairs);
        }
        pairs.par_sort_unstable();
        if pairs.len() < 4 * SAMPLE {
            return self.propagate_units(&pairs);
        }
        let sample = take_sample(&mut pairs, SAMPLE);
        let tried = self.propagate_units(&sample);
        let is_vain = 2 * tried.open.len() > sample.len() && self.small_template(pairs.len()).is_some();
        let rest = if is_vain { Verdicts::open(pairs) } else { self.propagate_units(&pairs) };
        [tried, rest].into_iter().sum()
    }

    fn propagate_units(&self, pairs: &[Pair]) -> Verdicts {
        let stage = ByUnits { runs: Runs::forced(self.plan.effects, End::Source, true), graph: &self.graph, pairs };
        let facts = self.graph.nodes() * stage.runs.facts();
        blocks::run(&stage, "from both ends", pairs.len(), facts, self.watch).into_iter().sum()
    }

    /// Proves the certain pairs, and leaves one open only at the cap or the deadline.
    pub(super) fn by_solver(&self, mut pairs: Vec<Pair>, cap: Cap) -> Verdicts {
        if self.is_idle(&pairs) {
            return Verdicts::open(pairs);
        }
        let (effects, watch, origin) = (self.plan.effects, self.watch, self.near);
        let turn =
            |pairs: &mut [Pair]| pairs.iter_mut().for_each(|pair| *pair = origin.orient(pair[0], pair[1]).into());
        turn(&mut pairs);
        pairs.par_sort_unstable();
        let (runs, report) = (Runs::forced(effects, origin, false), watch.stage("with the solver", pairs.len()));
        let solver = || Solver::new(effects, &runs, origin, &self.graph, watch);
        let decided = on_all_threads(&shares(&pairs), solver, |solver, share| solver.decide(share, cap, &report));
        let mut verdicts: Verdicts = decided.into_iter().sum();
        turn(&mut verdicts.proved);
        turn(&mut verdicts.open);
        verdicts
    }
}

impl Stage for ByUnits<'_> {
    type Worker<'a, const W: usize>
        = Databases<'a, W>
    where
        Self: 'a;
    type Output = Verdicts;

    fn worker<const W: usize>(&self) -> Databases<'_, W> {
        Databases::new(&self.runs, self.graph)
    }

    fn block<'a, const W: usize>(&'a self, databases: &mut Databases<'a, W>, items: Range<usize>) -> (Verdicts, usize) {
        let pairs = &self.pairs[items];
        let proved = databases.start_between(pairs);
        let (mut open, mut round, mut idle) = (Lanes::first(pairs.len()) & !proved, 0, 0);
        while !open.is_empty() && idle < IDLE_ROUNDS {
            let built = databases.build(open, round, None);
            let missed = built.iter().filter(|&lane| !databases.accepts(pairs[lane][1]).contains(lane));
            let missed = missed.fold(Lanes::NONE, |lanes, lane| lanes | Lanes::single(lane));
            (open, round, idle) = (open & !missed, round + 1, if missed.is_empty() { idle + 1 } else { 0 });
        }
        let [proved, open] = [proved, open].map(|lanes| lanes.iter().map(|lane| pairs[lane]).collect());
        (Verdicts { proved, open }, databases.overlap())
    }

    fn skipped(&self, items: Range<usize>) -> Verdicts {
        Verdicts::open(self.pairs[items].to_vec())
    }
}
