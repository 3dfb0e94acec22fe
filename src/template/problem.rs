//! One query with its views, and what has been worked out about them so far.

use super::width::Width;
use super::{Duality, Effects, Template, TemplateCache, Templates};
use crate::automata::{self, Alphabet, Letter, Nfa};
use crate::base::text::{nearest, shown};
use crate::base::{Bits, Diagnostic, Limits, Result};
use crate::syntax::{Definition, Spec};
use itertools::Itertools;
use std::sync::OnceLock;

/// The spec gets a warning for each of this many labels that no view matches, and then one for the rest.
const MOST_WARNINGS: usize = 10;

/// One query of a [`Spec`], with the spec's views. Everything that rpqc can say about them starts here.
///
/// The effects, the template and the proofs are worked out when they are first needed, and then kept.
#[derive(Debug)]
pub struct Problem {
    pub(crate) spec: Spec,
    pub(crate) query: Definition,
    pub(crate) alphabet: Alphabet,
    pub(crate) automaton: Nfa,
    pub(crate) views: Vec<Nfa>,
    /// Whether the query or a view is written with a `^`, which lets rewritings walk views backwards.
    pub(crate) two_way: bool,
    effects: OnceLock<Result<Effects>>,
    templates: TemplateCache,
}

impl Spec {
    /// The problem of answering the named query from the views. Given no name, the spec must have one query.
    ///
    /// # Errors
    /// If there is no such query, no view, or a view with no non-empty word; or if an automaton is past a limit.
    pub fn problem(&self, query: Option<&str>) -> Result<Problem> {
        let spec = &self.0;
        let query = spec.query(query)?.clone();
        spec.require_views()?;
        let roots = spec.views.values().chain([&query]).map(|definition| definition.path).collect_vec();
        let (alphabet, mut views) = automata::from_paths(&spec.paths, spec.labels.len(), &roots, &spec.limits)?;
        let automaton = views.pop().expect("the query is the last root");
        if let Some((view, _)) = spec.views.values().zip(&views).find(|(_, nfa)| nfa.edge_count() == 0) {
            let message = format!("the view {} matches no path of one step or more", shown(&view.name));
            return Err(spec.source.error(
                view.text.clone(),
                message,
                "its tuples could tell nothing; remove it, or give it a label",
            ));
        }
        let two_way = roots.iter().any(|&root| spec.paths.is_two_way(root));
        let (effects, templates) = Default::default();
        Ok(Problem { spec: self.clone(), query, alphabet, automaton, views, two_way, effects, templates })
    }
}

impl Problem {
    /// The spec that this problem is from.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// What is allowed but probably not meant: labels of the query that no view can match.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let spec = &self.spec.0;
        let matched: Bits = self.views.iter().flat_map(Nfa::letters).map(Letter::index).collect();
        let is_matched = |label: usize| matched.contains(self.alphabet.class_of(label));
        let mentions = spec.paths.mentions(self.query.path);
        let unmatched =
            mentions.into_iter().filter(|mention| !is_matched(mention.0)).unique_by(|mention| mention.0).collect_vec();
        let warn = |(label, span): &(usize, std::ops::Range<usize>)| {
            let name = &spec.labels[*label];
            let warning = spec.source.diagnostic(span.clone(), format!("no view can match the label {}", shown(name)));
            let known =
                (0..spec.labels.len()).filter(|&label| is_matched(label)).map(|label| spec.labels[label].as_str());
            match nearest(name, known) {
                _ if spec.views.contains_key(name) => warning.help("this is a view; queries are written in labels"),
                Some(nearest) => warning.help(format!("the nearest label of a view is {}", shown(nearest))),
                None => warning,
            }
        };
        let rest = unmatched.len().saturating_sub(MOST_WARNINGS);
        let summary = (rest > 0).then(|| {
            Diagnostic::new(format!("no view can match {rest} more of the query's labels")).in_file(&spec.source.name)
        });
        unmatched.iter().take(MOST_WARNINGS).map(warn).chain(summary).collect()
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.spec.0.limits
    }

    pub(crate) fn view_name(&self, view: usize) -> &str {
        &self.spec.0.views[view].name
    }

    /// The steps that a rewriting may take along the views.
    pub(crate) fn view_steps(&self) -> Vec<Letter> {
        Letter::all(self.views.len(), self.two_way).collect()
    }

    /// A word of labels as a path in spec syntax.
    pub(crate) fn label_path(&self, word: &[Letter]) -> String {
        self.alphabet.example_path(word, &self.spec.0.labels, |name| self.spec.0.spell(name))
    }

    pub(crate) fn effects(&self) -> Result<&Effects> {
        self.effects
            .get_or_init(|| Effects::minimal(&self.automaton, &self.views, self.limits()))
            .as_ref()
            .map_err(Clone::clone)
    }

    pub(crate) fn templates(&self) -> Result<Templates<'_>> {
        Ok(Templates { effects: self.effects()?, limits: self.limits(), cache: &self.templates })
    }

    pub(crate) fn reduced_template(&self) -> Result<&Template> {
        self.templates()?.reduced()
    }

    pub(crate) fn duality(&self) -> Result<Duality> {
        self.templates()?.duality()
    }

    pub(crate) fn width(&self) -> Result<Width> {
        self.templates()?.width()
    }

    pub(crate) fn two_pebbles_suffice(&self) -> bool {
        self.templates().is_ok_and(Templates::two_pebbles_suffice)
    }

    pub(crate) fn arcs_suffice_for_one_pair(&self) -> bool {
        self.templates().is_ok_and(Templates::arcs_suffice_for_one_pair)
    }

    /// The least n ≥ 2 for which the template shows, within the budget, that Q_B^n finds every certain answer.
    /// [`analyze`](Self::analyze) has one more proof, through the regular rewriting.
    pub fn perfect_at(&self) -> Option<usize> {
        self.templates().ok()?.perfect_at()
    }
}
