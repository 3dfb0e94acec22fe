//! Whether a path over the views finds every certain answer.

use super::Witness;
use super::misses::search_for_miss;
use super::small_graph::{LabelledEdge, SmallGraph, edge, extensions_witness};
use crate::automata::folding::missed_word;
use crate::automata::walk::{Move, MoveKind, Walk};
use crate::automata::{Automata, Letter, Nfa};
use crate::base::{Bits, Limit, Limits, Meter, Result};
use crate::template::walks::horn_walk;
use crate::template::{Effects, Model, Template, TemplateCache};
use itertools::Itertools;

const WHAT: &str = "the search for a certain answer that the rewriting misses";

/// Extensions with a certain answer that `rewriting` does not find, or `None` if there are none.
pub(super) fn missed_certain_answer(
    automata: &Automata,
    cache: &TemplateCache,
    rewriting: &Nfa,
    limits: &Limits,
) -> Result<Option<Witness>> {
    let (effects, rewriting) = (cache.effects()?, rewriting.smallest());
    // What follows from the tuples whatever they stand for needs no template. In a Horn spec that is all.
    let missed = match missed_tree(automata, &horn_walk(effects), &rewriting, limits)? {
        None if !effects.is_horn() => missed_by_cases(automata, cache, &rewriting, limits).or_else(|undecided| {
            let finds = |extensions: &SmallGraph, meter: &mut Meter| {
                Ok(extensions.answers(&rewriting, automata.views.len(), meter)?.contains(&extensions.pair.into()))
            };
            search_for_miss(automata, cache, 2, finds).map(Some).map_err(|_| undecided)
        })?,
        missed => missed,
    };
    Ok(missed.map(|extensions| extensions_witness(automata, &extensions)))
}

/// The smallest extensions with an answer of `walk` that `rewriting` lacks, or `None` if there are none.
///
/// They are a path with a tuple hanging from it for each turn. A turn is read as a letter of its own, which the
/// rewriting can pass freely, or use to step aside and back.
pub(super) fn missed_tree(
    automata: &Automata,
    walk: &Walk,
    rewriting: &Nfa,
    limits: &Limits,
) -> Result<Option<SmallGraph>> {
    let views = automata.views.len();
    let turn = |step: Letter| Letter::forward(views + step.code());
    let letter = |taken: Move| if taken.kind == MoveKind::Cross { taken.step } else { turn(taken.step) };
    let words = walk.relabelled(letter).without_empty_word();
    // The empty path matches only nodes, and it takes a tuple to make one.
    let steps = Letter::all(views, true).collect_vec();
    let (end, first) = (words.states(), words.states() + 1);
    let alone = steps.iter().filter(|_| walk.accepts_empty_word()).map(|&step| (first, turn(step), end));
    let [initial, accepting] =
        [(&words.initial, first), (&words.accepting, end)].map(|(set, state)| set.union(&Bits::single(state)));
    let words = Nfa::new(first + 1, initial, accepting, words.edges().chain(alone));

    let mut edges = rewriting.edges().collect_vec();
    let mut meter = limits.meter(Limit::Steps, WHAT);
    for letter in words.letters().into_iter().filter(|letter| letter.index() >= views) {
        let step = steps[letter.index() - views];
        for state in 0..rewriting.states() {
            let back = rewriting.step(&rewriting.step(&Bits::single(state), step), step.inverse());
            meter.spend(40 * (2 + back.len()))?;
            edges.extend(back.iter().chain([state]).map(|to| (state, letter, to)));
            edges.push((state, letter.inverse(), state));
        }
    }
    let matcher = Nfa::new(rewriting.states(), rewriting.initial.clone(), rewriting.accepting.clone(), edges);
    let Some(word) = missed_word(&words, &matcher, limits)? else { return Ok(None) };
    let (mut edges, mut at) = (Vec::new(), 0);
    for (&letter, fresh) in word.iter().zip(1..) {
        match letter.index().checked_sub(views) {
            Some(code) => edges.push(edge(steps[code], at, fresh)),
            None => edges.push(edge(letter, std::mem::replace(&mut at, fresh), fresh)),
        }
    }
    Ok(Some(SmallGraph { nodes: word.len() + 1, edges, pair: [0, at] }))
}

/// The rewriting misses a pair exactly where the extensions map to its own template. So it is perfect if that
/// template, with any one source and target, maps to B; and if not, a part of it is the witness.
fn missed_by_cases(
    automata: &Automata,
    cache: &TemplateCache,
    rewriting: &Nfa,
    limits: &Limits,
) -> Result<Option<SmallGraph>> {
    let (template, nullable) = (&cache.reduced()?.model, &cache.effects()?.nullable);
    let atomic = |view| Nfa::new(2, Bits::single(0), Bits::single(1), [(0, Letter::forward(view), 1)]);
    let views = (0..automata.views.len()).map(atomic).collect_vec();
    let own = Template::reduced(&Effects::minimal(rewriting, &views, limits)?, limits)?.model;
    let question = own.question_outside(template, nullable, &mut automata.limits().budget(WHAT))?;
    let witness = |question| realised(&question, template, nullable, &mut automata.limits().budget(WHAT));
    question.map(witness).transpose()
}

/// Small extensions that map to `question` and not to `template`, given that the question itself does not.
fn realised(question: &Model, template: &Model, nullable: &Bits, meter: &mut Meter) -> Result<SmallGraph> {
    let mut small = SmallGraph::of_pointed(question);
    let is_idle = |&(tail, view, head): &LabelledEdge| tail == head && nullable.contains(view);
    // Running out of budget only leaves the witness larger.
    let _ = small.shrink(|part| Ok(part.countermodel(template, &Bits::new(), meter)?.is_none()));
    if !small.edges.iter().any(is_idle) {
        return Ok(small);
    }
    // A nullable view's loop says nothing, but a clique of copies does: with enough of them, two map to one element.
    let looping: Bits = small.edges.iter().filter(|edge| is_idle(edge)).map(|edge| edge.0 as usize).collect();
    for count in 2.. {
        let mut blown_up = small.with_copies(|node| if looping.contains(node as usize) { count } else { 1 });
        blown_up.edges.retain(|edge| !is_idle(edge));
        let mut certain = |part: &SmallGraph| Ok(part.countermodel(template, nullable, meter)?.is_none());
        if certain(&blown_up)? {
            let _ = blown_up.shrink(certain);
            return Ok(blown_up);
        }
    }
    unreachable!("the meter ends the loop")
}
