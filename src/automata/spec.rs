//! One query and the views of its spec, as automata over one alphabet; and their words in the spec's own names.

use super::alphabet::written_word;
use super::eliminate::to_path;
use super::expression::Syntax;
use super::{Alphabet, Letter, Nfa, from_paths};
use crate::base::text::{nearest, shown};
use crate::base::{Bits, Cause, Diagnostic, Limits, Result};
use crate::syntax::{Definition, Parsed, Spec};
use itertools::Itertools;

/// The spec gets a warning for each of this many labels that no view matches, and then one for the rest.
const MOST_WARNINGS: usize = 10;
/// A class of labels is shown by this many of its members.
const LABELS_SHOWN: usize = 8;

#[derive(Debug)]
pub(crate) struct Automata {
    pub spec: Spec,
    /// Of the query.
    pub definition: Definition,
    pub alphabet: Alphabet,
    pub query: Nfa,
    pub views: Vec<Nfa>,
    /// Whether the query or a view is written with a `^`, which lets rewritings walk views backwards.
    pub two_way: bool,
    /// The rules that have gone into them, by their numbers.
    pub rules: Bits,
}

impl Automata {
    /// For a spec without rules.
    pub fn new(spec: &Spec, query: &Definition) -> Result<Self> {
        let (whole, spec) = (spec, &spec.0);
        let definition = query.clone();
        let roots = spec.views.values().chain([&definition]).map(|definition| definition.path).collect_vec();
        let (alphabet, mut views) = from_paths(&spec.paths, spec.labels.len(), &roots, &spec.limits)?;
        let query = views.pop().expect("the query is the last root");
        check_views(spec, &views)?;
        let two_way = roots.iter().any(|&root| spec.paths.is_two_way(root));
        Ok(Self { spec: whole.clone(), definition, alphabet, query, views, two_way, rules: Bits::new() })
    }

    /// What is allowed but probably not meant: labels of the query that no view can match.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let spec = &self.spec.0;
        let matched: Bits = self.views.iter().flat_map(Nfa::letters).map(Letter::index).collect();
        unmatched_labels(spec, &self.definition, |label| matched.contains(self.alphabet.class_of(label)))
    }

    /// The lines of the spec that bear on the query.
    pub fn listing(&self) -> Vec<String> {
        self.spec.0.listing(&[&self.definition], &self.rules)
    }

    pub fn limits(&self) -> &Limits {
        &self.spec.0.limits
    }

    pub fn view_name(&self, view: usize) -> &str {
        &self.spec.0.views[view].name
    }

    /// The steps that a rewriting may take along the views.
    pub fn view_steps(&self) -> Vec<Letter> {
        Letter::all(self.views.len(), self.two_way).collect()
    }

    /// A word of labels as a path in spec syntax.
    pub fn label_path(&self, word: &[Letter]) -> String {
        self.alphabet.example_path(word, &self.spec.0.labels, |name| self.spec.0.spell(name))
    }

    pub fn spelt_view(&self, view: usize) -> String {
        self.spec.0.spell(self.view_name(view))
    }

    /// A word over the views in spec syntax.
    pub fn view_word(&self, word: &[Letter]) -> String {
        written_word(word, |view| self.spelt_view(view))
    }

    /// A short path in spec syntax with exactly the words of `nfa`, whose letters are steps along the views.
    pub fn view_path(&self, nfa: &Nfa) -> Result<String> {
        to_path(nfa, Syntax::Spec, &|view| self.spelt_view(view), self.limits())
    }

    /// Letters of one direction, in spec syntax. An `operand` can stand beside any operator.
    pub fn label_set(&self, letters: &[Letter], operand: bool) -> String {
        let classes: Bits = letters.iter().map(|letter| letter.index()).collect();
        let negated = self.alphabet.unnamed.is_some_and(|unnamed| classes.contains(unnamed));
        let listed = (0..self.alphabet.len()).filter(|&class| classes.contains(class) != negated);
        let labels = listed.flat_map(|class| self.alphabet.members(class)).sorted().collect_vec();
        let names = labels.iter().take(LABELS_SHOWN).map(|&&label| self.spec.0.spell(&self.spec.0.labels[label]));
        let list = names
            .chain((labels.len() > LABELS_SHOWN).then(|| format!("… {} more", labels.len() - LABELS_SHOWN)))
            .join("|");
        let bare = labels.len() == 1 || (!operand && !negated && !letters[0].is_backward());
        let group = if bare { list } else { format!("({list})") };
        letters[0].written(&if labels.is_empty() {
            "_".to_owned()
        } else if negated {
            format!("!{group}")
        } else {
            group
        })
    }
}

/// Refuses a spec with no view, or with one whose automaton has no step.
pub(crate) fn check_views(spec: &Parsed, views: &[Nfa]) -> Result<()> {
    spec.require_views()?;
    let Some((view, _)) = spec.views.values().zip(views).find(|(_, nfa)| nfa.edge_count() == 0) else { return Ok(()) };
    let message = format!("the view {} matches no path of one step or more", shown(&view.name));
    Err(spec.source.error(view.text.clone(), message, "its tuples could tell nothing; remove it, or give it a label"))
}

/// A warning for each label of the query that no view can match.
pub(crate) fn unmatched_labels(
    spec: &Parsed,
    query: &Definition,
    is_matched: impl Fn(usize) -> bool,
) -> Vec<Diagnostic> {
    let mentions = spec.paths.mentions(query.path);
    let unmatched =
        mentions.into_iter().filter(|mention| !is_matched(mention.0)).unique_by(|mention| mention.0).collect_vec();
    let warn = |(label, span): &(usize, std::ops::Range<usize>)| {
        let name = &spec.labels[*label];
        let warning = spec.source.diagnostic(span.clone(), format!("no view can match the label {}", shown(name)));
        let known = (0..spec.labels.len()).filter(|&label| is_matched(label)).map(|label| spec.labels[label].as_str());
        let nearest = nearest(name, known);
        let warning = warning.because(Cause::UnmatchedLabel { name: name.clone(), nearest: nearest.map(String::from) });
        match nearest {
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
