//! Digraph homomorphism as a question about certain answers.

use crate::base::{Error, Limit, Limits, Result};
use crate::data::Extensions;
use crate::plan::{Method, Options};
use crate::problem::Problem;
use crate::syntax::Spec;
use itertools::Itertools;

/// The reduction of Theorem 4.1 in Calvanese, De Giacomo, Lenzerini and Vardi, "View-based query processing and
/// constraint satisfaction": a digraph maps to a fixed one exactly when one pair is *not* a certain answer.
///
/// Each tuple hides a node or an arc of the fixed digraph, and the query matches wherever two of these disagree.
///
/// ```
/// let two_colours = rpqc::Reduction::new(2, &[(0, 1), (1, 0)])?;
/// assert!(two_colours.maps(4, &[(0, 1), (1, 2), (2, 3), (3, 0)])?);
/// assert!(!two_colours.maps(3, &[(0, 1), (1, 2), (2, 0)])?);
/// # Ok::<(), rpqc::Error>(())
/// ```
#[derive(Debug)]
pub struct Reduction {
    problem: Problem,
}

impl Reduction {
    /// The source of the pair that decides.
    pub const SOURCE: &str = "c";
    /// Its target.
    pub const TARGET: &str = "d";

    /// The reduction for homomorphisms to the digraph with these arcs on the nodes `0..nodes`.
    ///
    /// # Errors
    /// If there is no node, if an arc has an end that is no node, or if the spec is past a limit.
    pub fn new(nodes: usize, arcs: &[(usize, usize)]) -> Result<Self> {
        check_arcs(nodes, arcs)?;
        if nodes == 0 {
            return Err(Error::invalid("the digraph to map to needs a node"));
        }
        // The spec has at least a byte for each node and arc, once for each node. It is refused before it is written.
        Limits::default().check(
            Limit::SpecSize,
            nodes.saturating_mul(nodes.saturating_add(arcs.len())),
            "the reduction",
        )?;
        let others = |letter: char, but: Option<usize>| {
            any_of((0..nodes).filter(|&node| Some(node) != but).map(|node| format!("{letter}{node}")))
        };
        let arcs_where = |test: &dyn Fn(usize, usize) -> bool| {
            any_of(arcs.iter().filter(|arc| test(arc.0, arc.1)).map(|(tail, head)| format!("R{tail}_{head}")))
        };
        let (starts, finishes) = (others('S', None), others('F', None));
        let mut clashes = Vec::new();
        for node in 0..nodes {
            clashes.push(format!("S{node}/{}", others('F', Some(node))));
            // The paper ends this sum in the F of the arc's head alone, which lets two clashes hide each other.
            clashes.push(format!("S{node}/{}/{finishes}", arcs_where(&|tail, _| tail != node)));
            clashes.push(format!("{starts}/{}/{}", arcs_where(&|_, head| head == node), others('F', Some(node))));
        }
        // A view needs a word, so where there is no arc to choose, the one choice is a clash.
        let choices = if arcs.is_empty() { "none".to_owned() } else { arcs_where(&|_, _| true) };
        clashes.extend(arcs.is_empty().then(|| format!("{starts}/none/{finishes}")));
        let text = format!(
            "view start = {starts}\nview finish = {finishes}\nview arc = {choices}\nquery Q = {}\n",
            clashes.join("\n  | ")
        );
        Ok(Self { problem: Spec::parse("the reduction", &text)?.problem(None)? })
    }

    /// The query and the views `start`, `finish` and `arc`.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The extensions that stand for the digraph with these arcs on the nodes `0..nodes`. Node 7 is named `n7`.
    ///
    /// # Errors
    /// If an arc has an end that is no node.
    pub fn extensions(&self, nodes: usize, arcs: &[(usize, usize)]) -> Result<Extensions> {
        check_arcs(nodes, arcs)?;
        let (mut extensions, name) = (Extensions::new(self.problem.spec()), |node: usize| format!("n{node}"));
        for node in 0..nodes {
            extensions.insert(Self::SOURCE, "start", &name(node))?;
            extensions.insert(&name(node), "finish", Self::TARGET)?;
        }
        arcs.iter().try_for_each(|&(tail, head)| extensions.insert(&name(tail), "arc", &name(head)))?;
        Ok(extensions)
    }

    /// Whether the digraph with these arcs on the nodes `0..nodes` maps to the fixed one.
    ///
    /// # Errors
    /// If an arc has an end that is no node, or past a limit.
    pub fn maps(&self, nodes: usize, arcs: &[(usize, usize)]) -> Result<bool> {
        let options =
            Options { from: Some(Self::SOURCE.into()), to: Some(Self::TARGET.into()), ..Method::Certain.into() };
        Ok(self.problem.run(&self.extensions(nodes, arcs)?, &options)?.count() == 0)
    }
}

fn any_of(labels: impl Iterator<Item = String>) -> String {
    let labels = labels.collect_vec();
    if labels.is_empty() { "!_".to_owned() } else { format!("({})", labels.join("|")) }
}

fn check_arcs(nodes: usize, arcs: &[(usize, usize)]) -> Result<()> {
    match arcs.iter().find(|arc| arc.0.max(arc.1) >= nodes) {
        Some(arc) => Err(Error::invalid(format!("the arc {arc:?} leaves the nodes 0..{nodes}"))),
        None => Ok(()),
    }
}
