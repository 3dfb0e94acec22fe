//! Which rows of a table are tuples: not those with a null, those that are negated, or those that fail a condition.

use super::header::column_named;
use crate::base::Diagnostic;
use crate::base::text::{counted, is_among, shown};
use crate::data::condition::{Condition, Tested};
use itertools::Itertools;

/// The columns by which SSSOM and KGX say that a row does not hold.
const NEGATIONS: [&str; 2] = ["predicate_modifier", "negated"];
/// What those have in a row that holds, and in one that does not. A row with anything else is not known to hold.
const HOLDS: [&str; 11] = ["", "false", "f", "no", "n", "0", "0.0", "na", "nan", "null", "none"];
const DOES_NOT_HOLD: [&str; 8] = ["not", "sssom:NegatedPredicate", "true", "t", "yes", "y", "1", "1.0"];

type CellTest<'a> = Box<dyn Fn(&str) -> Tested + Send + 'a>;

pub(super) struct RowFilter<'a> {
    /// The columns of the source, of the view if there is one, and of the target.
    ends: Vec<usize>,
    nulls: &'a [String],
    /// Whether an empty cell is a null, as it is in SPARQL's results.
    pub is_empty_null: bool,
    /// Each such column, with its place in `NEGATIONS` and the number of rows that it has negated.
    negations: Vec<(usize, usize, usize)>,
    conditions: Vec<(usize, &'a Condition, CellTest<'a>)>,
    with_null: usize,
    failing: usize,
    /// What is odd about the first row that was left out for a cell that could not be understood.
    doubt: Option<String>,
}

impl<'a> RowFilter<'a> {
    /// An error has no place yet.
    pub fn new(
        header: &[String],
        ends: &[usize],
        wanted: &'a [Condition],
        nulls: &'a [String],
    ) -> Result<Self, Box<Diagnostic>> {
        let mut conditions = Vec::new();
        for condition in wanted {
            conditions.push((
                column_named(header, &condition.column)?,
                condition,
                Box::new(condition.test()) as CellTest,
            ));
        }
        let negation = |(column, name): (usize, &String)| {
            // Neo4j's headers have a type behind the name.
            let name = name.split(':').next()?;
            let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
            Some((column, NEGATIONS.iter().position(|known| letters(known) == letters(name))?, 0))
        };
        let negations = header.iter().enumerate().filter_map(negation).filter(|own| !ends.contains(&own.0)).collect();
        Ok(Self {
            ends: ends.to_vec(),
            nulls,
            is_empty_null: false,
            negations,
            conditions,
            with_null: 0,
            failing: 0,
            doubt: None,
        })
    }

    pub fn keeps_all(&self) -> bool {
        self.nulls.is_empty() && !self.is_empty_null && self.negations.is_empty() && self.conditions.is_empty()
    }

    /// All the columns that matter, some perhaps twice.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let tested = self.conditions.iter().map(|own| own.0).chain(self.negations.iter().map(|own| own.0));
        self.ends.iter().copied().chain(tested)
    }

    /// `cell` gives the text in a column, or `None` for a null.
    pub fn keeps<'c>(&mut self, cell: impl Fn(usize) -> Option<&'c str>) -> bool {
        let is_null = |text: &&str| self.is_empty_null && text.is_empty() || self.nulls.iter().any(|null| null == text);
        let cell = |column: usize| cell(column).filter(|text| !is_null(text));
        let mut negating = self
            .negations
            .iter_mut()
            .filter_map(|own| Some((cell(own.0).filter(|text| !is_among(text, &HOLDS))?, own)));
        let mut failures = self.conditions.iter().filter_map(|(column, condition, test)| {
            let text = cell(*column).unwrap_or_default();
            Some((test(text), text, condition)).filter(|failure| failure.0 != Tested::Passes)
        });
        if let Some((tested, text, condition)) = failures.next() {
            self.failing += 1;
            if tested == Tested::FailsAsNoNumber && self.doubt.is_none() {
                self.doubt = Some(format!(
                    "{} is no number, so it fails the condition on {}",
                    shown(text),
                    shown(&condition.column)
                ));
            }
        } else if let Some((text, negation)) = negating.next() {
            negation.2 += 1;
            if self.doubt.is_none() && !is_among(text, &DOES_NOT_HOLD) {
                self.doubt = Some(format!(
                    "{} in the column {} is taken to negate its row",
                    shown(text),
                    shown(NEGATIONS[negation.1])
                ));
            }
        } else if self.ends.iter().any(|&column| cell(column).is_none()) {
            self.with_null += 1;
        } else {
            return true;
        }
        false
    }

    /// One note on all the rows that were left out, and a warning if one may not have been meant to be.
    pub fn notes(&self, file: &str) -> impl Iterator<Item = Diagnostic> + use<> {
        let negated = self.negations.iter().map(|own| (own.2, format!("negated by {}", shown(NEGATIONS[own.1]))));
        let others = [(self.with_null, "with a null"), (self.failing, "for failing a condition")];
        let kinds = negated.chain(others.map(|(count, why)| (count, why.to_owned()))).filter(|kind| kind.0 > 0);
        let said = kinds.map(|(count, why)| format!("{} {why}", counted(count, "row"))).join(", and ");
        let note = (!said.is_empty()).then(|| Diagnostic::new(format!("left out {said}")).in_file(file));
        note.into_iter().chain(self.doubt.as_ref().map(|doubt| Diagnostic::new(doubt).in_file(file).as_warning()))
    }
}
