//! A rewriting for people: a path or rules, with what is known about it.

use super::conjunctive::skeleton::Skeleton;
use super::conjunctive::union::Conjunction;
use super::conjunctive::{Listing, check_variables, missed_by_rules, rules_with_skeleton, rules_with_variables};
use super::possible::possible_automaton;
use super::{missed_by, regular_automaton};
use crate::automata::{Automata, Letter, Nfa};
use crate::base::{Error, Result};
use crate::template::TemplateCache;
use itertools::Itertools;
use serde_json::{Value, json};

/// A rewriting that is a path query, or a union of conjunctive ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RewritingKind {
    /// The maximal regular rewriting: the words over the views, every expansion of which matches.
    #[default]
    Regular,
    /// The words over the views, some expansion of which matches: an upper bound, not answers.
    Possible,
    /// The maximal union of conjunctive path queries with this many variables.
    Conjunctive(usize),
    /// The maximal union of conjunctive path queries with this skeleton.
    Skeleton(Skeleton),
}

/// Whether a rewriting, over complete views, returns the query's answers on every database.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Exactness {
    /// It does, leaving the empty path aside.
    Exact,
    /// It does not on the graph that is just this path of the query, in spec syntax. No shorter one shows it.
    Misses(String),
    /// The test went past this limit.
    Undecided(Error),
}

/// A rewriting of a [`Problem`](crate::Problem)'s query as a path over the views, or as rules whose atoms are such paths.
///
/// ```
/// use rpqc::{Exactness, RewritingKind, Spec};
///
/// let spec = Spec::parse("spec", "view e1 = a; view e2 = a/c*/b; view e3 = c; query Q = a/(b/a|c)*")?;
/// let problem = spec.problem(None)?;
/// let rewriting = problem.rewrite(&RewritingKind::Regular)?;
/// assert_eq!(rewriting.to_text()?, "e2*/e1/e3*\n");
/// assert!(matches!(rewriting.exactness(), Some(Exactness::Exact)));
/// # Ok::<(), rpqc::Error>(())
/// ```
#[derive(Debug)]
pub struct Rewriting<'a> {
    pub(super) automata: &'a Automata,
    /// The automata that exactness is tested on. Under rules they have more labels than the rewriting needs.
    whole: Result<(&'a Automata, &'a TemplateCache)>,
    kind: RewritingKind,
    pub(super) body: PathOrRules,
}

#[derive(Debug)]
pub(super) enum PathOrRules {
    Path {
        /// Trimmed.
        words: Nfa,
        /// Whether it may select more pairs than the method does.
        loose: bool,
    },
    Rules(Listing),
}

/// The query, rewritten over the views.
pub(crate) fn rewrite<'a>(
    automata: &'a Automata,
    cache: &'a TemplateCache,
    whole: Result<(&'a Automata, &'a TemplateCache)>,
    kind: &RewritingKind,
) -> Result<Rewriting<'a>> {
    let body = match *kind {
        RewritingKind::Regular => {
            PathOrRules::Path { words: regular_automaton(automata, cache, automata.limits())?, loose: false }
        }
        RewritingKind::Possible => {
            let (words, loose) = possible_automaton(automata)?;
            PathOrRules::Path { words, loose }
        }
        RewritingKind::Conjunctive(variables) => {
            check_variables(variables)?;
            PathOrRules::Rules(rules_with_variables(automata, cache, variables, automata.limits())?)
        }
        RewritingKind::Skeleton(ref skeleton) => PathOrRules::Rules(rules_with_skeleton(automata, cache, skeleton)?),
    };
    Ok(Rewriting { automata, whole, kind: kind.clone(), body })
}

