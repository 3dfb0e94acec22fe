//! Automata over the views, as paths that the spec language reads back.

use crate::automata::Nfa;
use crate::automata::eliminate::to_path;
use crate::automata::expression::Syntax;
use crate::base::{Limits, Result};
use crate::template::Problem;

impl Problem {
    /// A short path in spec syntax with exactly the words of `nfa`, whose letters are steps along the views.
    pub(crate) fn view_path(&self, nfa: &Nfa, limits: &Limits) -> Result<String> {
        to_path(nfa, Syntax::Spec, &|view| self.spelt_view(view), limits)
    }

    pub(super) fn spelt_view(&self, view: usize) -> String {
        self.spec.0.spell(self.view_name(view))
    }
}
