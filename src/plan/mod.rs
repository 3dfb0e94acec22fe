//! What a method needs for this spec: the form that printing and running share.
//!
//! `datalog::generate` turns a plan into a program, and `eval` into answers. Making one builds no template: that is
//! left to whoever turns out to need it. Where each view is one label, rules and sets of queries get a `ClosurePlan`
//! instead.
//!
//! | spec | method | plan | why |
//! | --- | --- | --- | --- |
//! | `view A = a  query Q = a+` | `datalog` | reachability along `A+` | no tuple hides a choice |
//! | `view A = a  view E = a\|b  query Q = a+\|b+` | `regular` | reachability along `A+\|E` | the method is one walk |
//! | the same | `datalog` | hidden choices, with three clauses from each end | E may be `a` or `b` |

mod as_paths;
mod closure;
mod layers;
pub(crate) mod link;
pub(crate) mod nogoods;
mod options;
mod perfect;
mod question;

pub(crate) use closure::ClosurePlan;
pub(crate) use layers::{Consistency, Layers};
pub(crate) use options::EndNames;
pub use options::{Engine, Method, Options};
pub(crate) use perfect::is_proved_perfect;
pub(crate) use question::{Prepared, Question};

use crate::automata::Automata;
use crate::automata::walk::Walk;
use crate::base::{End, Result};
use crate::paths::{possible_walk, regular_walk};
use crate::template::clauses::Clauses;
use crate::template::walks::{horn_walk, on_loops_only};
use crate::template::{Effects, TemplateCache};

pub(crate) enum Plan<'a> {
    /// The answers are those of one walk over the tuples.
    Reachability(Walk),
    /// They are those of the maximal union of conjunctive path queries.
    Conjunctive {
        automata: &'a Automata,
        cache: &'a TemplateCache,
        variables: usize,
    },
    HiddenChoices(HiddenChoices<'a>),
}

/// Some of the certain answers, where a tuple may stand for paths that do different things for the query.
pub(crate) struct HiddenChoices<'a> {
    pub wanted: Wanted,
    pub effects: &'a Effects,
    /// From each end. What they prove is wanted by every method, and is all that `cases` wants.
    pub clauses: [Clauses; 2],
    /// Has the template that the pebble games are played on.
    pub cache: &'a TemplateCache,
}

/// Which of the certain answers are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Cases,
    Quick,
    /// Those of Q_B^n, for this n.
    Datalog(usize),
    All,
}

impl<'a> Plan<'a> {
    pub fn new(automata: &'a Automata, cache: &'a TemplateCache, options: &Options) -> Result<Self> {
        options.check()?;
        let wanted = match options.method {
            Method::Regular => return Ok(Self::Reachability(regular_walk(automata, cache)?)),
            Method::Possible => return Ok(Self::Reachability(possible_walk(automata)?)),
            Method::Conjunctive => return Ok(Self::Conjunctive { automata, cache, variables: options.variables }),
            Method::Cases => Wanted::Cases,
            Method::Quick => Wanted::Quick,
            Method::Datalog => Wanted::Datalog(options.variables),
            Method::Certain => Wanted::All,
        };
        let effects = cache.effects()?;
        if effects.is_horn() && !options.wants_definition() {
            let walk = horn_walk(effects);
            return Ok(Self::Reachability(if wanted == Wanted::Datalog(1) { on_loops_only(&walk) } else { walk }));
        }
        let [forward, backward] = End::BOTH.map(|origin| match Clauses::new(effects, origin, cache.limits()) {
            // Any other method has its answers with fewer clauses too.
            Err(_) if wanted != Wanted::Cases => Ok(Clauses::of_sure_runs(effects, origin)),
            clauses => clauses,
        });
        Ok(Self::HiddenChoices(HiddenChoices { wanted, effects, clauses: [forward?, backward?], cache }))
    }

    /// Whether a pair is proved to depend only on the tuples of walks forwards from its source to its target.
    pub fn is_one_way(&self) -> bool {
        matches!(self, Self::HiddenChoices(plan) if plan.effects.is_one_way())
    }
}
