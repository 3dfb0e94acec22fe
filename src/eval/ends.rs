//! Finds the fixed ends among the nodes.

use super::{Ends, Tuples};
use crate::base::text::{nearest, shown};
use crate::base::{Cause, Diagnostic};
use crate::data::nodes::Nodes;
use crate::plan::EndNames;
use itertools::Itertools;
use std::borrow::Cow;

/// Among more nodes than this, looking for a similar name would hold up the answer.
const MOST_SEARCHED: usize = 100_000;

/// So many absent ends get a warning each.
const MOST_WARNINGS: usize = 3;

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
    ends: [Option<Vec<u32>>; 2],
}

impl Located<'_> {
    pub fn tuples(&self) -> Tuples<'_> {
        Tuples { nodes: self.nodes, views: &self.views }
    }

    pub fn ends(&self) -> Ends<'_> {
        self.ends.each_ref().map(Option::as_deref)
    }
}

/// An end that is not in the data is a node with no tuples. If all the sources or all the targets are such, no tuple can
/// matter, so they stand alone.
pub(crate) fn locate<'a, 'b>(
    nodes: &'a Nodes,
    views: &'b [Vec<(u32, u32)>],
    ends: &EndNames,
) -> (AnswerNodes<'a>, Located<'b>) {
    let is_absent = |name: &&str| nodes.find(name).is_none();
    let absent = ends.iter().flatten().flatten().copied().filter(is_absent).unique().collect_vec();
    let mut warnings = absent.iter().take(MOST_WARNINGS).map(|name| warning(name, nodes)).collect_vec();
    let rest = absent.len() - warnings.len();
    warnings.extend((rest > 0).then(|| Diagnostic::new(format!("{rest} more of the fixed ends are not in the data"))));
    let (were_integers, stands_alone) =
        (nodes.are_integers(), ends.iter().flatten().any(|names| names.iter().all(is_absent)));
    let (mut nodes, mut views) = (Cow::Borrowed(nodes), Cow::Borrowed(views));
    if !absent.is_empty() {
        if stands_alone {
            (nodes, views) = (Cow::Owned(Nodes::default()), Cow::Owned(vec![Vec::new(); views.len()]));
        }
        let nodes = nodes.to_mut();
        absent.iter().for_each(|name| _ = nodes.intern(name));
        nodes.integers = were_integers.then_some(nodes.len());
    }
    let numbers =
        |names: &Vec<&str>| names.iter().filter_map(|name| nodes.find(name)).sorted_unstable().dedup().collect();
    let place = Located { nodes: nodes.len(), views, ends: ends.each_ref().map(|names| names.as_ref().map(numbers)) };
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
