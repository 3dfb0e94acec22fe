//! The answers when tuples hide choices, closed in from below and from above. Each stage costs more for a pair than the
//! one before, and gets only the pairs that are still open.
//!
//! | a lane or a call for each | proves | rules out |
//! | --- | --- | --- |
//! | source, then target | `cases` | databases that are built as the runs arrive |
//! | pair | unit propagation | databases that keep the two ends' runs apart |
//! | pair | the solver: the certain answers | each database that it finds |
//! | pair | the pebble games: the answers of `quick` and `datalog` | |
//!
//! Only the games need the template. If it is small, two pebbles cost less than the solver, and go first.
//!
//! Take `view A = a  view B = b  view E = a|b  query Q = a+|b+`, with E(1, 2), A(2, 3), B(2, 3) and E(3, 4). From the
//! source 1, cases prove (1, 2), and a database in which the E tuples differ rules out (1, 4). Neither decides (1, 3). From
//! the target 3, cases prove it, and nothing is left for the later stages.

mod blocks;
mod both_ends;
mod games;
mod index;
mod one_end;
mod proved;

pub(super) use index::step_graph;

use super::cases::ClauseRules;
use super::pebbles::LinkGraph;
use super::propagation::EdgeGroups;
use super::sat::Cap;
use super::{Ends, Pair, Rows, Tuples, Verdicts, Watch, near_end};
use crate::base::{End, Limit, Result};
use crate::plan::{HiddenChoices, Wanted};
use crate::template::Model;
use itertools::Itertools;
use one_end::{Findings, PairsAsked};
use proved::{Proved, merged};
use std::sync::OnceLock;

/// Under a deadline, each pair first gets these many steps of the solver, so that a hard pair cannot keep the easy
/// ones from being proved.
const PATIENCE: [u64; 3] = [100_000, 10_000_000, u64::MAX];
/// Before a game, a share of the pairs gets this part of the budget from the solver.
const BUDGETS_IN_A_SHARE: u64 = 8;
/// Where answers build on each other, so many pairs are decided first, and then ever more.
const FIRST_SAMPLE: usize = 64;
const GROWTH: usize = 8;

pub(super) struct Found {
    pub rows: Rows,
    /// The pairs that were still undecided at the deadline.
    pub open: u64,
    /// Whether every other pair was shown to be no certain answer.
    pub has_all_certain: bool,
}

struct Stages<'a> {
    plan: &'a HiddenChoices<'a>,
    ends: Ends<'a>,
    watch: Watch<'a>,
    graph: EdgeGroups,
    links: OnceLock<LinkGraph>,
    /// From each end.
    clauses: [ClauseRules; 2],
    /// The end that the work starts from.
    near: End,
}

pub(super) fn close_in(plan: &HiddenChoices, tuples: Tuples, ends: Ends, watch: Watch) -> Result<Found> {
    if plan.wanted != Wanted::Datalog(1) {
        return by_stages(plan, tuples, ends, watch);
    }
    // One pebble is two that see only loops.
    let loops = |pairs: &Vec<(u32, u32)>| pairs.iter().copied().filter(|pair| pair.0 == pair.1).collect();
    let views = &tuples.views.iter().map(loops).collect_vec();
    Ok(Found { has_all_certain: false, ..by_stages(plan, Tuples { views, ..tuples }, ends, watch)? })
}

