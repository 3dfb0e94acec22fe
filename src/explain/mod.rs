//! Why a pair is a certain answer, or a database in which it is no answer.

#[cfg(feature = "arrow")]
mod arrow;
mod cases;
mod countermodel;
mod derivations;
mod drawing;
mod emptiness;
mod forcing;
mod justifications;
mod prefixes;
mod prover;
mod report;
mod rotation;
mod rules;
mod search;
mod shortfall;
mod summary;

pub(crate) use emptiness::Fruitless;
pub use justifications::{Justification, Justifications, PlacedTuple};
pub(crate) use prover::Prover;

use crate::automata::Automata;
use crate::base::Diagnostic;
use crate::data::Extensions;
use crate::eval::ends::locate;
use crate::eval::{RelevantTuples, Tuple, Tuples};
use crate::rules::Implied;
use crate::template::Effects;
use cases::ProofCase;
use forcing::Finding;
use itertools::Itertools;
use prefixes::Prefixes;
use rustc_hash::FxHashMap;
use shortfall::Shortfall;

/// A source, a view or a label, and a target.
type NamedRow = [String; 3];

/// The reason why one pair is a certain answer or is none. It displays as text.
#[derive(Clone, Debug)]
pub struct Explanation {
    query: String,
    ends: [String; 2],
    reason: Reason,
    warnings: Vec<Diagnostic>,
    prefixes: Prefixes,
    is_brief: bool,
}

/// Where a tuple was read, as far as that is known.
#[derive(Clone, Debug, Default)]
struct Place {
    file: Option<String>,
    line: Option<usize>,
}

impl Place {
    fn of(extensions: &Extensions, view: usize, position: usize) -> Self {
        let (file, line) = extensions.places.of(view, position);
        Self { file: file.map(str::to_owned), line }
    }

    /// `file:line`.
    fn written(&self) -> Option<String> {
        Some(format!("{}{}", self.file.as_ref()?, self.line.map_or(String::new(), |line| format!(":{line}"))))
    }
}

#[derive(Clone, Debug)]
enum Reason {
    Forced {
        tuples: Vec<Forcing>,
        /// `None` if they are too many to list.
        cases: Option<Vec<ProofCase>>,
    },
    Missed {
        graph: Vec<NamedRow>,
        /// What the name of every invented node starts with, and no other.
        invented: String,
        shortfall: Box<Shortfall>,
    },
}

/// One of the tuples that force an answer.
#[derive(Clone, Debug)]
struct Forcing {
    row: NamedRow,
    place: Place,
    /// For each of its choices, a path that it may stand for.
    paths: Vec<String>,
    /// Whether its view matches other paths too. Each does as much for the query as one of `paths`.
    has_others: bool,
}

impl Explanation {
    /// Whether the pair is a certain answer.
    pub fn is_certain(&self) -> bool {
        matches!(self.reason, Reason::Forced { .. })
    }

    /// For a certain answer, tuples that force it, none of which can be left out: source, view and target. For any
    /// other pair, the edges of a graph that fits every tuple and in which the query misses the pair: source, label
    /// and target.
    pub fn rows(&self) -> Vec<[&str; 3]> {
        let rows = match &self.reason {
            Reason::Forced { tuples, .. } => tuples.iter().map(|tuple| &tuple.row).collect_vec(),
            Reason::Missed { graph, .. } => graph.iter().collect(),
        };
        rows.into_iter().map(|row| row.each_ref().map(String::as_str)).collect()
    }

    /// The same, cut to what a person needs first. It displays, and gives JSON, without the cases of a proof and without the
    /// graph that misses a pair.
    #[must_use]
    pub fn brief(self) -> Self {
        Self { is_brief: true, ..self }
    }

