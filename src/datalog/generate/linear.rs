//! Walks as linear rules: a predicate for each state, with as few of them as will do.

use super::draft::Draft;
use crate::automata::Nfa;
use crate::automata::walk::{Move, MoveKind, Walk};
use crate::base::{Bits, End, Result};
use crate::datalog::{Atom, Literal, Pred, Var};
use crate::plan::link::Link;
use itertools::Itertools;

/// Where a move may be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Position {
    Anywhere,
    AtOrigin,
    Elsewhere,
}

/// Where walks begin.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// At any node, which each predicate keeps as this end of the pair.
    Kept(End),
    /// The same, at the nodes of a unary relation.
    KeptAmong(End, Pred),
    /// At any node, which each predicate keeps on this side, but not as an end of the pair.
    Free(End),
    /// At the nodes of a unary relation, which are not kept.
    Among(Pred),
}

impl Origin {
    /// Predicates share a family only if they have the same columns.
    fn family(self) -> &'static str {
        match self {
            Self::Kept(end) | Self::KeptAmong(end, _) => end.orient("walk_from", "walk_to").0,
            Self::Free(end) => end.orient("path_from", "path_to").0,
            Self::Among(_) => "walk",
        }
    }

    fn var(self) -> Var {
        match self {
            Self::Kept(end) | Self::KeptAmong(end, _) => end.var(),
            Self::Free(_) => Var::Node(2),
            Self::Among(_) => Var::X,
        }
    }

    /// The arguments of a predicate that says that a walk is at `node`.
    pub fn with(self, node: Var) -> Vec<Var> {
        match self {
            Self::Kept(end) | Self::KeptAmong(end, _) | Self::Free(end) => {
                <[Var; 2]>::from(end.orient(self.var(), node)).into()
            }
            Self::Among(_) => vec![node],
        }
    }
}

type Placed = Nfa<(Position, Move)>;

impl Draft {
    /// Derives `answer`, working from the fixed end if there is one, and otherwise from the cheaper end.
    pub fn answer_by_walk(&mut self, walk: &Walk) -> Result<Pred> {
        let fixed = self.fixed();
        let ends = End::BOTH.into_iter().filter(|&end| fixed[end as usize] || !fixed[end.other() as usize]);
        let (end, nfa) = cheapest(ends.map(|end| (end, from_end(walk, end))));
        let (name, verb) = (
            if fixed == [true; 2] { "reached".to_owned() } else { self.answer_name.clone() },
            end.orient("on from its source S", "back from its target T").0,
        );
        self.section(format!("Each answer is a walk over the tuples, followed {verb}."));
        let reached = self.rules_of(&name, "", &nfa, Origin::Kept(end))?;
        if fixed != [true; 2] {
            return Ok(reached);
        }
        let answer = self.answer();
        self.describe(answer, "The pair is an answer if the walk has reached its target.");
        self.rule(answer.of([Var::S, Var::T]), [reached.of([Var::S, Var::T]).into()])?;
        Ok(answer)
    }

    /// Derives a binary predicate for the walk's answers, which keeps both its columns whichever ends are fixed.
    pub fn walk(&mut self, name: &str, walk: &Walk) -> Result<Pred> {
        let (end, nfa) = cheapest(End::BOTH.into_iter().map(|end| (end, from_end(walk, end))));
        self.rules_of(name, &format!("{name}_"), &nfa, Origin::Free(end))
    }

    /// Derives the predicate of the nodes at which a walk from `origin` can accept.
    pub(super) fn walk_from(&mut self, name: &str, nfa: Placed, origin: Origin) -> Result<Pred> {
        self.rules_of(name, &format!("{name}_"), &cheapest([((), nfa)].into_iter()).1, origin)
    }