impl Rewriting<'_> {
    /// Whether it has no word or no rule, and so never gives an answer.
    pub fn is_empty(&self) -> bool {
        match &self.body {
            PathOrRules::Path { words, .. } => words.states() == 0,
            PathOrRules::Rules(listing) => listing.rules.is_empty(),
        }
    }

    /// Whether the path may select more pairs than [`Method::Possible`](crate::Method::Possible) does. Only that of a two-way spec can, when
    /// the query turns back inside a view: a path can only go out along a tuple and come back along any.
    pub fn is_loose(&self) -> bool {
        matches!(self.body, PathOrRules::Path { loose: true, .. })
    }

    /// Whether the budget ran out before it was proved that every rule and atom is needed. The answers are the same.
    pub fn may_be_redundant(&self) -> bool {
        matches!(self.body, PathOrRules::Rules(Listing { proved_irredundant: false, .. }))
    }

    /// Tests whether it is exact. `None` for the possibility rewriting, which is not sound to begin with.
    pub fn exactness(&self) -> Option<Exactness> {
        let test = || {
            let (automata, cache) = self.whole.clone()?;
            Ok(self
                .missed_word(automata, cache)?
                .map_or(Exactness::Exact, |word| Exactness::Misses(automata.label_path(&word))))
        };
        (self.kind != RewritingKind::Possible).then(|| test().unwrap_or_else(Exactness::Undecided))
    }

    fn missed_word(&self, automata: &Automata, cache: &TemplateCache) -> Result<Option<Vec<Letter>>> {
        let limits = automata.limits();
        let rules = match &self.body {
            PathOrRules::Path { words, .. } => return missed_by(automata, &words.smallest(), limits),
            PathOrRules::Rules(listing) => &listing.rules,
        };
        if let Some(words) = rules.iter().exactly_one().ok().and_then(Conjunction::as_path) {
            return missed_by(automata, &words.smallest(), limits);
        }
        // A union with a number of variables contains the regular rewriting, whose test is far cheaper.
        let regular_is_exact = || {
            let limits = limits.for_a_test();
            matches!(
                regular_automaton(automata, cache, &limits).and_then(|words| missed_by(automata, &words, &limits)),
                Ok(None)
            )
        };
        if matches!(self.kind, RewritingKind::Conjunctive(_)) && regular_is_exact() {
            return Ok(None);
        }
        missed_by_rules(automata, rules, limits)
    }

    /// One line with the path in spec syntax, `!_` if it is empty; or a line for each rule.
    ///
    /// # Errors
    /// If a path is past a limit.
    pub fn to_text(&self) -> Result<String> {
        let rules = match &self.body {
            PathOrRules::Path { words, .. } => return Ok(self.path(words)? + "\n"),
            PathOrRules::Rules(listing) => &listing.rules,
        };
        let head = self.automata.spec.0.spell(&self.automata.definition.name);
        let line = |rule| {
            let body = self.atoms(rule)?.iter().map(|atom| atom.join(" ")).join(", ");
            Ok(format!("{head}(x, y) :- {body} .\n"))
        };
        rules.iter().map(line).collect()
    }

    /// The path or the rules, with the verdicts. An undecided one is `null`.
    ///
    /// # Errors
    /// If a path is past a limit.
    pub fn to_json(&self) -> Result<String> {
        let mut report = match &self.kind {
            RewritingKind::Regular => json!({ "method": "regular" }),
            RewritingKind::Possible => json!({ "method": "possible" }),
            RewritingKind::Conjunctive(variables) => json!({ "method": "conjunctive", "variables": variables }),
            RewritingKind::Skeleton(skeleton) => {
                let atoms = skeleton.atoms.iter().map(|&(from, to)| [self.variable(from), self.variable(to)]);
                json!({ "method": "conjunctive", "skeleton": atoms.collect_vec() })
            }
        };
        match &self.body {
            PathOrRules::Path { words, .. } => report["path"] = json!(self.path(words)?),
            PathOrRules::Rules(listing) => {
                let atom = |[from, path, to]: [String; 3]| json!({ "from": from, "path": path, "to": to });
                let rule = |rule| Ok(self.atoms(rule)?.into_iter().map(atom).collect::<Value>());
                report["rules"] = listing.rules.iter().map(rule).collect::<Result<Value>>()?;
                report["irredundant"] = json!(listing.proved_irredundant.then_some(true));
            }
        }
        report["empty"] = json!(self.is_empty());
        match self.exactness() {
            None => report["loose"] = json!(self.is_loose()),
            Some(exactness) => {
                (report["exact"], report["missed"]) = match exactness {
                    Exactness::Exact => (json!(true), Value::Null),
                    Exactness::Misses(path) => (json!(false), json!(path)),
                    Exactness::Undecided(_) => (Value::Null, Value::Null),
                }
            }
        }
        Ok(format!("{report}\n"))
    }

    fn path(&self, words: &Nfa) -> Result<String> {
        self.automata.view_path(words)
    }

    /// Each atom's first variable, path and second variable.
    pub(super) fn atoms(&self, rule: &Conjunction) -> Result<Vec<[String; 3]>> {
        let atoms = rule.atoms.iter();
        atoms.map(|atom| Ok([self.variable(atom.from), self.path(&atom.words)?, self.variable(atom.to)])).collect()
    }

    pub(super) fn variable(&self, variable: usize) -> String {
        match (&self.kind, ["x", "y", "z", "w"].get(variable)) {
            (RewritingKind::Skeleton(skeleton), _) => skeleton.variables[variable].clone(),
            (_, Some(&name)) => name.to_owned(),
            (_, None) => format!("z{}", variable - 1),
        }
    }
}