    /// What is allowed but probably not meant: an end that is not in the data.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Decides whether the pair is a certain answer, and says why.
pub(crate) fn explain(
    automata: &Automata,
    effects: &Effects,
    implied: Option<&Implied>,
    extensions: &Extensions,
    [source, target]: [&str; 2],
) -> Explanation {
    let (names, place) = locate(&extensions.nodes, &extensions.tuples, &[source, target].map(|name| Some(vec![name])));
    // If one end is not in the data, the other is not among the nodes either, and no tuple matters.
    let ends = place.ends().map(|end| end.and_then(<[u32]>::first).copied().unwrap_or(1));
    let nodes = place.tuples().nodes.max(2);
    let reason = match forcing::search(
        effects,
        nodes,
        RelevantTuples::new(effects, Tuples { nodes, ..place.tuples() }).of(ends),
        ends,
    ) {
        Finding::Forced(tuples) => {
            let mut cases = cases::all(effects, nodes, &tuples, ends);
            let places = places(extensions, &tuples);
            let forcing = |tuple: Tuple| {
                let ends = [tuple.tail, tuple.head].map(|node| names.nodes.name(node));
                Forcing { place: places[&tuple].clone(), ..forcing(automata, effects, tuple.view, ends) }
            };
            let named = tuples.iter().copied().map(forcing).collect_vec();
            if let Some(implied) = implied {
                let words = |tuple: &Tuple| effects.choices[tuple.view].iter().map(|choice| &choice.word[..]).collect();
                let rows = named.iter().zip(&tuples).map(|(named, tuple)| (&named.row, words(tuple))).collect_vec();
                for case in cases.iter_mut().flatten() {
                    let ends = ends.map(|node| names.nodes.name(node));
                    case.rules = rules::rules_used(automata, implied, &rows, case, ends)
                        .expect("the walk matches under the rules");
                }
            }
            Reason::Forced { tuples: named, cases }
        }
        Finding::Missed(choices) => {
            let (graph, invented) =
                countermodel::countermodel(automata, effects, extensions, &choices, [source, target]);
            // The runs from a source that is in the data are worth showing even if the target is not.
            let known = extensions.nodes.len() as u32;
            let absent = [known, known + u32::from(source != target)];
            let ends = [0, 1].map(|end| extensions.nodes.find([source, target][end]).unwrap_or(absent[end]));
            let name = |node: u32| {
                node.checked_sub(known)
                    .map_or_else(|| extensions.nodes.name(node), |end| [source, target][end as usize])
                    .to_owned()
            };
            let shortfall = Box::new(shortfall::shortfall((automata, effects), extensions, &choices, ends, name));
            Reason::Missed { graph, invented, shortfall }
        }
    };
    Explanation {
        query: automata.definition.name.clone(),
        ends: [source, target].map(str::to_owned),
        reason,
        warnings: names.warnings,
        prefixes: Prefixes::of(extensions),
        is_brief: false,
    }
}

/// Where each of these tuples was first read.
fn places(extensions: &Extensions, tuples: &[Tuple]) -> FxHashMap<Tuple, Place> {
    let mut positions: FxHashMap<_, _> = tuples.iter().map(|&tuple| (tuple, 0)).collect();
    for view in tuples.iter().map(|tuple| tuple.view).unique() {
        for (position, &(tail, head)) in extensions.tuples[view].iter().enumerate().rev() {
            positions.entry(Tuple { tail, head, view }).and_modify(|first| *first = position);
        }
    }
    positions.into_iter().map(|(tuple, position)| (tuple, Place::of(extensions, tuple.view, position))).collect()
}

fn forcing(automata: &Automata, effects: &Effects, view: usize, [tail, head]: [&str; 2]) -> Forcing {
    let paths = effects.choices[view].iter().map(|choice| automata.label_path(&choice.word)).collect_vec();
    let words = automata.views[view].first_words(paths.len() + 2, 10_000);
    let is_a_set =
        |class: usize| automata.alphabet.members(class).len() != 1 || automata.alphabet.unnamed == Some(class);
    let has_others = automata.views[view].letters().into_iter().any(|letter| is_a_set(letter.index()))
        || words.iter().filter(|word| !word.is_empty()).count() != paths.len();
    Forcing {
        row: [tail, automata.view_name(view), head].map(str::to_owned),
        place: Place::default(),
        paths,
        has_others,
    }
}
