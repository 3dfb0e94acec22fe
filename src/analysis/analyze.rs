//! All the verdicts on one problem, each from the cheapest test that settles it.

use super::check::exactness;
use super::databases::search_databases;
use super::lossless::lost_answer;
use super::misses::search_for_miss;
use super::perfect::missed_certain_answer;
use super::small_graph::{SmallGraph, extensions_witness, finds};
use super::suggest::suggestions;
use super::{Suggestions, Verdict, Witness};
use crate::automata::{Automata, Letter, Nfa};
use crate::base::{Bits, Meter, Result};
use crate::paths::regular_automaton;
use crate::plan::{Method, Options};
use crate::syntax::Spec;
use crate::template::unused::unused_views;
use crate::template::width::Width;
use crate::template::{Duality, TemplateCache};

/// What the views can tell about the query. It displays as text.
///
/// A field that is an error went past the limit that the error names, and is undecided.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    pub(super) spec: Spec,
    /// Whether the maximal regular rewriting has no path at all, not even the empty one.
    pub regular_empty: Verdict,
    /// Whether it has the query's answers on all complete extensions, leaving the empty path aside.
    pub regular_exact: Verdict,
    /// Whether it has the certain answers on all extensions.
    pub regular_perfect: Verdict,
    /// The n that was asked about.
    pub variables: usize,
    /// Whether Q_B^n has the query's answers on all complete extensions, leaving the empty path aside.
    pub datalog_exact: Verdict,
    /// Whether Q_B^n has the certain answers on all extensions.
    pub datalog_perfect: Verdict,
    /// Why some n is perfect, if that is proved.
    pub proof: Option<Proof>,
    /// Whether one variable fewer than the proof needs is perfect, if the proof needs more than two.
    pub one_fewer_perfect: Option<Verdict>,
    /// Whether the certain answers on complete extensions are always the query's answers, leaving the empty path
    /// aside.
    pub lossless: Verdict,
    /// How hard the certain answers are, in the size of the extensions.
    pub complexity: Result<Complexity>,
    /// The views whose tuples never make a pair certain.
    pub unused_views: Result<Vec<String>>,
    /// The views to add.
    pub suggestions: Result<Suggestions>,
}

/// How hard it is to tell whether a pair is a certain answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Complexity {
    /// Some Q_B^n is perfect.
    Datalog,
    /// Polynomial, but no Q_B^n is perfect.
    Ptime,
    /// As hard as it can be.
    ConpComplete,
}

/// Why Q_B^n is perfect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// No tuple hides a choice that matters to the query.
    Horn,
    /// Arc consistency from one end of the pair is complete.
    OneEnd,
    /// Arc consistency from both ends at once is complete, as it is under tree duality.
    BothEnds,
    /// The regular rewriting is perfect, and Q_B^2 finds all that it does.
    Regular,
    /// The template has bounded width.
    BoundedWidth,
    /// Each pointed template has tree duality.
    PointedTreeDuality,
    /// Each pointed template has bounded width.
    PointedBoundedWidth,
}

impl Proof {
    /// The least n that it proves perfect. Every larger one is too.
    pub fn variables(self) -> usize {
        match self {
            Self::Horn | Self::OneEnd | Self::BothEnds | Self::Regular => 2,
            Self::BoundedWidth => 3,
            Self::PointedTreeDuality => 4,
            Self::PointedBoundedWidth => 5,
        }
    }
}

impl Analysis {
    /// The cheapest way to run that is proved to find every certain answer.
    pub fn recommended(&self) -> Options {
        match (&self.regular_perfect, self.proof) {
            (Verdict::Yes, _) => Method::Regular.into(),
            (_, Some(proof)) => Options { variables: proof.variables(), ..Options::default() },
            (_, None) => Method::Certain.into(),
        }
    }
}

