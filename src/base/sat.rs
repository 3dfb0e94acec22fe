//! The SAT solver, behind the few calls that rpqc makes.
//!
//! It is batsat. The instances are many and easy, so with CaDiCaL the certain answers of flights-codeshares take 1.3 times
//! as long, and those of tangles the same.

use super::{Meter, Result, checkpoint};
use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::time::Instant;

pub(crate) use batsat::Lit;

/// What setting a variable counts for, in the steps that budgets are given in, before the clauses that watch it.
const STEPS_PER_ASSIGNMENT: u64 = 2;
/// So many literals in the clauses of a variable count for one step more.
const LITERALS_PER_STEP: u64 = 8;
const STEPS_PER_CONFLICT: u64 = 200;
/// The solver tells its work only between calls. So it is called for this many conflicts, and then for ever more.
const FIRST_SLICE: u64 = 64;

/// The solver asks before each decision whether to stop.
#[derive(Default)]
struct Brake {
    conflicts_left: u64,
    deadline: Option<Instant>,
    asked: Cell<u64>,
    late: Cell<bool>,
}

impl Callbacks for Brake {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(u64::from(kind == ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        checkpoint();
        let asked = self.asked.replace(self.asked.get() + 1);
        if asked % 256 == 255 && self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.late.set(true);
        }
        self.conflicts_left == 0 || self.late.get()
    }
}

/// An incremental SAT instance.
pub(crate) struct Sat {
    solver: batsat::Solver<Brake>,
    clause: Vec<Lit>,
    /// In all the clauses that were added.
    literals: u64,
}

impl Sat {
    pub fn new() -> Self {
        Self { solver: batsat::Solver::new(SolverOpts::default(), Brake::default()), clause: Vec::new(), literals: 0 }
    }

    /// A new variable, which the solver tries as false first.
    pub fn variable(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.literals += self.clause.len() as u64;
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// What it takes to set every variable once.
    pub fn steps_of_a_pass(&self) -> u64 {
        STEPS_PER_ASSIGNMENT * u64::from(self.solver.num_vars()) + self.literals / LITERALS_PER_STEP
    }

    /// Whether the clauses can be satisfied, within what is left on the meter.
    pub fn solve_within(&mut self, meter: &mut Meter) -> Result<bool> {
        let (verdict, steps) = self.solve(&[], meter.left(), None);
        meter.spend(steps as usize)?;
        verdict.ok_or_else(|| meter.refusal())
    }

    /// Whether the clauses and assumptions can be satisfied, and the steps that it took. There is no verdict once that
    /// many are spent, or past the deadline.
    pub fn solve(&mut self, assumed: &[Lit], allowed: u64, deadline: Option<Instant>) -> (Option<bool>, u64) {
        let (mut spent, mut slice) = (0, if allowed == u64::MAX { u64::MAX } else { FIRST_SLICE });
        loop {
            *self.solver.cb_mut() = Brake { conflicts_left: slice, deadline, ..Brake::default() };
            let before = (self.solver.num_propagations(), self.solver.num_conflicts());
            let verdict = self.solver.solve_limited(assumed);
            let passes = u128::from(self.solver.num_propagations() - before.0) * u128::from(self.steps_of_a_pass());
            let steps = (passes / u128::from(self.solver.num_vars().max(1))) as u64
                + STEPS_PER_CONFLICT * (self.solver.num_conflicts() - before.1);
            spent += steps;
            if verdict != lbool::UNDEF || spent >= allowed || self.solver.cb().late.get() {
                return ((verdict != lbool::UNDEF).then_some(verdict == lbool::TRUE), spent);
            }
            slice = ((allowed - spent) / (steps / slice).max(1) + 1).min(2 * slice);
        }
    }

    /// The literal's value in the last model.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// The assumptions that the last refutation used.
    pub fn needed(&self) -> FxHashSet<Lit> {
        self.solver.unsat_core().iter().map(|&negated| !negated).collect()
    }
}
