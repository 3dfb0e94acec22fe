//! Picks the evaluator that the options ask for.

use super::bounds::{Found, Task, Wanted};
use super::place::locate;
use super::{Answers, Ends, Tuples, Watch, pairs_of, rows_of, walk_answers};
use crate::base::{Error, Result};
use crate::data::Extensions;
use crate::rewrite::{Engine, Method, Options};
use crate::template::Problem;
use itertools::Itertools;

/// What a run with a deadline came to.
#[derive(Debug)]
#[non_exhaustive]
pub struct Bracket<'a> {
    /// The pairs that are proved to be answers. They are all the answers exactly when `open` is 0.
    pub proved: Answers<'a>,
    /// The number of pairs that were neither proved nor ruled out by the deadline.
    pub open: u64,
    /// Whether the run has shown that these tuples have no other certain answer. If not, they may still have none:
    /// see [`Problem::is_proved_perfect`].
    pub has_all_certain: bool,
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
        let Found { rows, open, has_all_certain } = if is_literal && options.method != Method::Certain {
            self.compile(options)?.answers(tuples, &names.nodes).into()
        } else if let Some(walk) = self.walk(options)? {
            return Ok(Bracket {
                proved: Answers::walked(names, &walk, tuples, ends),
                open: 0,
                has_all_certain: false,
            });
        } else {
            self.search(tuples, options, ends, watch)?
        };
        Ok(Bracket { proved: Answers::stored(names, rows), open, has_all_certain })
    }

    /// The answers of a method, sorted.
    pub(crate) fn answers_on(&self, tuples: Tuples, method: Method, variables: usize) -> Result<Vec<(u32, u32)>> {
        let options = Options { method, variables, ..Options::default() };
        if let Some(walk) = self.walk(&options)? {
            return Ok(walk_answers(&walk, tuples));
        }
        let rows = self.search(tuples, &options, [None; 2], Watch::default())?.rows;
        Ok(pairs_of(&rows).sorted_unstable().dedup().collect())
    }

    fn search(&self, tuples: Tuples, options: &Options, ends: Ends, watch: Watch) -> Result<Found> {
        let task = |wanted| {
            let templates = self.templates()?;
            Result::<_>::Ok(Task { wanted, effects: templates.effects, templates, ends, limits: self.limits(), watch })
        };
        match (options.method, options.variables) {
            (Method::Conjunctive, variables) => Ok(self.conjunctive_answers(tuples, variables, ends)?.into()),
            (Method::Cases, _) => task(Wanted::Cases)?.solve(tuples),
            (Method::Quick, _) => task(Wanted::Quick)?.solve(tuples),
            (Method::Datalog, 1) => {
                // One pebble is two that see only loops.
                let loops = |pairs: &Vec<(u32, u32)>| pairs.iter().copied().filter(|pair| pair.0 == pair.1).collect();
                let views = &tuples.views.iter().map(loops).collect_vec();
                Ok(Found { has_all_certain: false, ..task(Wanted::Pebbles(2))?.solve(Tuples { views, ..tuples })? })
            }
            (Method::Datalog, pebbles) => task(Wanted::Pebbles(pebbles))?.solve(tuples),
            _ => task(Wanted::All)?.solve(tuples),
        }
    }

    pub(crate) fn check_views_of(&self, extensions: &Extensions) -> Result<()> {
        let same = self.spec.views().eq(extensions.spec.views());
        if same { Ok(()) } else { Err(Error::invalid("the extensions were read for a spec with other views")) }
    }
}

impl From<Vec<(u32, u32)>> for Found {
    fn from(pairs: Vec<(u32, u32)>) -> Self {
        Self { rows: rows_of(pairs), open: 0, has_all_certain: false }
    }
}
