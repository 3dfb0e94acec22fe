//! The likeliest reason why a query has no answer at all, among those that one search can find.

use super::search::{Hops, Route, Trail};
use crate::automata::Letter;
use crate::automata::walk::Walk;
use crate::base::text::shown;
use crate::base::{Diagnostic, Phrase};
use crate::data::nodes::Nodes;
use crate::eval::Tuples;
use crate::eval::ends::locate;
use crate::plan::EndNames;
use itertools::Itertools;

/// A query's walk over some relations, which has all its answers and perhaps more.
pub(crate) struct Fruitless<'a> {
    pub walk: &'a Walk,
    pub nodes: &'a Nodes,
    pub relations: &'a [Vec<(u32, u32)>],
    pub names: Vec<&'a str>,
    /// What a relation is, and what its pairs are.
    pub nouns: [&'static str; 2],
}

impl Fruitless<'_> {
    pub fn note(&self, ends: &EndNames) -> Diagnostic {
        Diagnostic::new(format!("there is no answer: {}", self.cause(ends)))
    }

    fn cause(&self, ends: &EndNames) -> String {
        let ([relation, pairs], walk) = (self.nouns, self.walk.trimmed());
        let has_pairs = |step: Letter| !self.relations[step.index()].is_empty();
        let fed = Walk::new(
            walk.states(),
            walk.initial.clone(),
            walk.accepting.clone(),
            walk.edges().filter(|edge| has_pairs(edge.1.step)),
        );
        let fed = fed.trimmed();
        if self.relations.iter().all(Vec::is_empty) {
            return format!("there are no {pairs}");
        } else if walk.accepting.is_empty() {
            return format!("no path over the {relation}s can match the query");
        } else if fed.accepting.is_empty() {
            let empty = walk
                .letters()
                .into_iter()
                .filter(|taken| !has_pairs(taken.step))
                .map(|taken| self.names[taken.step.index()]);
            return format!(
                "the query needs the {relation} {}, which has no {pairs}",
                empty.unique().take(3).map(shown).join(" or ")
            );
        }
        let (names, located) = locate(self.nodes, self.relations, ends);
        let is_there = |nodes: &Vec<&str>| nodes.iter().any(|name| self.nodes.find(name).is_some());
        if let Some(end) = ends.iter().position(|nodes| nodes.as_ref().is_some_and(|nodes| !is_there(nodes))) {
            return format!("no {} that is asked for is in the data", ["source", "target"][end]);
        }
        let (hops, name) = (Hops::new(located.tuples()), |node| shown(names.nodes.name(node)));
        let ([sources, targets], route, Tuples { nodes, .. }) = (located.ends(), Route::new(fed), located.tuples());
        let trail =
            Trail::of(&route, &hops, sources.map_or_else(|| (0..nodes as u32).collect(), <[u32]>::to_vec).into_iter());
        let mut matches =
            trail.arrivals.iter().filter(|arrival| route.walk.accepting.contains(arrival.state)).peekable();
        let has_match = matches.peek().is_some();
        if let Some(end) =
            matches.find(|arrival| targets.is_none_or(|targets| targets.binary_search(&arrival.node).is_ok()))
        {
            let source = trail.way_back(end).last().map_or(end.node, |first| first.0);
            return format!(
                "pairs such as ({}, {}) are possible, but the tuples may stand for paths that do not match; {} shows which",
                name(source),
                name(end.node),
                Phrase::Explain
            );
        } else if has_match {
            let from = if sources.is_some() { " from there" } else { "" };
            return format!("the query matches some paths{from}, but none ends in a target that is asked for");
        }
        // No walk gets to the end, so some move leads from a state that walks are in to one that none is in.
        let entered = trail
            .arrivals
            .iter()
            .map(|arrival| (arrival.state, arrival))
            .rev()
            .collect::<rustc_hash::FxHashMap<_, _>>();
        let stuck = route
            .walk
            .edges()
            .filter(|edge| !entered.contains_key(&edge.2))
            .filter_map(|edge| Some((entered.get(&edge.0)?, edge.1.step)));
        let (arrival, step) = stuck.max_by_key(|stuck| stuck.0.depth).expect("the walk is trimmed");
        let (next, (tail, head)) = (shown(self.names[step.index()]), self.relations[step.index()][0]);
        let (entering, leaving) = step.orient("source", "target");
        match arrival.by {
            None if hops.of(arrival.node).iter().any(|hop| hop.step() == step.inverse()) && sources.is_some() => {
                format!(
                    "{} is a {leaving} of the {relation} {next}, but no {entering} of it; is the direction right?",
                    name(arrival.node)
                )
            }
            None => format!(
                "no source that is asked for has {pairs} that a match could begin with, such as those of {next}"
            ),
            Some((_, hop)) => format!(
                "{} and {next} share no node where a match needs one; the first leads to nodes like {}, and the second goes on from nodes like {}",
                shown(self.names[hop.step().index()]),
                name(arrival.node),
                name(step.orient(tail, head).0)
            ),
        }
    }
}
