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
use itertools::Itertools;

/// The program tries this many of each view's choices.
const MOST_CHOICES: usize = 3;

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
    /// Binary predicates, each with the query's answers on one database that fits the tuples, and so with every
    /// certain answer. They are computed from `near`. If not `varied`, there is only one.
    pub(super) fn upper_bounds(&mut self, effects: &Effects, near: End, varied: bool) -> Result<Vec<Pred>> {
        let views = self.relations.clone();
        self.section("The tuples that hide a choice, less those that another tuple between the same nodes settles.");
        for view in 0..effects.views() {
            let covering = covering_views(effects, view);
            if !covering.is_empty() {
                let [tuple, unsettled] = [
                    views[view],
                    self.derived(format!("only_{}", self.step_name(Letter::forward(view))), [Var::X, Var::Y]),
                ];
                let others = covering.into_iter().map(|other| Literal::Not(views[other].of([Var::X, Var::Y])));
                self.rule(
                    unsettled.of([Var::X, Var::Y]),
                    [tuple.of([Var::X, Var::Y]).into()].into_iter().chain(others),
                )?;
                self.relations[view] = unsettled;
            }
        }
        let choices =
            if varied { effects.choices.iter().map(Vec::len).max().unwrap_or(1).min(MOST_CHOICES) } else { 1 };
        // A tuple that is crossed both ways would have two origins, and so two choices.
        let shifts = if varied && effects.is_one_way() { 0..2 } else { 0..1 };
        let (mut bounds, mut walks) = (Vec::new(), Vec::new());
        for (shift, usual) in shifts.cartesian_product(0..choices) {
            let name = format!("upper{}", bounds.len() + 1);
            let first = (usual + shift) % choices;
            let walk = database(effects, near, first, usual).reduced();
            if walks.contains(&walk) {
                continue;
            }
            walks.push(walk.clone());
            let exception = if first == usual {
                String::new()
            } else {
                format!(", but those at {} take choice {}", near.var(), first + 1)
            };
            self.section(format!(
                "Upper bound {name}: the query's answers if all tuples take choice {}{exception}.",
                usual + 1
            ));
            bounds.push(self.walk_from(&name, walk, Origin::Kept(near))?);
        }
        self.relations = views;
        Ok(bounds)
    }

    /// The nodes that can be the far end of an answer.
    pub(super) fn candidates(&mut self, effects: &Effects, near: End) -> Result<Pred> {
        let bound = self.upper_bounds(effects, near, false)?[0];
        let candidate = self.derived("candidate", [Var::X]);
        self.rule(candidate.of([Var::X]), [bound.of(<[Var; 2]>::from(near.orient(near.var(), Var::X))).into()])?;
        Ok(candidate)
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
            self.rule(reach.of([end.var(); 2]), [open.of([s, t]).into()])?;
            if !links.is_empty() {
                let (tail, head) = end.orient(x, y);
                let step = self.link(&links, tail, head)?;
                self.rule(reach.of([y, end.var()]), [reach.of([x, end.var()]).into()].into_iter().chain(step))?;
            }
            body.push(reach.of([x, end.var()]).into());
        }
        let between = self.derived("between", [x, s, t]);
        self.rule(between.of([x, s, t]), body)?;
        Ok(between)
    }
}

/// The walk from `near` on the database in which tuples at the origin take choice `first`, and all others `usual`.
fn database(effects: &Effects, near: End, first: usize, usual: usize) -> Nfa<(Position, Move)> {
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
    if near == End::Source { walk } else { walk.reversed(|(place, taken)| (place, taken.back())) }
}
