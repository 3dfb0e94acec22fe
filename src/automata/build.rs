//! Paths to small automata.

use super::{Alphabet, Letter, Nfa};
use crate::base::{Bits, Limit, Limits, OrderedMap, OrderedSet, Result};
use crate::syntax::path::{LabelSet, Path, PathId, Paths};

/// What storing and sorting one edge counts for, in steps.
const STEPS_PER_EDGE: usize = 40;

/// An automaton for each root, over the coarsest alphabet that serves them all.
pub(crate) fn from_paths(
    paths: &Paths,
    labels: usize,
    roots: &[PathId],
    limits: &Limits,
) -> Result<(Alphabet, Vec<Nfa>)> {
    let wirings = roots.iter().map(|&root| Wiring::new(paths, root, limits)).collect::<Result<Vec<_>>>()?;
    let alphabet = Alphabet::open(labels, wirings.iter().flat_map(|wiring| wiring.steps.values()));
    let automata = wirings.iter().map(|wiring| wiring.automaton(&alphabet, limits)).collect::<Result<_>>()?;
    Ok((alphabet, automata))
}

/// The automaton of a path whose labels are the numbers of the views.
pub(crate) fn over_views(paths: &Paths, root: PathId, views: usize, limits: &Limits) -> Result<Nfa> {
    Wiring::new(paths, root, limits)?.automaton(&Alphabet::closed(views), limits)
}

/// The automaton of a path over the numbers of the labels, whose alphabet has one more for all the unnamed ones.
/// It is trimmed, but not reduced.
pub(crate) fn over_labels(paths: &Paths, root: PathId, labels: &Alphabet, limits: &Limits) -> Result<Nfa> {
    Ok(Wiring::new(paths, root, limits)?.glushkov(labels, limits)?.trimmed())
}

/// An automaton with empty moves, from state 0 to state 1. Parallel steps share an edge, so a union of thousands of
/// labels is one set.
struct Wiring {
    empty_moves: Vec<Vec<usize>>,
    /// By the two states and whether the step is backwards.
    steps: OrderedMap<(usize, usize, bool), LabelSet>,
}

impl Wiring {
    /// Wires each part between two states. No part adds a way into its first state or out of its last, except in a
    /// loop of its own, so parts can share them.
    fn new(paths: &Paths, root: PathId, limits: &Limits) -> Result<Self> {
        let mut wiring = Self { empty_moves: vec![Vec::new(); 2], steps: OrderedMap::default() };
        let mut pending = vec![(root, 0, 1, false)];
        while let Some((id, from, to, backward)) = pending.pop() {
            match *paths.get(id) {
                Path::Step(ref labels, _) => wiring.steps.entry((from, to, backward)).or_default().add(labels),
                Path::Inverse(path) => pending.push((path, from, to, !backward)),
                Path::Alternatives(ref parts) => {
                    pending.extend(parts.iter().rev().map(|&part| (part, from, to, backward)))
                }
                Path::Sequence(ref parts) if parts.is_empty() => wiring.empty_moves[from].push(to),
                Path::Sequence(ref parts) => {
                    let mut at = from;
                    for index in 0..parts.len() {
                        let next = if index + 1 == parts.len() { to } else { wiring.state() };
                        pending.push((
                            parts[if backward { parts.len() - 1 - index } else { index }],
                            at,
                            next,
                            backward,
                        ));
                        at = next;
                    }
                }
                Path::Repeat { path, least, most } => {
                    let mut at = from;
                    for done in 0..most.unwrap_or(least.saturating_sub(1)) {
                        if done >= least {
                            wiring.empty_moves[at].push(to);
                        }
                        let next = wiring.state();
                        pending.push((path, at, next, backward));
                        at = next;
                    }
                    if most.is_none() {
                        let (enter, leave) = (wiring.state(), wiring.state());
                        wiring.empty_moves[at].push(enter);
                        wiring.empty_moves[leave].push(enter);
                        pending.push((path, enter, leave, backward));
                        at = if least == 0 { enter } else { leave };
                    }
                    wiring.empty_moves[at].push(to);
                }
            }
        }
        let entered: Bits = wiring.steps.keys().map(|step| step.1).collect();
        limits.check(Limit::States, entered.len() + 1, "the automaton of a path").map(|()| wiring)
    }

    fn state(&mut self) -> usize {
        self.empty_moves.push(Vec::new());
        self.empty_moves.len() - 1
    }

    fn automaton(&self, alphabet: &Alphabet, limits: &Limits) -> Result<Nfa> {
        Ok(self.glushkov(alphabet, limits)?.reduced())
    }

    /// Keeps the first state and those that a step enters, as Glushkov's construction does.
    fn glushkov(&self, alphabet: &Alphabet, limits: &Limits) -> Result<Nfa> {
        let mut meter = limits.meter(Limit::Steps, "building the automaton of a path");
        let mut leaving = vec![Vec::new(); self.empty_moves.len()];
        for (&(from, to, backward), labels) in &self.steps {
            let classes = alphabet.classes_in(labels, &mut meter)?;
            meter.spend(classes.len() * STEPS_PER_EDGE)?;
            leaving[from].extend(classes.into_iter().map(|class| (Letter::new(class, backward), to)));
        }
        let mut states = OrderedSet::from_iter([0]);
        let (mut edges, mut accepting, mut from) = (Vec::new(), Bits::new(), 0);
        let mut last_seen_from = vec![usize::MAX; self.empty_moves.len()];
        while let Some(&state) = states.get_index(from) {
            let mut pending = vec![state];
            while let Some(at) = pending.pop() {
                if std::mem::replace(&mut last_seen_from[at], from) == from {
                    continue;
                }
                if at == 1 {
                    accepting.insert(from);
                }
                meter.spend(1 + leaving[at].len() * STEPS_PER_EDGE)?;
                edges.extend(leaving[at].iter().map(|&(letter, to)| (from, letter, states.insert_full(to).0)));
                pending.extend(&self.empty_moves[at]);
            }
            from += 1;
        }
        Ok(Nfa::new(states.len(), Bits::single(0), accepting, edges))
    }
}
