//! Rules that keep the costly layers away from most pairs and most nodes.

use super::draft::Draft;
use super::linear::{Origin, Position};
use crate::automata::walk::Move;
use crate::automata::{Letter, Nfa};
use crate::base::{End, Result};
use crate::datalog::{Literal, Pred, Var};
use crate::plan::link::Link;
use crate::template::Effects;
use crate::template::walks::moves_of;
use itertools::{Itertools, iproduct};

/// The program tries this many of each view's choices.
const MOST_CHOICES: usize = 8;
/// With up to this many, the tuples at an end try each choice against each other. With more, only against the next.
const FEW_CHOICES: usize = 4;

/// A database that fits the tuples: those at one end of the pair take the choice `first`, and all others `usual`.
#[derive(Clone, Copy)]
struct Choices {
    origin: End,
    first: usize,
    usual: usize,
}

/// The views with no choice whose tuple, between the same nodes, already does all that one choice of `view` does.
/// A database can give such a tuple of `view` that choice for free.
fn covering_views(effects: &Effects, view: usize) -> Vec<usize> {
    let covers = |other: usize| match &effects.choices[other][..] {
        [only] => !effects.nullable.contains(other) && effects.of(view).any(|effect| effect.is_subset(&only.effect)),
        _ => false,
    };
    (0..effects.views()).filter(|&other| effects.choices[view].len() > 1 && covers(other)).collect()
}

impl Draft {
    /// The pairs that are not `proved`, and are answers on each of several databases that fit the tuples. Each of those
    /// upper bounds is computed only from the ends of the pairs that the ones before it have left.
    pub(super) fn open_pairs(&mut self, effects: &Effects, near: End, proved: Pred) -> Result<Pred> {
        let (mut open, mut walks, pair) = (None, Vec::new(), [Var::S, Var::T]);
        for choices in databases(effects, near) {
            let Choices { origin, first, usual } = choices;
            let walk = database(effects, choices).reduced();
            if walks.contains(&(origin, walk.clone())) {
                continue;
            }
            walks.push((origin, walk.clone()));
            let (number, at) = (walks.len(), origin.var());
            let exception =
                if first == usual { String::new() } else { format!(", but those at {at} take choice {}", first + 1) };
            let comment = format!(
                "Upper bound {number}: the query's answers if all tuples take choice {}{exception}.",
                usual + 1
            );
            let bound = self.upper_bound(effects, &format!("upper{number}"), comment, walk, |draft| {
                Ok(match open {
                    Some(open) => Origin::KeptAmong(origin, draft.ends_of(open, origin)?),
                    None => Origin::Kept(origin),
                })
            })?;
            let left = self.derived(format!("open{number}"), pair);
            self.describe(left, "The pairs that are not proved, and are within all the upper bounds so far.");
            let within = Literal::from(bound.of(pair));
            let body =
                open.map_or([within.clone(), Literal::Not(proved.of(pair))], |open| [open.of(pair).into(), within]);
            self.rule(left.of(pair), body)?;
            open = Some(left);
        }
        Ok(open.expect("there is always a database"))
    }

    /// The nodes that are this end of one of the pairs.
    pub(super) fn ends_of(&mut self, pairs: Pred, end: End) -> Result<Pred> {
        let (noun, name) = (end.orient("source", "target").0, self.name(pairs).to_owned());
        let ends = self.derived(format!("{name}_{noun}"), [Var::X]);
        self.describe(ends, format!("The {noun}s of the pairs in {name}."));
        self.rule(ends.of([end.var()]), [pairs.of([Var::S, Var::T]).into()])?;
        Ok(ends)
    }

    /// The nodes that can be the far end of an answer.
    pub(super) fn candidates(&mut self, effects: &Effects, near: End) -> Result<Pred> {
        let walk = database(effects, Choices { origin: near, first: 0, usual: 0 }).reduced();
        let comment = "The query's answers if all tuples take choice 1. No other pair can be certain.".to_owned();
        let bound = self.upper_bound(effects, "upper", comment, walk, |_| Ok(Origin::Kept(near)))?;
        self.ends_of(bound, near.other())
    }

    /// The answers of the walk on one database, in which a tuple that another settles adds nothing.
    fn upper_bound(
        &mut self,
        effects: &Effects,
        name: &str,
        comment: String,
        walk: Nfa<(Position, Move)>,
        origin: impl FnOnce(&mut Self) -> Result<Origin>,
    ) -> Result<Pred> {
        let views = self.relations.clone();
        let unsettled = (0..effects.views()).map(|view| self.unsettled_tuples(effects, view)).collect::<Result<_>>()?;
        self.relations = unsettled;
        self.section(comment);
        let bound = origin(self).and_then(|origin| self.plainly(|draft| draft.walk_from(name, walk, origin)));
        self.relations = views;
        bound
    }

