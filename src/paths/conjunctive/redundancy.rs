//! Drops the rules, atoms and words that change no answer of a union. Whatever the budget leaves undecided stays.

use super::Listing;
use super::containment::escape;
use super::matcher::Matcher;
use super::union::Conjunction;
use crate::automata::{Letter, Nfa};
use crate::base::{Bits, Limit, Limits, Result};
use itertools::Itertools;

/// Narrowing an atom gives up once it needs more words than this.
const MOST_WORDS: usize = 6;

pub(super) struct Tests {
    /// The steps of one test.
    budget: u64,
    /// The steps that are left for all of them.
    left: u64,
    all_decided: bool,
    /// Whether a rule has lost an atom, and so may contain others.
    widened: bool,
}

impl Tests {
    pub fn new(limits: &Limits) -> Self {
        Self { budget: limits.get(Limit::Budget), left: limits.get(Limit::Steps), all_decided: true, widened: false }
    }

    /// Drops the rules that the others contain, trying the largest first.
    pub fn drop_rules(&mut self, rules: &mut Vec<Conjunction>) {
        rules.sort_by_cached_key(size);
        let mut matchers = rules.iter().map(Matcher::new).collect_vec();
        for index in (0..rules.len()).rev() {
            let others = matchers[..index].iter().chain(&matchers[index + 1..]).collect_vec();
            if let Ok(None) = self.escape(&rules[index], &others) {
                rules.remove(index);
                matchers.remove(index);
            }
        }
    }

    /// Drops the atoms of one rule without which the union has the same answers.
    pub fn drop_atoms(&mut self, rules: &mut [Conjunction], index: usize) {
        let matchers = rules[index..].iter().chain(&rules[..index]).map(Matcher::new).collect_vec();
        for atom in (0..rules[index].atoms.len()).rev() {
            let mut shorter = rules[index].clone();
            shorter.atoms.remove(atom);
            if let Ok(None) = self.escape(&shorter, &matchers.iter().collect_vec()) {
                rules[index] = shorter;
                self.widened = true;
            }
        }
    }

    /// Gives an atom just a few of its words where the union's answers need no others: `x V/^V x` says all that
    /// `x V/_* x` does. A rule that is a path stays whole. Returns the rules that have changed.
    pub fn narrow_atoms(&mut self, rules: &mut [Conjunction]) -> Vec<usize> {
        let (mut matchers, mut changed) = (rules.iter().map(Matcher::new).collect_vec(), Vec::new());
        for (index, rule) in rules.iter_mut().enumerate().filter(|(_, rule)| rule.as_path().is_none()) {
            let others = matchers[..index].iter().chain(&matchers[index + 1..]).collect_vec();
            let whole = rule.clone();
            for atom in 0..rule.atoms.len() {
                if let Ok(Some(words)) = self.few_words(rule, atom, &others)
                    && weight(&words) < weight(&rule.atoms[atom].words)
                {
                    rule.atoms[atom].words = words;
                }
            }
            if *rule != whole {
                *rule = rule.clone().without_equalities();
                matchers[index] = Matcher::new(rule);
                changed.push(index);
            }
        }
        changed
    }

    /// Collects the atom's words on which the rule escapes from the others, and then lets go of those that it can.
    fn few_words(&mut self, rule: &Conjunction, atom: usize, others: &[&Matcher]) -> Result<Option<Nfa>> {
        let mut escape_with = |words: &[Vec<Letter>]| {
            let mut narrower = rule.clone();
            narrower.atoms[atom].words = automaton_of(words);
            self.escape(rule, &[&[&Matcher::new(&narrower)], others].concat())
        };
        let mut words = Vec::new();
        while let Some(mut escaped) = escape_with(&words)? {
            if words.len() == MOST_WORDS {
                return Ok(None);
            }
            words.push(escaped.swap_remove(atom));
        }
        for index in (0..words.len().saturating_sub(1)).rev() {
            let word = words.remove(index);
            if escape_with(&words)?.is_some() {
                words.insert(index, word);
            }
        }
        Ok((!words.is_empty()).then(|| automaton_of(&words)))
    }

    pub fn finish(mut self, mut rules: Vec<Conjunction>) -> Listing {
        if self.widened {
            self.drop_rules(&mut rules);
        }
        rules.sort_by_cached_key(size);
        rules.iter_mut().for_each(Conjunction::put_in_order);
        Listing { rules, proved_irredundant: self.all_decided }
    }

    fn escape(&mut self, rule: &Conjunction, union: &[&Matcher]) -> Result<Option<Vec<Vec<Letter>>>> {
        let allowed = self.budget.min(self.left);
        let mut meter = Limits::default().with(Limit::Budget, allowed).meter(Limit::Budget, "");
        let escaped = escape(rule, union, &mut meter);
        self.left -= allowed - meter.left();
        self.all_decided &= escaped.is_ok();
        escaped
    }
}

fn size(rule: &Conjunction) -> impl Ord + use<> {
    let edges: usize = rule.atoms.iter().map(|atom| weight(&atom.words)).sum();
    (rule.variables().len(), rule.atoms.len(), rule.as_path().is_none(), edges)
}

/// About how long the path is to write.
fn weight(words: &Nfa) -> usize {
    words.edge_count() + usize::from(words.accepts_empty_word())
}

fn automaton_of(words: &[Vec<Letter>]) -> Nfa {
    let (mut states, mut initial, mut accepting, mut edges) = (0, Bits::new(), Bits::new(), Vec::new());
    for word in words {
        initial.insert(states);
        edges.extend((states..).zip(word).map(|(state, &letter)| (state, letter, state + 1)));
        accepting.insert(states + word.len());
        states += word.len() + 1;
    }
    Nfa::new(states, initial, accepting, edges).reduced()
}