/// Works out what the views can tell about the query, with `variables` as the n of Q_B^n. Each test has the
/// budget to itself, and what it cannot settle within that is reported as undecided.
pub(crate) fn analyze(automata: &Automata, cache: &TemplateCache, variables: usize) -> Result<Analysis> {
    Options { variables, ..Options::default() }.check()?;
    let regular = automata.limits().within_budget(|limits| regular_automaton(automata, cache, limits));
    let regular_empty = Verdict::of_search(automata.limits(), |_| {
        Ok(shortest_path(&regular.clone()?).map(|word| Witness::ViewPath(automata.view_word(&word))))
    });
    let regular_exact =
        regular.as_ref().map_or_else(|error| Verdict::Undecided(error.clone()), |nfa| exactness(automata, nfa));
    let regular_perfect = Verdict::of_search(automata.limits(), |limits| {
        missed_certain_answer(automata, cache, &regular.clone()?, limits)
    });
    let nothing = Nfa::new(0, Bits::new(), Bits::new(), []);
    let regular = regular.as_ref().unwrap_or(&nothing);
    let lossless = match (&regular_exact, &regular_perfect) {
        (Verdict::Yes, _) | (Verdict::No(_), Verdict::Yes) => regular_exact.clone(),
        _ => Verdict::of_search(automata.limits(), |limits| lost_answer(automata, cache, regular, limits)),
    };
    let unused = unused_views(cache);
    let class = match regular_perfect {
        Verdict::Yes if !cache.two_pebbles_suffice() => Ok((Complexity::Datalog, Some(Proof::Regular))),
        _ => class(cache),
    };
    let proof = class.as_ref().ok().and_then(|class| class.1);
    let perfect = |n: usize| match &class {
        _ if unused.as_ref().is_ok_and(|unused| unused.len() == automata.views.len()) => Verdict::Yes,
        Ok((_, Some(proof))) if proof.variables() <= n => Verdict::Yes,
        Ok((_, None)) => Verdict::No(missed_by_pebbles(automata, cache, n, regular).ok()),
        _ => Verdict::of_search(automata.limits(), |_| missed_by_pebbles(automata, cache, n, regular).map(Some)),
    };
    let datalog_perfect = perfect(variables);
    let one_fewer = proof.map(|proof| proof.variables() - 1).filter(|&n| n >= 2);
    let one_fewer_perfect = one_fewer.map(|n| if n == variables { datalog_perfect.clone() } else { perfect(n) });
    let datalog_exact = match (&lossless, &datalog_perfect) {
        _ if variables >= 2 && regular_exact.holds() == Some(true) => Verdict::Yes,
        (Verdict::No(_), _) | (_, Verdict::Yes) => lossless.clone(),
        _ => Verdict::of_search(automata.limits(), |limits| {
            let finds = |tuples: &SmallGraph, meter: &mut Meter| {
                finds(automata, cache, tuples, Method::Datalog, variables, meter)
            };
            search_databases(automata, if variables >= 2 { regular } else { &nothing }, None, finds, limits)
        }),
    };
    Ok(Analysis {
        spec: automata.spec.clone(),
        suggestions: match &regular_exact {
            Verdict::Yes => Ok(Suggestions::default()),
            Verdict::No(_) => suggestions(automata),
            Verdict::Undecided(error) => Err(error.clone()),
        },
        regular_empty,
        regular_exact,
        regular_perfect,
        variables,
        lossless: if datalog_exact.holds() == Some(true) { Verdict::Yes } else { lossless },
        datalog_exact,
        datalog_perfect,
        proof,
        one_fewer_perfect,
        complexity: class.map(|class| class.0),
        unused_views: unused.map(|unused| unused.iter().map(|view| automata.view_name(view).to_owned()).collect()),
    })
}

fn class(cache: &TemplateCache) -> Result<(Complexity, Option<Proof>)> {
    let proof = match cache.effects()?.is_horn() {
        true => Proof::Horn,
        false => match cache.duality()? {
            Duality::Forward | Duality::Backward | Duality::EitherWay => Proof::OneEnd,
            Duality::Tree => Proof::BothEnds,
            Duality::Unproved => match cache.width()? {
                Width::Two => Proof::BothEnds,
                Width::Three => Proof::BoundedWidth,
                Width::Four => Proof::PointedTreeDuality,
                Width::Five => Proof::PointedBoundedWidth,
                Width::Unbounded => return Ok((Complexity::Ptime, None)),
                Width::Hard => return Ok((Complexity::ConpComplete, None)),
            },
        },
    };
    Ok((Complexity::Datalog, Some(proof)))
}

/// Extensions on which Q_B^n misses a certain answer. Only the budget ends the search.
fn missed_by_pebbles(automata: &Automata, cache: &TemplateCache, variables: usize, regular: &Nfa) -> Result<Witness> {
    // One pebble never sees a tuple between two nodes.
    let line =
        shortest_path(&regular.without_empty_word()).filter(|_| variables == 1).map(|word| SmallGraph::line(&word));
    let finds =
        |tuples: &SmallGraph, meter: &mut Meter| finds(automata, cache, tuples, Method::Datalog, variables, meter);
    let extensions = line.map_or_else(|| search_for_miss(automata, cache, variables.saturating_add(1), finds), Ok)?;
    Ok(extensions_witness(automata, &extensions))
}

/// A shortest word of the automaton.
fn shortest_path(nfa: &Nfa) -> Option<Vec<Letter>> {
    let tree = nfa.search_tree();
    let last = tree.iter().find(|(state, _)| nfa.accepting.contains(**state))?.1;
    let mut word: Vec<_> = std::iter::successors(*last, |step| tree[&step.0]).map(|step| step.1).collect();
    word.reverse();
    Some(word)
}
