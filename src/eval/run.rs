//! Picks the evaluator that the options ask for.

use super::bracket::{Found, Task};
use super::place::locate;
use super::{Answers, Ends, Tuples, Watch, pairs_of, rows_of, walk_answers};
use crate::base::{Error, Result};
use crate::data::Extensions;
use crate::rewrite::plan::Plan;
use crate::rewrite::{Engine, Method, Options};
use crate::template::Problem;

/// What a run with a deadline came to.
#[derive(Debug)]
#[non_exhaustive]
pub struct Bracket<'a> {
    /// The pairs that are proved to be answers. They are all the answers exactly when `open` is 0.
    pub proved: Answers<'a>,
    /// The number of pairs that were neither proved nor ruled out by the deadline.
    pub open: u64,
}

impl Problem {
    /// The answers of the rewriting on these extensions, on the threads of rayon's current pool.
    ///
    /// # Errors
    /// If the options do not fit together, if the extensions are of other views, or past a limit.
    pub fn run<'a>(&self, extensions: &'a Extensions, options: &Options) -> Result<Answers<'a>> {
        Ok(self.run_watched(extensions, options, Watch::default())?.proved)
    }

    /// As [`run`](Self::run), but the search through the choices that tuples hide reports its progress and stops at
    /// the deadline. Compiling, linear programs and the ascent engine do not look at the clock.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_watched<'a>(&self, extensions: &'a Extensions, options: &Options, watch: Watch) -> Result<Bracket<'a>> {
        options.check()?;
        if options.boolean {
            return Err(Error::invalid("P_B^n has no pairs to return; fix both ends to ask about one pair"));
        }
        self.check_views_of(extensions)?;
        let (names, place) =
            locate(&extensions.nodes, &extensions.tuples, [options.from.as_deref(), options.to.as_deref()]);
        let (tuples, ends) = (place.tuples(), place.ends);
        let is_literal = options.engine == Engine::Ascent || options.wants_definition();
        let Found { rows, open } = if is_literal && options.method != Method::Certain {
            rows_of(self.compile(options)?.answers(tuples, &names.nodes)).into()
        } else {
            match self.plan_to_run(options)? {
                Some(Plan::Linear(walk)) => {
                    return Ok(Bracket { proved: Answers::walked(names, &walk, tuples, ends), open: 0 });
                }
                plan => self.search(plan, tuples, options, ends, watch)?,
            }
        };
        Ok(Bracket { proved: Answers::stored(names, rows), open })
    }

    /// The answers of a method, sorted.
    pub(crate) fn answers_on(&self, tuples: Tuples, method: Method, variables: usize) -> Result<Vec<(u32, u32)>> {
        let options = Options { method, variables, ..Options::default() };
        match self.plan_to_run(&options)? {
            Some(Plan::Linear(walk)) => Ok(walk_answers(&walk, tuples)),
            plan => {
                let mut pairs: Vec<_> =
                    pairs_of(&self.search(plan, tuples, &options, [None; 2], Watch::default())?.rows).collect();
                pairs.sort_unstable();
                pairs.dedup();
                Ok(pairs)
            }
        }
    }

    /// `None` if the certain answers must be found without the template.
    fn plan_to_run(&self, options: &Options) -> Result<Option<Plan>> {
        if options.method == Method::Certain && !self.effects()?.is_horn() && self.reduced_template().is_err() {
            return Ok(None);
        }
        self.plan(options).map(Some)
    }

    fn search(&self, plan: Option<Plan>, tuples: Tuples, options: &Options, ends: Ends, watch: Watch) -> Result<Found> {
        let layers = match plan {
            Some(Plan::Conjunctive) => {
                return Ok(rows_of(self.conjunctive_answers(tuples, options.variables, ends)?).into());
            }
            Some(Plan::Layered(layers)) => Some((layers, &self.reduced_template()?.model)),
            _ => None,
        };
        let certain = options.method == Method::Certain;
        Task { effects: self.effects()?, layers, certain, ends, limits: self.limits(), watch }.solve(tuples)
    }

    pub(crate) fn check_views_of(&self, extensions: &Extensions) -> Result<()> {
        let same = self.spec.views().eq(extensions.spec.views());
        if same { Ok(()) } else { Err(Error::invalid("the extensions were read for a spec with other views")) }
    }
}
