//! Containment of paths that stand outside any spec.

use crate::automata::alphabet::{fresh_name, written_word};
use crate::automata::folding::missed_word;
use crate::automata::{self, Alphabet, Letter, Nfa};
use crate::base::{Limit, Limits, OrderedMap, OrderedSet, Result};
use crate::syntax::{self, Source};

/// A two-way path over labels, parsed once to be compared with many others.
///
/// ```
/// use rpqc::{Containment, PathQuery};
///
/// let (step, zigzag) = (PathQuery::parse("step", "p")?, PathQuery::parse("zigzag", "p/^p/p")?);
/// assert_eq!(zigzag.contains(&step)?, Containment::Holds);
/// assert_eq!(step.contains(&zigzag)?, Containment::Misses("p/^p/p".to_owned()));
/// # Ok::<(), rpqc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PathQuery {
    labels: OrderedSet<String>,
    alphabet: Alphabet,
    automaton: Nfa,
    limits: Limits,
}

/// Whether one path's answers include another's on every graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Containment {
    /// They do.
    Holds,
    /// They do not on the graph that is just this sequence of steps, in spec syntax. No shorter one shows it.
    Misses(String),
}

impl PathQuery {
    /// Parses a path under the default limits. Messages call it `name`.
    ///
    /// # Errors
    /// If the text is not a path, or is past a limit.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Self::parse_within(name, text, &Limits::default())
    }

    /// Parses a path. The limits also hold for its [`contains`](Self::contains).
    ///
    /// # Errors
    /// If the text is not a path, or is past a limit.
    pub fn parse_within(name: &str, text: &str, limits: &Limits) -> Result<Self> {
        limits.check(Limit::SpecSize, text.len(), name)?;
        let (paths, labels, path) = syntax::parse_path(&Source::new(name, text), limits)?;
        let (alphabet, mut automata) = automata::from_paths(&paths, labels.len(), &[path], limits)?;
        Ok(Self { labels, alphabet, automaton: automata.remove(0), limits: limits.clone() })
    }

    /// Whether this path selects every pair that `other` does, on every graph.
    ///
    /// # Errors
    /// If the search is past a limit.
    pub fn contains(&self, other: &Self) -> Result<Containment> {
        // The classes of labels that neither path tells apart, each with one of its labels.
        let mut classes = OrderedMap::<[usize; 2], &str>::default();
        let unnamed = fresh_name("other", |name| self.labels.contains(name) || other.labels.contains(name));
        for label in other.labels.iter().chain(&self.labels).chain([&unnamed]) {
            classes.entry([self.class_of(label), other.class_of(label)]).or_insert(label);
        }
        let own = self.refined(classes.keys().map(|class| class[0]), &self.limits)?;
        let others = other.refined(classes.keys().map(|class| class[1]), &self.limits)?;
        Ok(match missed_word(&others, &own, &self.limits)? {
            None => Containment::Holds,
            Some(word) => Containment::Misses(written_word(&word, |class| syntax::spell(classes[class]))),
        })
    }

    fn class_of(&self, label: &str) -> usize {
        let unnamed = self.alphabet.unnamed.expect("a path's alphabet is open");
        self.labels.get_index_of(label).map_or(unnamed, |label| self.alphabet.class_of(label))
    }

    /// The automaton over finer classes, given which of its own each lies in.
    fn refined(&self, lies_in: impl Iterator<Item = usize>, limits: &Limits) -> Result<Nfa> {
        let mut parts = vec![Vec::new(); self.alphabet.len()];
        lies_in.enumerate().for_each(|(part, class)| parts[class].push(part));
        let nfa = &self.automaton;
        let count: usize = nfa.edges().map(|edge| parts[edge.1.index()].len()).sum();
        limits.check(Limit::Steps, count.saturating_mul(40), "building the automaton of a path")?;
        let edges = nfa.edges().flat_map(|(from, letter, to)| {
            parts[letter.index()].iter().map(move |&part| (from, Letter::new(part, letter.is_backward()), to))
        });
        Ok(Nfa::new(nfa.states(), nfa.initial.clone(), nfa.accepting.clone(), edges))
    }
}