    fn rules_of(&mut self, name: &str, prefix: &str, nfa: &Placed, origin: Origin) -> Result<Pred> {
        let shape = Storage::of(nfa);
        let result = self.derived(name, origin.with(Var::X));
        let first = origin.var();
        let seed = if let Origin::Among(nodes) | Origin::KeptAmong(_, nodes) = origin {
            vec![Literal::from(nodes.of([first]))]
        } else {
            Vec::new()
        };
        let backwards =
            matches!(origin, Origin::Kept(End::Target) | Origin::KeptAmong(End::Target, _) | Origin::Free(End::Target));
        let mut preds = vec![result; nfa.states()];
        for (state, entered_by) in nfa.search_tree().into_iter().filter(|&(state, _)| shape.stored.contains(state)) {
            let role = match entered_by {
                None => (if backwards { "near_target" } else { "near_source" }).to_owned(),
                Some((_, (_, taken))) if backwards => format!("before_{}", self.step_name(taken.back().step)),
                Some((_, (_, taken))) => format!("after_{}", self.step_name(taken.step)),
            };
            preds[state] = self.derived_in(origin.family(), format!("{prefix}{role}"), origin.with(Var::X));
            let way = if backwards { "back to" } else { "on to" };
            self.describe(preds[state], format!("A walk has come {way} X, and is in the state {role}."));
        }
        let at = |state: usize, node: Var| -> Atom { preds[state].of(origin.with(node)) };

        for state in
            nfa.initial.iter().filter(|&state| !shape.unentered.contains(state) || nfa.accepting.contains(state))
        {
            self.rule(at(state, first), seed.clone())?;
        }
        for (from, to, place, links) in groups(nfa) {
            let here = if shape.unentered.contains(from) || place == Position::AtOrigin { first } else { Var::X };
            let there = if links[0].kind == MoveKind::Cross { Var::Y } else { here };
            let mut body = if shape.unentered.contains(from) { seed.clone() } else { vec![at(from, here).into()] };
            match place {
                Position::Elsewhere if here == first => continue,
                Position::Elsewhere => body.push(Literal::Differ(here, first)),
                _ => {}
            }
            body.extend(self.link(&links, here, there)?);
            body.sort_by_key(|literal| literal.atom().is_none());
            self.rule(at(to, there), body)?;
        }
        if shape.stored.intersects(&nfa.accepting) {
            self.describe(result, "The walks that are in a state in which they may end.");
        }
        for state in shape.stored.intersection(&nfa.accepting).iter() {
            self.rule(result.of(origin.with(Var::X)), [at(state, Var::X).into()])?;
        }
        Ok(result)
    }
}

/// The walk as it is followed from one end.
pub(super) fn from_end(walk: &Walk, end: End) -> Placed {
    let placed = |walk: &Walk| walk.relabelled(|taken| (Position::Anywhere, taken));
    if end == End::Source { placed(walk) } else { placed(&walk.reversed(Move::back)) }
}

/// The edges, with those that one rule can take together.
fn groups(nfa: &Placed) -> Vec<(usize, usize, Position, Vec<Link>)> {
    let widest = |(from, (place, taken), to): (usize, (Position, Move), usize)| {
        let is_at = |place| nfa.successors(from, (place, taken)).contains(&to);
        let is_anywhere = is_at(Position::Anywhere) || is_at(Position::AtOrigin) && is_at(Position::Elsewhere);
        (
            (from, to, if is_anywhere { Position::Anywhere } else { place }, taken.kind != MoveKind::Cross),
            Link::from(taken),
        )
    };
    let grouped = nfa.edges().map(widest).unique().into_group_map();
    grouped.into_iter().sorted().map(|((from, to, place, _), links)| (from, to, place, links)).collect()
}

/// Of the automata and their equivalents, the one that stores least beside its answers.
fn cheapest<T: Copy>(candidates: impl Iterator<Item = (T, Placed)>) -> (T, Placed) {
    let variants = candidates.flat_map(|(tag, nfa)| nfa.variants().into_iter().map(move |nfa| (tag, nfa)));
    let cost = |nfa: &Placed| {
        let stored = Storage::of(nfa).stored;
        let recursive =
            stored.iter().filter(|&state| nfa.moves(state).iter().any(|&(_, to)| to <= state && stored.contains(to)));
        (recursive.count() + stored.len() / 4, stored.len(), groups(nfa).len())
    };
    variants.min_by_key(|(_, nfa)| cost(nfa)).expect("there is a candidate")
}

struct Storage {
    /// States that a walk is in only at its origin. They need no predicate.
    unentered: Bits,
    /// States with a predicate of their own. Any other that is entered shares the result's.
    stored: Bits,
}

impl Storage {
    fn of(nfa: &Placed) -> Self {
        let entered: Bits = nfa.edges().map(|edge| edge.2).collect();
        let is_result =
            |state: usize| nfa.accepting.contains(state) && (nfa.accepting.len() == 1 || nfa.moves(state).is_empty());
        Self {
            unentered: nfa.initial.difference(&entered),
            stored: entered.iter().filter(|&state| !is_result(state)).collect(),
        }
    }
}