fn by_stages(plan: &HiddenChoices, tuples: Tuples, ends: Ends, watch: Watch) -> Result<Found> {
    // Fixed ends are not worth ordering the whole graph for.
    let order = (ends == [None; 2]).then(|| index::order_of_runs(plan.effects, tuples));
    let graph = match &order {
        None => step_graph(plan.effects, tuples),
        Some(order) => step_graph(plan.effects, Tuples { views: &index::renumbered(tuples, order), ..tuples }),
    };
    let near = near_end(ends).unwrap_or(End::Source);
    let clauses =
        End::BOTH.map(|origin| ClauseRules::new(&plan.clauses[origin as usize], plan.effects.views(), origin));
    let stages = Stages { plan, ends, watch, graph, links: OnceLock::new(), clauses, near };

    let Findings { mut proved, open, unseen } = stages.by_cases();
    let has_upper_bound = plan.wanted != Wanted::Cases || order.is_none();
    let (Verdicts { proved: more, open }, lost) = match plan.wanted {
        Wanted::Cases => stages.last_word(Verdicts::open(open)),
        Wanted::Quick => stages.quick(open)?,
        Wanted::Datalog(variables) => stages.datalog(open, variables.max(2))?,
        Wanted::All => (stages.certain(open), false),
    };
    proved.push(Proved::of(&more));
    let open = unseen + open.len() as u64;
    Ok(Found {
        rows: merged(&proved, tuples.nodes, |node| order.as_ref().map_or(node, |order| order[node as usize])),
        open,
        has_all_certain: has_upper_bound && open == 0 && !lost,
    })
}

/// What a method made of the pairs that `cases` left, and whether it turned down one that may be certain.
type Decided = (Verdicts, bool);

