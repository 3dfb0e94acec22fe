//! Judges a rewriting that the user wrote.

use super::perfect::{missed_certain_answer, missed_tree};
use super::small_graph::extensions_witness;
use super::{Verdict, Witness};
use crate::automata::folding::missed_word;
use crate::automata::walk::Move;
use crate::automata::{self, Automata, Letter, Nfa};
use crate::base::{Bits, Limits, OrderedMap, Result};
use crate::paths::{expansion, missed_by, regular_automaton};
use crate::syntax::{Source, Spec};
use crate::template::TemplateCache;

/// What a path over the views is, as a rewriting of the query. It displays as text.
///
/// A path that is not sound is no rewriting, so its other verdicts repeat that one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    pub(super) spec: Spec,
    /// Whether the query matches every path that it may stand for, so that all its answers are certain.
    pub sound: Verdict,
    /// Whether it has the answers of the maximal regular rewriting, on all extensions.
    pub maximal: Verdict,
    /// Whether it has them on all complete extensions: it stands for the same non-empty paths of labels.
    pub maximal_expanded: Verdict,
    /// Whether it has the query's answers on all complete extensions, leaving the empty path aside.
    pub exact: Verdict,
    /// Whether it has the certain answers, on all extensions.
    pub perfect: Verdict,
}

/// Judges `path`, a path over the views in spec syntax.
pub(crate) fn check(automata: &Automata, cache: &TemplateCache, path: &str) -> Result<Check> {
    let (spec, limits) = (automata.spec.clone(), automata.limits());
    let (paths, root) = spec.0.path_over_views(&Source::new("PATH", path))?;
    let rewriting = automata::over_views(&paths, root, automata.views.len(), limits)?;
    let expanded = expansion(automata, &rewriting, limits)?;
    if let Some(labels) = missed_word(&expanded, &automata.query, limits)? {
        let views = automata.view_word(&standing_for(automata, &rewriting, &labels));
        let unsound = Verdict::No(Some(Witness::Expansion { views, labels: automata.label_path(&labels) }));
        let [sound, maximal, maximal_expanded, exact, perfect] = [(); 5].map(|()| unsound.clone());
        return Ok(Check { spec, sound, maximal, maximal_expanded, exact, perfect });
    }
    let regular = automata.limits().within_budget(|limits| regular_automaton(automata, cache, limits));
    let exact = exactness(automata, &rewriting);
    let maximal = Verdict::of_search(automata.limits(), |limits| {
        let missed = missed_tree(automata, &regular.clone()?.relabelled(Move::along), &rewriting, limits)?;
        Ok(missed.map(|extensions| extensions_witness(automata, &extensions)))
    });
    let missed_labels = |limits: &Limits| {
        let most = expansion(automata, &regular.clone()?, limits)?.without_empty_word();
        Ok(missed_word(&most, &expanded, limits)?.map(|word| Witness::Path(automata.label_path(&word))))
    };
    let maximal_expanded =
        if exact.holds() == Some(true) { Verdict::Yes } else { Verdict::of_search(automata.limits(), missed_labels) };
    let perfect = match maximal {
        Verdict::No(_) => maximal.clone(),
        _ => Verdict::of_search(automata.limits(), |limits| missed_certain_answer(automata, cache, &rewriting, limits)),
    };
    // A sound path that is perfect is maximal, even if the maximal one was too large to build.
    let maximal = if perfect.holds() == Some(true) { Verdict::Yes } else { maximal };
    Ok(Check { spec, sound: Verdict::Yes, maximal, maximal_expanded, exact, perfect })
}

pub(super) fn exactness(automata: &Automata, rewriting: &Nfa) -> Verdict {
    Verdict::of_search(automata.limits(), |limits| {
        Ok(missed_by(automata, rewriting, limits)?.map(|word| Witness::Path(automata.label_path(&word))))
    })
}

/// A shortest word of `rewriting` that has `labels` among its expansions. There must be one.
fn standing_for(automata: &Automata, rewriting: &Nfa, labels: &[Letter]) -> Vec<Letter> {
    let views: Vec<Nfa> = automata.views.iter().flat_map(|view| [view.clone(), view.inverse()]).collect();
    // Each state with a position in the labels, and the entry and step that first led there.
    let mut seen: OrderedMap<(usize, usize), Option<(usize, Letter)>> =
        rewriting.initial.iter().map(|state| ((state, 0), None)).collect();
    for index in 0.. {
        let (&(state, from), &last) = seen.get_index(index).expect("the labels are an expansion");
        if from == labels.len() && rewriting.accepting.contains(state) {
            let mut word: Vec<_> = std::iter::successors(last, |step| seen[step.0]).map(|step| step.1).collect();
            word.reverse();
            return word;
        }
        for &(step, next) in rewriting.moves(state) {
            let (view, mut rest) = (&views[step.code()], labels[from..].iter());
            let onwards = |states: &Bits| Some(view.step(states, *rest.next()?)).filter(|next| !next.is_empty());
            for (states, to) in std::iter::successors(Some(view.initial.clone()), onwards).zip(from..) {
                if states.intersects(&view.accepting) {
                    seen.entry((next, to)).or_insert(Some((index, step)));
                }
            }
        }
    }
    unreachable!("the entries are finitely many")
}
