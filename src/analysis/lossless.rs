//! Whether the certain answers on complete extensions are always the query's answers.
//!
//! In a one-way spec, an answer is lost if it is lost on a database that is just one word of the query. A search reads
//! the word letter by letter, and takes a choice for each tuple that ends there, so that no run arrives.

use super::Witness;
use super::databases::search_databases;
use super::small_graph::is_certain;
use crate::automata::folding::shortest_word;
use crate::automata::{Automata, Letter, Nfa};
use crate::base::bits::keep_minimal;
use crate::base::{Bits, Limit, Limits, Meter, Relation, Result};
use crate::template::TemplateCache;
use itertools::Itertools;

const WHAT: &str = "the search for a path that the views lose";

/// A database with an answer that its complete extensions do not make certain, or `None` if there is none.
/// `regular` is the regular rewriting, or a part of it.
pub(super) fn lost_answer(
    automata: &Automata,
    cache: &TemplateCache,
    regular: &Nfa,
    limits: &Limits,
) -> Result<Option<Witness>> {
    let mut suspect = None;
    if !automata.views.iter().chain([&automata.query]).any(Nfa::has_backward_step) {
        if let Some(word) = lost_word(automata, cache, &Bits::new(), limits)? {
            return Ok(Some(Witness::Path(automata.label_path(&word))));
        }
        // Where a path meets itself, a nullable view's tuple says only that its ends are one node.
        let nullable = &cache.effects()?.nullable;
        suspect = if nullable.is_empty() { None } else { lost_word(automata, cache, nullable, limits)? };
        if suspect.is_none() {
            return Ok(None);
        }
    }
    search_databases(
        automata,
        regular,
        suspect,
        |extensions, meter| is_certain(automata, cache, extensions, meter),
        limits,
    )
}

/// A shortest word of the query that is lost, if the tuples of the `idle` views may also leave a run as it is.
fn lost_word(automata: &Automata, cache: &TemplateCache, idle: &Bits, limits: &Limits) -> Result<Option<Vec<Letter>>> {
    let effects = cache.effects()?;
    let choices = |view| {
        let across = effects.of(view).map(|effect| effect.across(Letter::forward(0)).clone());
        across.chain(idle.contains(view).then(|| Relation::identity(effects.states))).collect_vec()
    };
    let views = automata.views.iter().enumerate().map(|(view, words)| View { words, choices: choices(view) });
    let views = views.filter(|view| !view.choices.iter().any(Relation::is_empty)).collect_vec();
    shortest_word(
        &automata.query.without_empty_word(),
        vec![PathNode { reached: effects.initial.clone(), pending: Vec::new() }],
        |position, letter, meter| position.after(letter, &views, meter),
        PathNode::is_below,
        |position| !position.reached.intersects(&effects.accepting),
        &mut limits.meter(Limit::Steps, WHAT),
    )
}

struct View<'a> {
    words: &'a Nfa,
    /// What a tuple may do to the runs that cross it.
    choices: Vec<Relation>,
}

/// A node of the path, under one choice for each tuple so far.
#[derive(Clone)]
struct PathNode {
    /// The states of the query's automaton that runs over the tuples have here.
    reached: Bits,
    pending: Vec<Pending>,
}

/// Tuples that have begun and may yet end.
#[derive(Clone)]
struct Pending {
    /// A view, and the state that its automaton is in.
    place: (usize, usize),
    /// What was reached at the tuple's tail.
    reached: Bits,
}

impl Pending {
    fn asks_no_more_than(&self, other: &Self) -> bool {
        self.place == other.place && self.reached.is_subset(&other.reached)
    }
}

impl PathNode {
    /// The next node, under each weakest choice for the tuples that end there.
    fn after(&self, letter: Letter, views: &[View], meter: &mut Meter) -> Result<Vec<Self>> {
        let old = self.pending.iter().map(|tuple| (tuple.place, &tuple.reached));
        let starts = views
            .iter()
            .enumerate()
            .flat_map(|(index, view)| view.words.initial.iter().map(move |state| (index, state)));
        let new = starts.filter(|_| !self.reached.is_empty()).map(|place| (place, &self.reached));
        let mut pending = Vec::<Pending>::new();
        for ((view, state), reached) in old.chain(new) {
            meter.spend(4)?;
            for state in views[view].words.successors(state, letter) {
                meter.spend(8 + pending.len())?;
                let mut tuple = Pending { place: (view, state), reached: reached.clone() };
                if views[view].choices.len() == 1 {
                    // With nothing to choose, tuples in one state act as one.
                    let alike = pending.iter().filter(|known| known.place == tuple.place).collect_vec();
                    alike.iter().for_each(|known| tuple.reached.union_with(&known.reached));
                }
                keep_minimal(&mut pending, tuple, |one, other| other.asks_no_more_than(one));
            }
        }
        let mut weakest = vec![Bits::new()];
        for tuple in pending.iter().filter(|tuple| views[tuple.place.0].words.accepting.contains(tuple.place.1)) {
            let so_far = std::mem::take(&mut weakest);
            for choice in &views[tuple.place.0].choices {
                let arriving = choice.image(&tuple.reached);
                meter.spend(tuple.reached.len() + so_far.len() * (4 + weakest.len()))?;
                so_far.iter().for_each(|set| _ = keep_minimal(&mut weakest, set.union(&arriving), Bits::is_subset));
            }
        }
        pending.retain(|tuple| !views[tuple.place.0].words.moves(tuple.place.1).is_empty());
        meter.spend(4 * weakest.len() * pending.len())?;
        Ok(weakest.into_iter().map(|reached| Self { reached, pending: pending.clone() }).collect())
    }

    fn is_below(&self, other: &Self) -> bool {
        self.reached.is_subset(&other.reached)
            && self.pending.iter().all(|own| other.pending.iter().any(|tuple| own.asks_no_more_than(tuple)))
    }
}
