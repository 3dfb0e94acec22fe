//! Why a pair is a certain answer, or a database in which it is no answer.

mod cases;
mod countermodel;
mod drawing;
mod forcing;
mod report;
mod rotation;
mod rules;

use crate::automata::Automata;
use crate::base::Diagnostic;
use crate::data::Extensions;
use crate::eval::ends::locate;
use crate::eval::{Tuple, relevant_tuples};
use crate::rules::Implied;
use crate::template::Effects;
use cases::ProofCase;
use forcing::Finding;
use itertools::Itertools;

/// A source, a view or a label, and a target.
type NamedRow = [String; 3];

/// The reason why one pair is a certain answer or is none. It displays as text.
#[derive(Clone, Debug)]
pub struct Explanation {
    query: String,
    ends: [String; 2],
    reason: Reason,
    warnings: Vec<Diagnostic>,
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
    },
}

/// One of the tuples that force an answer.
#[derive(Clone, Debug)]
struct Forcing {
    row: NamedRow,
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
    let (names, place) = locate(&extensions.nodes, &extensions.tuples, [Some(source), Some(target)]);
    let ends = place.ends.map(|end| end.expect("both ends are given"));
    let nodes = place.tuples().nodes;
    let reason = match forcing::search(effects, nodes, relevant_tuples(effects, place.tuples(), ends), ends) {
        Finding::Forced(tuples) => {
            let mut cases = cases::all(effects, nodes, &tuples, ends);
            let forcing = |tuple: Tuple| {
                forcing(automata, effects, tuple.view, [tuple.tail, tuple.head].map(|node| names.nodes.name(node)))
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
            countermodel::countermodel(automata, effects, extensions, &choices, [source, target])
        }
    };
    Explanation {
        query: automata.definition.name.clone(),
        ends: [source, target].map(str::to_owned),
        reason,
        warnings: names.warnings,
    }
}

fn forcing(automata: &Automata, effects: &Effects, view: usize, [tail, head]: [&str; 2]) -> Forcing {
    let paths = effects.choices[view].iter().map(|choice| automata.label_path(&choice.word)).collect_vec();
    let words = automata.views[view].first_words(paths.len() + 2, 10_000);
    let is_a_set =
        |class: usize| automata.alphabet.members(class).len() != 1 || automata.alphabet.unnamed == Some(class);
    let has_others = automata.views[view].letters().into_iter().any(|letter| is_a_set(letter.index()))
        || words.iter().filter(|word| !word.is_empty()).count() != paths.len();
    Forcing { row: [tail, automata.view_name(view), head].map(str::to_owned), paths, has_others }
}
