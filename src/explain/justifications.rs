//! Every answer with the tuples that make it one.

use super::prover::{Premises, Prover};
use super::search::Hops;
use crate::base::text::shown;
use crate::base::{Error, Result};
use crate::data::{Extensions, Written};
use crate::eval::{Answers, Tuples};
use itertools::Itertools;
use rayon::prelude::*;
use std::io::Write;

/// The answers that are proved together, and whose proofs are in memory at once.
const WINDOW: usize = 1 << 14;
/// Those that one thread writes out at a time.
const PIECE: usize = 1 << 9;

/// The proofs of some answers, from [`Problem::why`](crate::Problem::why). They are worked out as they are read.
pub struct Justifications<'a> {
    extensions: &'a Extensions,
    answers: &'a Answers<'a>,
    /// Sorted by the query's name.
    provers: Vec<(&'a str, Prover<'a>)>,
    hops: Hops,
}

/// An answer, and tuples that alone make it one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Justification<'a> {
    /// The answer's source.
    pub source: &'a str,
    /// Its query, if there are several.
    pub query: Option<&'a str>,
    /// Its target.
    pub target: &'a str,
    /// Where one walk is enough, the tuples of a shortest one, in order. The empty path has none.
    pub because: Vec<PlacedTuple<'a>>,
}

/// A tuple, and where it was read if [`ReadOptions::keep_places`](crate::ReadOptions::keep_places) was set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlacedTuple<'a> {
    /// Its source.
    pub source: &'a str,
    /// Its view.
    pub view: &'a str,
    /// Its target.
    pub target: &'a str,
    /// Its file.
    pub file: Option<&'a str>,
    /// Its line, or its row in Parquet or a data frame, counted from 1.
    pub line: Option<usize>,
}

impl<'a> Justifications<'a> {
    pub(crate) fn new(
        extensions: &'a Extensions,
        answers: &'a Answers<'a>,
        provers: Vec<(&'a str, Prover<'a>)>,
    ) -> Self {
        let hops = Hops::new(Tuples { nodes: extensions.nodes.len(), views: &extensions.tuples });
        Self { extensions, answers, provers, hops }
    }

    /// One for each answer, in their order. It is an error if one is no certain answer.
    pub fn iter(&self) -> impl Iterator<Item = Result<Justification<'a>>> {
        self.windows().flatten_ok()
    }

    /// Writes a line of JSON for each answer, with the keys `source`, `target`, `query` if there are several, and `because`.
    ///
    /// # Errors
    /// If `out` fails, or if a pair is no certain answer.
    pub fn write(&self, out: &mut (dyn Write + Send)) -> Result<Written> {
        let mut written = Written::default();
        for window in self.windows() {
            let window = window?;
            let lines = |piece: &[Justification]| piece.iter().fold(Vec::new(), |lines, own| own.as_json(lines));
            let pieces: Vec<_> = window.par_chunks(PIECE).map(lines).collect();
            pieces
                .iter()
                .try_for_each(|piece| out.write_all(piece))
                .map_err(|cause| Error::io("writing the proofs", cause))?;
            written.rows += window.len() as u64;
        }
        Ok(written)
    }

    pub(super) fn windows(&self) -> impl Iterator<Item = Result<Vec<Justification<'a>>>> {
        let mut rows = self.answers.rows();
        std::iter::from_fn(move || Some(rows.by_ref().take(WINDOW).collect_vec()).filter(|rows| !rows.is_empty()))
            .map(|rows| self.proved(&rows))
    }

    #[cfg(feature = "arrow")]
    pub(super) fn answers(&self) -> (&Answers<'a>, &Extensions) {
        (self.answers, self.extensions)
    }

    fn proved(&self, rows: &[(&'a str, Option<&'a str>, &'a str)]) -> Result<Vec<Justification<'a>>> {
        let Extensions { nodes, tuples: views, .. } = self.extensions;
        let mut proofs: Vec<Option<Premises>> = vec![None; rows.len()];
        let mut asked = vec![(Vec::new(), Vec::new()); self.provers.len()];
        for (at, &(source, query, target)) in rows.iter().enumerate() {
            let prover = query.map_or(Ok(0), |query| self.provers.binary_search_by_key(&query, |own| own.0));
            match (prover, nodes.find(source), nodes.find(target)) {
                (Ok(prover), Some(source), Some(target)) => asked[prover].extend([(at, [source, target])]),
                // A fixed end that is not in the data matches only by the empty path.
                (Ok(_), None, None) if source == target => proofs[at] = Some(Vec::new()),
                _ => {}
            }
        }
        for ((_, prover), (places, pairs)) in self.provers.iter().zip(asked).filter(|own| !own.1.0.is_empty()) {
            let found = prover.prove(Tuples { nodes: nodes.len(), views }, &self.hops, &pairs);
            places.into_iter().zip(found).for_each(|(at, proof)| proofs[at] = proof);
        }
        let named = |(&(source, query, target), proof): (&(&'a str, Option<&'a str>, &'a str), Option<Premises>)| {
            let refusal = || {
                Error::invalid(format!(
                    "({}, {}) is no certain answer, so it has no proof",
                    shown(source),
                    shown(target)
                ))
            };
            let because =
                proof.ok_or_else(refusal)?.into_iter().map(|(view, position)| self.placed(view, position)).collect();
            Ok(Justification { source, query, target, because })
        };
        rows.par_iter().zip(proofs).map(named).collect::<Vec<_>>().into_iter().collect()
    }

    fn placed(&self, view: usize, position: usize) -> PlacedTuple<'a> {
        let Extensions { spec, nodes, tuples, places, .. } = self.extensions;
        let ((tail, head), (file, line)) = (tuples[view][position], places.of(view, position));
        PlacedTuple { source: nodes.name(tail), view: &spec.0.views[view].name, target: nodes.name(head), file, line }
    }
}

impl Justification<'_> {
    /// Appends a line. Building a value for each would take longer than finding the proofs.
    fn as_json(&self, mut out: Vec<u8>) -> Vec<u8> {
        fn put(out: &mut Vec<u8>, lead: &str, text: Option<&str>) {
            out.extend_from_slice(lead.as_bytes());
            serde_json::to_writer(out, &text).expect("a string can be written to memory");
        }
        put(&mut out, "{\"source\":", Some(self.source));
        self.query.iter().for_each(|&query| put(&mut out, ",\"query\":", Some(query)));
        put(&mut out, ",\"target\":", Some(self.target));
        out.extend_from_slice(b",\"because\":[");
        for (at, tuple) in self.because.iter().enumerate() {
            put(&mut out, if at == 0 { "{\"source\":" } else { ",{\"source\":" }, Some(tuple.source));
            put(&mut out, ",\"view\":", Some(tuple.view));
            put(&mut out, ",\"target\":", Some(tuple.target));
            put(&mut out, ",\"file\":", tuple.file);
            out.extend_from_slice(b",\"line\":");
            serde_json::to_writer(&mut out, &tuple.line).expect("a number can be written to memory");
            out.push(b'}');
        }
        out.extend_from_slice(b"]}\n");
        out
    }
}

impl std::fmt::Debug for Justifications<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Justifications").finish_non_exhaustive()
    }
}