impl Stages<'_> {
    fn by_cases(&self) -> Findings {
        let (ends, is_enough) = (self.ends, self.plan.wanted == Wanted::Cases);
        let is_free = ends == [None; 2];
        let near = self.work_from(self.near, PairsAsked::Between(ends), !(is_enough && is_free), &[]);
        let asked = if is_enough && is_free { PairsAsked::Between(ends) } else { PairsAsked::Among(&near.open) };
        // With a fixed end, a lane for each other end is a lane for each pair, and the next stage does that better.
        let mut far = self.work_from(self.near.other(), asked, !is_enough && is_free, &[]);
        far.proved.extend(near.proved);
        Findings { unseen: far.unseen.max(near.unseen), ..far }
    }

    /// What the method's last stage left open is no answer, unless that was cut short.
    fn last_word(&self, mut verdicts: Verdicts) -> Decided {
        let lost = !verdicts.open.is_empty();
        if !self.watch.is_late() {
            verdicts.open.clear();
        }
        (verdicts, lost)
    }

    fn quick(&self, open: Vec<Pair>) -> Result<Decided> {
        let mut verdicts = Verdicts::open(open);
        let mut model = self.small_template(verdicts.open.len());
        if model.is_none() {
            // What these prove is certain, but may take both ends to see.
            let Verdicts { proved, open } =
                self.by_unit_propagation(verdicts.open).then(|open| self.by_capped_solver(open));
            verdicts.open = [proved, open].concat();
            model = self.template(verdicts.open.len())?;
        }
        if let Some(model) = model {
            for end in End::BOTH {
                verdicts = verdicts.then(|open| self.by_two_pebbles(model, &[end], open));
            }
        }
        Ok(self.last_word(verdicts))
    }

    fn datalog(&self, open: Vec<Pair>, variables: usize) -> Result<Decided> {
        let (mut verdicts, played) = self.without_solver(open);
        if played && variables == 2 {
            return Ok(self.last_word(verdicts));
        }
        let solved = self.by_capped_solver(std::mem::take(&mut verdicts.open));
        let Some(model) = self.template(solved.proved.len() + solved.open.len())? else {
            verdicts.open = [solved.proved, solved.open].concat();
            return Ok((verdicts, false));
        };
        let mut lost = false;
        for (pairs, are_certain) in [(solved.proved, true), (solved.open, false)] {
            let mut own = Verdicts::open(pairs);
            let asked = own.open.len();
            if !played {
                own = own.then(|open| self.by_two_pebbles(model, &End::BOTH, open));
            }
            if variables == 2 {
                own = self.last_word(own).0;
            } else if !own.open.is_empty() {
                let Verdicts { proved, open } =
                    self.by_pebbles(model, variables, std::mem::take(&mut own.open), are_certain)?;
                own = [own, Verdicts { proved, open }].into_iter().sum();
            }
            lost |= own.proved.len() < asked;
            verdicts = [verdicts, own].into_iter().sum();
        }
        Ok((verdicts, lost))
    }

    /// More pebbles than are proved perfect find nothing more.
    fn by_pebbles(&self, model: &Model, variables: usize, pairs: Vec<Pair>, are_certain: bool) -> Result<Verdicts> {
        match (variables > 3).then(|| self.plan.cache.perfect_at()).flatten().filter(|&enough| enough <= variables) {
            Some(_) if are_certain => Ok(Verdicts { proved: pairs, open: Vec::new() }),
            enough => self.by_game(model, enough.unwrap_or(variables), pairs, are_certain),
        }
    }

    /// A few answers often give all the others by the clauses' rules, so those are tried after each sample.
    fn certain(&self, open: Vec<Pair>) -> Verdicts {
        let mut verdicts = Verdicts::open(open);
        let builds = End::BOTH.into_iter().filter(|&end| self.clauses[end as usize].builds_on_answers).collect_vec();
        let (mut sample, mut hard) = (FIRST_SAMPLE, Vec::new());
        while !builds.is_empty() && verdicts.open.len() > GROWTH * sample && !self.watch.is_late() {
            let tried = take_sample(&mut verdicts.open, sample);
            let tried = self.without_solver(tried).0.then(|open| self.by_solver(open, Cap::EachPair(PATIENCE[0])));
            hard.extend(tried.open);
            let mut known = tried.proved;
            for &end in &builds {
                if !known.is_empty() {
                    let spread = self.work_from(end, PairsAsked::Among(&verdicts.open), false, &known);
                    known.extend(spread.proved.iter().flat_map(Proved::pairs));
                    verdicts.open = spread.open;
                }
            }
            verdicts.proved.extend(known);
            sample *= GROWTH;
        }
        verdicts = verdicts.then(|open| self.without_solver(open).0);
        verdicts.open.extend(hard);
        let tries = &PATIENCE[if self.watch.deadline.is_some() { 0 } else { PATIENCE.len() - 1 }..];
        tries.iter().fold(verdicts, |verdicts, &steps| verdicts.then(|open| self.by_solver(open, Cap::EachPair(steps))))
    }

    /// Proves pairs of Q_B^2, and says whether those are all of them.
    fn without_solver(&self, open: Vec<Pair>) -> (Verdicts, bool) {
        let verdicts = self.by_unit_propagation(open);
        match self.small_template(verdicts.open.len()) {
            Some(model) => (verdicts.then(|open| self.by_two_pebbles(model, &End::BOTH, open)), true),
            None => (verdicts, false),
        }
    }

    /// The games are polynomial, so the solver must not keep them waiting.
    fn by_capped_solver(&self, open: Vec<Pair>) -> Verdicts {
        self.by_solver(open, Cap::EachShare(self.plan.cache.limits().get(Limit::Budget) / BUDGETS_IN_A_SHARE))
    }

    /// Whether a stage has no pairs, or no time for them.
    fn is_idle(&self, pairs: &[Pair]) -> bool {
        pairs.is_empty() || self.watch.is_late()
    }

    fn small_template(&self, pairs: usize) -> Option<&Model> {
        (pairs > 0 && !self.watch.is_late()).then(|| self.plan.cache.small()).flatten()
    }

    /// `None` if no pair needs it, or there is no time for it.
    fn template(&self, pairs: usize) -> Result<Option<&Model>> {
        if pairs == 0 || self.watch.is_late() {
            return Ok(None);
        }
        let _report = self.watch.stage("with the template", pairs);
        let template = self.plan.cache.reduced().map_err(|error| error.needed_by(pairs))?;
        Ok(Some(&template.model))
    }
}

/// Takes out about so many pairs, evenly spaced.
fn take_sample(pairs: &mut Vec<Pair>, count: usize) -> Vec<Pair> {
    let (stride, mut position) = (pairs.len().div_ceil(count), 0..);
    pairs.extract_if(.., |_| position.next().is_some_and(|at| at % stride == 0)).collect()
}
