//! Evaluates any [`Program`] literally, a stratum at a time, on ascent.
//!
//! ascent's rules are fixed when the crate is built. So a program's rules are cut into steps of four shapes, and one
//! ascent program, with a rule for each shape, runs them on one relation that holds the facts of all predicates.
//!
//! The rule `answer(S, Y) :- answer(S, X), hop(X, Y)` becomes one step: for each fact of `answer`, look its second
//! column up in an index of `hop`, which is finished, and put out the first column and the last.

mod engine;
mod shapes;

use super::{Ends, Tuples};
use crate::base::text::shown;
use crate::base::{Error, Result};
use crate::data::nodes::Nodes;
use crate::datalog::{Predicate, Program, Role, Stratum};
use crate::template::Structure;
use engine::{Narrow, Row, derive};
use itertools::Itertools;
use shapes::JoinSteps;

/// A predicate's facts, one after another. It may hold repeats.
#[derive(Clone, Default)]
struct FactTable {
    count: usize,
    values: Vec<u32>,
}

impl FactTable {
    fn push(&mut self, row: &[u32]) {
        self.count += 1;
        self.values.extend_from_slice(row);
    }

    fn rows<R: Row>(&self) -> impl Iterator<Item = R> {
        let width = self.values.len() / self.count.max(1);
        (0..self.count).map(move |row| R::of(self.values[row * width..][..width].iter().copied()))
    }
}

impl<R: AsRef<[u32]>> FromIterator<R> for FactTable {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut facts = Self::default();
        rows.into_iter().for_each(|row| facts.push(row.as_ref()));
        facts
    }
}

impl Program {
    /// Whether a program with a nullary goal, such as P_B^n, derives it on a structure. The structure's relations are
    /// the program's inputs, by name.
    ///
    /// # Errors
    /// If the program returns pairs or names a node, or if the structure lacks a relation that it reads.
    pub fn holds_on(&self, structure: &Structure) -> Result<bool> {
        let is_closed = self.predicates.iter().all(|predicate| !matches!(predicate.role, Role::Constant(_)));
        if !is_closed || !self.predicate(self.output).columns.is_empty() {
            return Err(Error::invalid("only a program with a nullary goal and no fixed end can run on a structure"));
        }
        let input = |predicate: &Predicate| {
            let position = |names: &[String]| {
                let position = names.iter().position(|name| *name == predicate.name);
                position
                    .ok_or_else(|| Error::invalid(format!("the structure has no relation {}", shown(&predicate.name))))
            };
            Ok(match predicate.role {
                Role::View(_) => structure.model.binary[position(&structure.binary_names)?]
                    .pairs()
                    .map(|(tail, head)| [tail as u32, head as u32])
                    .collect(),
                Role::Marked(_) => structure.model.unary[position(&structure.unary_names)?]
                    .iter()
                    .map(|member| [member as u32])
                    .collect(),
                _ => FactTable::default(),
            })
        };
        Ok(self.evaluate(self.predicates.iter().map(input).collect::<Result<_>>()?)[self.output.0].count > 0)
    }

    /// The pairs of each query of a program with binary goals. One fixed end must be among the nodes.
    pub(super) fn answers(&self, tuples: Tuples, ends: Ends, nodes: &Nodes) -> Vec<Vec<(u32, u32)>> {
        let input = |predicate: &Predicate| match &predicate.role {
            Role::View(view) => tuples.views[*view].iter().map(|&pair| <[u32; 2]>::from(pair)).collect(),
            Role::Constant(name) => nodes.find(name).into_iter().map(|node| [node]).collect(),
            Role::Marked(end) => ends[*end].into_iter().flatten().map(|&node| [node]).collect(),
            _ => FactTable::default(),
        };
        let facts = self.evaluate(self.predicates.iter().map(input).collect());
        let goals = self.queries().map(|query| query.1).chain(self.queries.is_empty().then_some(self.output));
        goals.map(|goal| facts[goal.0].values.as_chunks::<2>().0.iter().map(|&pair| pair.into()).collect()).collect()
    }

    fn evaluate(&self, mut facts: Vec<FactTable>) -> Vec<FactTable> {
        for (predicate, facts) in self.predicates.iter().zip(&mut facts) {
            if let Role::Table(rows) = &predicate.role {
                *facts = rows.iter().collect();
            }
        }
        for stratum in self.strata() {
            let steps = JoinSteps::of(&stratum, self.predicates.len());
            match steps.width {
                0..=2 => self.evaluate_stratum::<Narrow<2>>(&stratum, &steps, &mut facts),
                3..=5 => self.evaluate_stratum::<Narrow<5>>(&stratum, &steps, &mut facts),
                _ => self.evaluate_stratum::<Box<[u32]>>(&stratum, &steps, &mut facts),
            }
        }
        facts
    }

    fn evaluate_stratum<R: Row>(&self, stratum: &Stratum, steps: &JoinSteps, facts: &mut [FactTable]) {
        let read =
            steps.steps.iter().map(|step| step.input.relation).filter(|&relation| relation < facts.len()).unique();
        let given = read.flat_map(|relation| facts[relation].rows::<R>().map(move |row| (relation as u32, row)));
        let given =
            given.chain(steps.facts.iter().map(|&relation| (relation as u32, R::of(std::iter::empty())))).collect_vec();
        let indexed = steps.indexes.iter().zip(0..).flat_map(|(index, number)| {
            facts[index.relation].rows::<R>().map(move |row| (number, row.picked(&index.key), row))
        });
        let (indexed, inputs) = (indexed.collect(), given.len());
        for (relation, row) in derive(steps, given, indexed).into_iter().skip(inputs) {
            if let Some(predicate) = self.predicates.get(relation as usize) {
                debug_assert!(stratum.preds.iter().any(|pred| pred.0 == relation as usize));
                facts[relation as usize].push(&row.values()[..predicate.columns.len()]);
            }
        }
    }
}
