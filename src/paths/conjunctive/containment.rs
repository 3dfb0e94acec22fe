//! Containment of a conjunctive path query in a union of them.
//!
//! A rule is contained in a union if the union answers on every graph that lays out one word for each of the rule's
//! atoms. Only the words that do least for the union need be tried.

use super::matcher::{Matcher, Sort};
use super::union::Conjunction;
use crate::automata::folding::search_words;
use crate::automata::{Letter, Nfa};
use crate::base::bits::keep_minimal;
use crate::base::{Meter, Result};
use itertools::Itertools;
use std::cell::Cell;

/// A word for each atom of `rule`, on whose graph none of the union answers; `None` if the rule is contained in it.
/// For a rule of one atom, the word is a shortest one.
pub(super) fn escape(rule: &Conjunction, union: &[&Matcher], meter: &mut Meter) -> Result<Option<Vec<Vec<Letter>>>> {
    // The kinds of words multiply with each rule of the union, so a rule joins only once it has caught an escape.
    let mut test = Test { rule, nodes: rule.variables().last().map_or(0, |last| last + 1), matchers: Vec::new() };
    'escapes: while let Some(words) = test.escape(meter)? {
        for &matcher in union {
            let alone = Test { matchers: vec![matcher], ..test };
            let kinds = words.iter().map(|word| alone.kinds_of(word, meter)).collect::<Result<Vec<_>>>()?;
            if alone.is_caught(&kinds.iter().collect_vec(), meter)? {
                test.matchers.push(matcher);
                continue 'escapes;
            }
        }
        return Ok(Some(words));
    }
    Ok(None)
}

/// A word's kind for each matcher.
type Kinds = Vec<Sort>;

struct Test<'a> {
    rule: &'a Conjunction,
    nodes: usize,
    matchers: Vec<&'a Matcher>,
}

impl Test<'_> {
    fn escape(&self, meter: &mut Meter) -> Result<Option<Vec<Vec<Letter>>>> {
        let Some((first, others)) = self.rule.atoms.split_first() else {
            return Ok((!self.is_caught(&[], meter)?).then(Vec::new));
        };
        let mut choices = Vec::new();
        for atom in others {
            let mut weakest = Vec::new();
            self.each_weak_word(&atom.words, meter, |kinds, word, _| {
                keep_minimal(&mut weakest, (kinds.clone(), word()), |one, other| is_below(&one.0, &other.0));
                Ok(None::<()>)
            })?;
            choices.push(weakest);
        }
        self.each_weak_word(&first.words, meter, |kinds, word, meter| {
            let rest = self.escape_beside(kinds, &choices, meter)?;
            Ok(rest.map(|rest| [vec![word()], rest].concat()))
        })
    }

    /// Words for the other atoms that escape beside one for the first.
    fn escape_beside(
        &self,
        first: &Kinds,
        choices: &[Vec<(Kinds, Vec<Letter>)>],
        meter: &mut Meter,
    ) -> Result<Option<Vec<Vec<Letter>>>> {
        let mut pending = vec![Vec::new()];
        while let Some(picks) = pending.pop() {
            let picked = || picks.iter().zip(choices).map(|(&pick, choices): (&usize, _)| &choices[pick]);
            // What is caught with some of its paths is caught with all.
            if self.is_caught(&[first].into_iter().chain(picked().map(|choice| &choice.0)).collect_vec(), meter)? {
                continue;
            }
            let Some(next) = choices.get(picks.len()) else {
                return Ok(Some(picked().map(|choice| choice.1.clone()).collect()));
            };
            pending.extend((0..next.len()).rev().map(|pick| [&picks[..], &[pick]].concat()));
        }
        Ok(None)
    }

    /// Whether a matcher answers on the graph in which the first atoms have words of these kinds.
    fn is_caught(&self, kinds: &[&Kinds], meter: &mut Meter) -> Result<bool> {
        for (index, matcher) in self.matchers.iter().enumerate() {
            let paths = self.rule.atoms.iter().zip(kinds).map(|(atom, kinds)| (atom.from, atom.to, &kinds[index]));
            if matcher.matches(self.nodes, &paths.collect_vec(), meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Visits, by length, the words that no shorter one does less than, until a visit gives a result.
    fn each_weak_word<T>(
        &self,
        words: &Nfa,
        meter: &mut Meter,
        visit: impl FnMut(&Kinds, &dyn Fn() -> Vec<Letter>, &mut Meter) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let cost = self.matchers.iter().map(|matcher| matcher.comparison_cost()).max().unwrap_or(0);
        let compared = Cell::new(0);
        let step = |kinds: &Kinds, letter, meter: &mut Meter| {
            meter.spend(compared.take() * cost)?;
            Ok(vec![self.after(kinds, letter, meter)?])
        };
        let weaker = |one: &Kinds, other: &Kinds| {
            compared.set(compared.get() + other.iter().map(Sort::len).sum::<usize>());
            is_below(one, other)
        };
        search_words(words, vec![self.kinds_of(&[], meter)?], step, weaker, visit, meter)
    }

    fn kinds_of(&self, word: &[Letter], meter: &mut Meter) -> Result<Kinds> {
        let empty = self.matchers.iter().map(|matcher| matcher.empty_word()).collect();
        word.iter().try_fold(empty, |kinds, &letter| self.after(&kinds, letter, meter))
    }

    fn after(&self, kinds: &Kinds, letter: Letter, meter: &mut Meter) -> Result<Kinds> {
        self.matchers.iter().zip(kinds).map(|(matcher, kind)| matcher.after(kind, letter, meter)).collect()
    }
}

fn is_below(one: &Kinds, other: &Kinds) -> bool {
    one.iter().zip(other).all(|(one, other)| one.is_below(other))
}
