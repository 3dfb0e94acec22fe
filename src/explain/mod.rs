//! Why a pair is a certain answer, or a database in which it is no answer.

mod cases;
mod countermodel;
mod drawing;
mod forcing;
mod report;

use crate::base::{Diagnostic, Result};
use crate::data::Extensions;
use crate::eval::Tuples;
use crate::eval::bracket::Board;
use crate::eval::bracket::databases::{Databases, Tuple, Unpacking};
use crate::eval::place::locate;
use crate::rewrite::plan::End;
use crate::template::Problem;
use cases::Case;
use forcing::Verdict;
use itertools::Itertools;

/// A source, a view or a label, and a target.
type Row = [String; 3];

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
        cases: Option<Vec<Case>>,
    },
    Missed {
        graph: Vec<Row>,
        /// What the name of every invented node starts with, and no other.
        invented: String,
    },
}

/// One of the tuples that force an answer.
#[derive(Clone, Debug)]
struct Forcing {
    row: Row,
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

impl Problem {
    /// Decides whether the pair is a certain answer, and says why.
    ///
    /// # Errors
    /// If the extensions are of other views, or past a limit.
    pub fn explain(&self, extensions: &Extensions, source: &str, target: &str) -> Result<Explanation> {
        self.check_views_of(extensions)?;
        let (names, place) = locate(&extensions.nodes, &extensions.tuples, [Some(source), Some(target)]);
        let ends = place.ends.map(|end| end.expect("both ends are given"));
        let reason = match self.decide(place.tuples(), ends)? {
            Decision::Forced(tuples, cases) => {
                let forcing = |tuple: Tuple| {
                    self.forcing(tuple.view as usize, [tuple.tail, tuple.head].map(|node| names.nodes.name(node)))
                };
                Reason::Forced { tuples: tuples.into_iter().map(forcing).try_collect()?, cases }
            }
            Decision::Missed(choices) => self.countermodel(extensions, &choices, [source, target])?,
        };
        Ok(Explanation {
            query: self.query.name.clone(),
            ends: [source, target].map(str::to_owned),
            reason,
            warnings: names.warnings,
        })
    }

    fn decide(&self, tuples: Tuples, ends: [u32; 2]) -> Result<Decision> {
        let effects = self.effects()?;
        let board = Board::new(effects, tuples, End::Source);
        let pair = ends.map(|end| board.web.position[end as usize]);
        let region = board.between(&[pair]);
        let Some(ends) = region.locals(pair) else { return Ok(Decision::Missed(Vec::new())) };
        let databases = Databases::of(&region, &Unpacking::new(effects, &board.web.links, false), &board.choices);
        let original = |node: u32| board.web.original[region.nodes[node as usize] as usize];
        let in_data = |tuple: &Tuple| Tuple { tail: original(tuple.tail), head: original(tuple.head), ..*tuple };
        Ok(match forcing::search(&databases, ends) {
            Verdict::Missed(choices) => Decision::Missed(databases.tuples.iter().map(in_data).zip(choices).collect()),
            Verdict::Forced(tuples) => {
                let cases = cases::all(&Databases::new(region.nodes.len(), tuples.clone(), &board.choices), ends);
                Decision::Forced(tuples.iter().map(in_data).collect(), cases)
            }
        })
    }

    fn forcing(&self, view: usize, [tail, head]: [&str; 2]) -> Result<Forcing> {
        let paths = self.effects()?.choices[view].iter().map(|choice| self.label_path(&choice.word)).collect_vec();
        let words = self.views[view].first_words(paths.len() + 2, 10_000);
        let is_a_set = |class: usize| self.alphabet.members(class).len() != 1 || self.alphabet.unnamed == Some(class);
        let has_others = self.views[view].letters().into_iter().any(|letter| is_a_set(letter.index()))
            || words.iter().filter(|word| !word.is_empty()).count() != paths.len();
        Ok(Forcing { row: [tail, self.view_name(view), head].map(str::to_owned), paths, has_others })
    }
}

enum Decision {
    Forced(Vec<Tuple>, Option<Vec<Case>>),
    /// The choice of each tuple that matters.
    Missed(Vec<(Tuple, u32)>),
}
