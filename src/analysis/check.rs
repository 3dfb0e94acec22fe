//! Judges a rewriting that the user wrote.

use super::{Verdict, Witness};
use crate::automata::alphabet::written_word;
use crate::automata::folding::missed_word;
use crate::automata::{self, Letter, Nfa};
use crate::base::{Bits, Limits, OrderedMap, Result};
use crate::rewrite::walk::Move;
use crate::syntax::{Source, Spec};
use crate::template::Problem;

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

impl Problem {
    /// Judges `path`, a path over the views in spec syntax.
    ///
    /// # Errors
    /// If it is not such a path, or if the test of soundness is past a limit. The other tests may stay undecided.
    pub fn check(&self, path: &str) -> Result<Check> {
        let (spec, limits) = (self.spec.clone(), self.limits());
        let (paths, root) = spec.0.path_over_views(&Source::new("PATH", path))?;
        let rewriting = automata::over_views(&paths, root, self.views.len(), limits)?;
        let expansion = self.expansion(&rewriting, limits)?;
        if let Some(labels) = missed_word(&expansion, &self.automaton, limits)? {
            let views = self.view_word(&self.standing_for(&rewriting, &labels));
            let unsound = Verdict::No(Some(Witness::Expansion { views, labels: self.label_path(&labels) }));
            let [sound, maximal, maximal_expanded, exact, perfect] = [(); 5].map(|()| unsound.clone());
            return Ok(Check { spec, sound, maximal, maximal_expanded, exact, perfect });
        }
        let regular = self.within_budget(|limits| self.regular_automaton(limits));
        let exact = self.exactness(&rewriting);
        let maximal = self.verdict(|limits| {
            let missed = self.missed_tree(&regular.clone()?.relabelled(Move::along), &rewriting, limits)?;
            Ok(missed.map(|extensions| self.extensions_witness(&extensions)))
        });
        let missed_labels = |limits: &Limits| {
            let most = self.expansion(&regular.clone()?, limits)?.without_empty_word();
            Ok(missed_word(&most, &expansion, limits)?.map(|word| Witness::Path(self.label_path(&word))))
        };
        let maximal_expanded = if exact.holds() == Some(true) { Verdict::Yes } else { self.verdict(missed_labels) };
        let perfect = match maximal {
            Verdict::No(_) => maximal.clone(),
            _ => self.verdict(|limits| self.missed_certain_answer(&rewriting, limits)),
        };
        // A sound path that is perfect is maximal, even if the maximal one was too large to build.
        let maximal = if perfect.holds() == Some(true) { Verdict::Yes } else { maximal };
        Ok(Check { spec, sound: Verdict::Yes, maximal, maximal_expanded, exact, perfect })
    }

    pub(super) fn exactness(&self, rewriting: &Nfa) -> Verdict {
        self.verdict(|limits| Ok(self.missed_by(rewriting, limits)?.map(|word| Witness::Path(self.label_path(&word)))))
    }

    /// A word over the views in spec syntax.
    pub(super) fn view_word(&self, word: &[Letter]) -> String {
        written_word(word, |view| self.spec.0.spell(self.view_name(view)))
    }

    /// A shortest word of `rewriting` that has `labels` among its expansions. There must be one.
    fn standing_for(&self, rewriting: &Nfa, labels: &[Letter]) -> Vec<Letter> {
        let views: Vec<Nfa> = self.views.iter().flat_map(|view| [view.clone(), view.inverse()]).collect();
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
}
