//! Finds the fixed ends among the nodes.

use super::{Ends, Tuples};
use crate::base::text::{nearest, shown};
use crate::base::{Cause, Diagnostic};
use crate::data::nodes::Nodes;
use itertools::Itertools;
use std::borrow::Cow;

/// Among more nodes than this, looking for a similar name would hold up the answer.
const MOST_SEARCHED: usize = 100_000;

/// The nodes that answers are made of.
pub(crate) struct AnswerNodes<'a> {
    pub nodes: Cow<'a, Nodes>,
    /// One for each fixed end that is not in the data.
    pub warnings: Vec<Diagnostic>,
}

/// The tuples that can bear on the fixed ends, and the ends' numbers.
pub(crate) struct Located<'a> {
    nodes: usize,
    views: Cow<'a, [Vec<(u32, u32)>]>,
    pub ends: Ends,
}

impl Located<'_> {
    pub fn tuples(&self) -> Tuples<'_> {
        Tuples { nodes: self.nodes, views: &self.views }
    }
}

/// An end that is not in the data is a node with no tuples. No tuple can then matter, so the ends stand alone.
pub(crate) fn locate<'a, 'b>(
    nodes: &'a Nodes,
    views: &'b [Vec<(u32, u32)>],
    ends: [Option<&str>; 2],
) -> (AnswerNodes<'a>, Located<'b>) {
    let absent = ends.into_iter().flatten().dedup().filter(|name| nodes.find(name).is_none());
    let warnings = absent.map(|name| warning(name, nodes)).collect_vec();
    let (nodes, views) = if warnings.is_empty() {
        (Cow::Borrowed(nodes), Cow::Borrowed(views))
    } else {
        let mut alone = Nodes::default();
        ends.into_iter().flatten().for_each(|name| _ = alone.intern(name));
        (Cow::Owned(alone), Cow::Owned(vec![Vec::new(); views.len()]))
    };
    let place = Located { nodes: nodes.len(), views, ends: ends.map(|name| nodes.find(name?)) };
    (AnswerNodes { nodes, warnings }, place)
}

fn warning(name: &str, nodes: &Nodes) -> Diagnostic {
    let warning = Diagnostic::new(format!(
        "the node {} is not in the data, so it can match only itself, by the empty path",
        shown(name)
    ));
    let known = (0..nodes.len() as u32).filter(|_| nodes.len() <= MOST_SEARCHED).map(|node| nodes.name(node));
    let is_alike = |other: &&str| strsim::jaro_winkler(&name.to_lowercase(), &other.to_lowercase()) > 0.8;
    let nearest = nearest(name, known).filter(is_alike);
    let warning = warning.because(Cause::UnknownNode { name: name.to_owned(), nearest: nearest.map(String::from) });
    nearest
        .into_iter()
        .fold(warning, |warning, nearest| warning.help(format!("the nearest name is {}", shown(nearest))))
}
