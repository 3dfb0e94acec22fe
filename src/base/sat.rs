//! The SAT solver, behind the few calls that rpqc makes.

use super::{Meter, Result};
use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::time::Instant;

pub(crate) use batsat::Lit;

/// What one decision of the solver counts for, in the steps that budgets are given in.
const STEPS_PER_DECISION: u64 = 100;

/// The solver asks before each decision whether to stop.
#[derive(Default)]
struct Brake {
    decisions: Cell<u64>,
    allowed: u64,
    deadline: Option<Instant>,
    late: Cell<bool>,
}

impl Callbacks for Brake {
    fn stop(&self) -> bool {
        let made = self.decisions.replace(self.decisions.get() + 1);
        if made.is_multiple_of(256) && self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.late.set(true);
        }
        made >= self.allowed || self.late.get()
    }
}

/// An incremental SAT instance.
pub(crate) struct Sat {
    solver: batsat::Solver<Brake>,
    clause: Vec<Lit>,
}

impl Sat {
    pub fn new() -> Self {
        Self { solver: batsat::Solver::new(SolverOpts::default(), Brake::default()), clause: Vec::new() }
    }

    /// A new variable, which the solver tries as false first.
    pub fn variable(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// Whether the clauses can be satisfied, within what is left on the meter.
    pub fn solve_within(&mut self, meter: &mut Meter) -> Result<bool> {
        let verdict = self.solve(&[], Brake { allowed: meter.left() / STEPS_PER_DECISION, ..Brake::default() });
        meter.spend((self.solver.cb().decisions.get() * STEPS_PER_DECISION) as usize)?;
        verdict.ok_or_else(|| meter.refusal())
    }

    /// Whether the clauses and assumptions can be satisfied; `None` after so many decisions, or past the deadline.
    pub fn solve_until(&mut self, assumed: &[Lit], decisions: u64, deadline: Option<Instant>) -> Option<bool> {
        self.solve(assumed, Brake { allowed: decisions, deadline, ..Brake::default() })
    }

    fn solve(&mut self, assumed: &[Lit], brake: Brake) -> Option<bool> {
        *self.solver.cb_mut() = brake;
        let verdict = self.solver.solve_limited(assumed);
        (verdict != lbool::UNDEF).then_some(verdict == lbool::TRUE)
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