    fn unsettled_tuples(&mut self, effects: &Effects, view: usize) -> Result<Pred> {
        let (key, ends) = ((view, covering_views(effects, view)), [Var::X, Var::Y]);
        if key.1.is_empty() {
            return Ok(self.relations[view]);
        }
        if !self.unsettled.contains_key(&key) {
            let name = self.step_name(Letter::forward(view));
            self.section(format!(
                "The tuples of {name}, less those whose choice another between the same nodes settles."
            ));
            let unsettled = self.derived(format!("only_{name}"), ends);
            let others = key.1.iter().map(|&other| Literal::Not(self.relations[other].of(ends)));
            self.rule(
                unsettled.of(ends),
                [self.relations[view].of(ends).into()].into_iter().chain(others).collect_vec(),
            )?;
            self.unsettled.insert(key.clone(), unsettled);
        }
        Ok(self.unsettled[&key])
    }

    /// `between(X, S, T)`: the nodes that can matter to an open pair.
    pub(super) fn between(&mut self, effects: &Effects, open: Pred) -> Result<Pred> {
        let (x, y, s, t) = (Var::X, Var::Y, Var::S, Var::T);
        let one_way = effects.is_one_way();
        let matters = |step: &Letter| effects.any(step.index()).parts().any(|part| !part.is_empty());
        let links = Letter::all(effects.views(), !one_way)
            .filter(matters)
            .map(|step| Link::from(Move::along(step)))
            .collect_vec();
        self.section(format!(
            "Only the nodes {} matter to an open pair.",
            if one_way { "on a walk from S to T" } else { "connected to S" }
        ));
        let mut body = vec![Literal::from(open.of([s, t]))];
        for end in End::BOTH.into_iter().take(if one_way { 2 } else { 1 }) {
            let reach = self.derived(end.orient("from_source", "to_target").0, [x, end.var()]);
            let meaning = end.orient("The nodes X that S leads to.", "The nodes X that lead to T.").0;
            self.describe(reach, meaning);
            self.rule(reach.of([end.var(); 2]), [open.of([s, t]).into()])?;
            if !links.is_empty() {
                let (tail, head) = end.orient(x, y);
                let step = self.plainly(|draft| draft.link(&links, tail, head))?;
                self.rule(reach.of([y, end.var()]), [reach.of([x, end.var()]).into()].into_iter().chain(step))?;
            }
            body.push(reach.of([x, end.var()]).into());
        }
        let between = self.derived("between", [x, s, t]);
        self.describe(between, "The nodes X that matter to the open pair (S, T).");
        self.rule(between.of([x, s, t]), body)?;
        Ok(between)
    }
}

/// The databases to try. A change of choice at an end rules out the most, and the two ends take turns.
fn databases(effects: &Effects, near: End) -> Vec<Choices> {
    let count = effects.choices.iter().map(Vec::len).max().unwrap_or(1).min(MOST_CHOICES);
    // A tuple that is crossed both ways would have two origins, and so two choices.
    let shifts = match effects.is_one_way() {
        true if count <= FEW_CHOICES => 1..count,
        one_way => 1..1 + usize::from(one_way),
    };
    let changing = iproduct!(shifts, 0..count, [near, near.other()]);
    let changing = changing.map(|(shift, usual, origin)| Choices { origin, first: (usual + shift) % count, usual });
    changing.chain((0..count).map(|usual| Choices { origin: near, first: usual, usual })).collect()
}

/// The walk from the origin on that database.
fn database(effects: &Effects, Choices { origin, first, usual }: Choices) -> Nfa<(Position, Move)> {
    let mut edges = Vec::new();
    for (view, choices) in effects.choices.iter().enumerate() {
        let [first, usual] =
            [first, usual].map(|choice| moves_of(&choices[choice % choices.len()].effect, view, &effects.nullable));
        for (own, other, place) in [(&first, &usual, Position::AtOrigin), (&usual, &first, Position::Elsewhere)] {
            edges.extend(
                own.iter().map(|edge| {
                    (edge.0, (if other.contains(edge) { Position::Anywhere } else { place }, edge.1), edge.2)
                }),
            );
        }
    }
    let walk = Nfa::new(effects.states, effects.initial.clone(), effects.accepting.clone(), edges);
    if origin == End::Source { walk } else { walk.reversed(|(place, taken)| (place, taken.back())) }
}
