//! The maximal regular rewriting: the words over the views, every expansion of which the query matches.

use crate::automata::walk::{Move, Walk};
use crate::automata::{Automata, Letter, Nfa, explore};
use crate::base::bits::keep_minimal;
use crate::base::{Bits, Limit, Limits, Relation, Result};
use crate::template::{Effect, Effects, Model, TemplateCache};

const WHAT: &str = "the automaton of the regular rewriting";

/// The minimal deterministic automaton of the rewriting, without a dead state. A letter's index is a view.
pub(crate) fn regular_automaton(automata: &Automata, cache: &TemplateCache, limits: &Limits) -> Result<Nfa> {
    let (effects, steps) = (cache.effects()?, automata.view_steps());
    // B has merged the many ways of turning back that the query cannot tell apart, but may itself be too large.
    let template = if effects.is_one_way() { None } else { cache.reduced().ok() };
    let automaton = match template {
        Some(template) => by_template(&template.model, &effects.nullable, &steps, limits)?,
        None => by_effects(effects, &steps, limits)?,
    };
    Ok(automaton.trimmed().merge_bisimilar())
}

/// A small walk with the answers of the rewriting.
pub(crate) fn regular_walk(automata: &Automata, cache: &TemplateCache) -> Result<Walk> {
    Ok(regular_automaton(automata, cache, automata.limits())?.smallest().relabelled(Move::along))
}

/// The subset construction on B: a word is in the rewriting if it leads from `start` to nothing in `goal`.
fn by_template(model: &Model, nullable: &Bits, steps: &[Letter], limits: &Limits) -> Result<Nfa> {
    let relations = model.walking_steps(nullable);
    let mut meter = limits.meter(Limit::Steps, WHAT);
    let step = |elements: &Bits, step: Letter| {
        meter.spend(40 + elements.len() * (2 + model.size / 64))?;
        Ok(Some(relations[step.code()].image(elements)))
    };
    let accepts = |elements: &Bits| !elements.intersects(model.goal());
    Ok(explore(model.start().clone(), steps, step, accepts, (limits, WHAT))?.0)
}

/// A state holds the weakest runs that the expansions of a word have. The word is in the rewriting if all accept.
fn by_effects(effects: &Effects, steps: &[Letter], limits: &Limits) -> Result<Nfa> {
    let mut meter = limits.meter(Limit::Steps, WHAT);
    let one_way = effects.is_one_way();
    let step = |weakest: &Vec<WordRuns>, step: Letter| {
        let mut next = if effects.nullable.contains(step.index()) { weakest.clone() } else { Vec::new() };
        for runs in weakest {
            for effect in effects.of(step.index()) {
                meter.spend(
                    20 + 2 * (runs.reached.len() + next.len()) + if one_way { 0 } else { 20 * effects.states },
                )?;
                let after = runs.after(effect, step);
                if after.reached.is_empty() {
                    return Ok(None);
                }
                keep_minimal(&mut next, after, WordRuns::is_subset);
            }
        }
        next.sort_unstable();
        Ok(Some(next))
    };
    let start =
        WordRuns { reached: effects.initial.clone(), returns: (!one_way).then(|| Relation::empty(effects.states)) };
    let accepts = |weakest: &Vec<WordRuns>| weakest.iter().all(|runs| runs.reached.intersects(&effects.accepting));
    Ok(explore(vec![start], steps, step, accepts, (limits, WHAT))?.0)
}

/// What the query's automaton can do on one expansion of the word read so far.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct WordRuns {
    /// The states in which it can arrive at the end.
    reached: Bits,
    /// The runs that step back from the end and return to it; `None` if no effect ever steps back.
    returns: Option<Relation>,
}

impl WordRuns {
    fn after(&self, effect: &Effect, step: Letter) -> Self {
        let Some(returns) = &self.returns else {
            return Self { reached: effect.across(step).image(&self.reached), returns: None };
        };
        let staying = returns.union(effect.turning(step));
        let cross = |states: &Bits| effect.across(step).image(&staying.reach(states));
        let back = effect.across(step.inverse());
        let returns = Relation::from_rows(back.size(), |state| cross(back.row(state)));
        let returns = returns.union(effect.turning(step.inverse())).transitive_closure();
        Self { reached: returns.reach(&cross(&self.reached)), returns: Some(returns) }
    }

    fn is_subset(&self, other: &Self) -> bool {
        self.reached.is_subset(&other.reached)
            && self.returns.iter().zip(&other.returns).all(|(own, other)| own.is_subset(other))
    }
}
