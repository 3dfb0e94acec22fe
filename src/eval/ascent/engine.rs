//! The one ascent program, which runs any stratum that is given to it as steps.

use super::shapes::{JoinShape, JoinStep, JoinSteps, Projection};
use crate::base::checkpoint;
use ascent::ascent_run;
use std::hash::Hash;

/// The values of a fact or a key. Unused columns are 0.
pub(super) trait Row: Clone + Eq + Hash {
    fn of(values: impl Iterator<Item = u32>) -> Self;
    fn values(&self) -> &[u32];

    #[inline(always)]
    fn picked(&self, columns: &[usize]) -> Self {
        Self::of(columns.iter().map(|&column| self.values()[column]))
    }
}

/// A row of fixed width, which hashes without its length.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Narrow<const N: usize>([u32; N]);

impl<const N: usize> Hash for Narrow<N> {
    #[inline(always)]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|&value| state.write_u32(value));
    }
}

impl<const N: usize> Row for Narrow<N> {
    #[inline(always)]
    fn of(mut values: impl Iterator<Item = u32>) -> Self {
        Self(std::array::from_fn(|_| values.next().unwrap_or(0)))
    }

    #[inline(always)]
    fn values(&self) -> &[u32] {
        &self.0
    }
}

impl Row for Box<[u32]> {
    fn of(values: impl Iterator<Item = u32>) -> Self {
        values.collect()
    }

    fn values(&self) -> &[u32] {
        self
    }
}

impl Projection {
    #[inline(always)]
    fn of<R: Row>(&self, first: &R, second: &R) -> Option<R> {
        let value = |column: usize| {
            if column < self.split { first.values()[column] } else { second.values()[column - self.split] }
        };
        let passes = self.tests.iter().all(|&(one, other, equal)| (value(one) == value(other)) == equal);
        passes.then(|| R::of(self.columns.iter().map(|&column| value(column))))
    }
}

/// For each relation, the steps of each shape that read it, with the number of their index or their join.
#[derive(Clone, Default)]
struct Readers<'a> {
    copies: Vec<&'a JoinStep>,
    probes: Vec<(&'a JoinStep, u32)>,
    unlesses: Vec<(&'a JoinStep, u32)>,
    /// As the first or the second relation of a join, with the key.
    sides: [Vec<(u32, &'a [usize])>; 2],
}

/// All the facts that follow from `given`. `indexed` holds each row of each finished index, with its key.
pub(super) fn derive<R: Row>(steps: &JoinSteps, given: Vec<(u32, R)>, indexed: Vec<(u32, R, R)>) -> Vec<(u32, R)> {
    let mut readers = rustc_hash::FxHashMap::<usize, Readers>::default();
    for (step, number) in steps.steps.iter().zip(0..) {
        let own = readers.entry(step.input.relation).or_default();
        match &step.shape {
            JoinShape::Copy => own.copies.push(step),
            JoinShape::Probe(index) => own.probes.push((step, *index as u32)),
            JoinShape::Unless(index) => own.unlesses.push((step, *index as u32)),
            JoinShape::Join(second) => {
                own.sides[0].push((number, &step.input.key));
                readers.entry(second.relation).or_default().sides[1].push((number, &second.key));
            }
        }
    }
    let none = Readers::default();
    let readers_of = |relation: &u32| {
        checkpoint();
        readers.get(&(*relation as usize)).unwrap_or(&none)
    };
    let made = |output: &Projection, first: &R, second: &R| Some((output.relation as u32, output.of(first, second)?));
    let program = ascent_run! {
        struct Interpreter<R: Row>;
        relation fact(u32, R) = given;
        relation finished(u32, R, R) = indexed;
        relation left(u32, R, R);
        relation right(u32, R, R);

        fact(head, row) <--
            fact(relation, first), for step in &readers_of(relation).copies,
            if let Some((head, row)) = made(&step.output, first, first);
        fact(head, row) <--
            fact(relation, first), for (step, index) in &readers_of(relation).probes,
            finished(*index, first.picked(&step.input.key), second),
            if let Some((head, row)) = made(&step.output, first, second);
        fact(head, row) <--
            fact(relation, first), for (step, index) in &readers_of(relation).unlesses,
            !finished(*index, first.picked(&step.input.key), _),
            if let Some((head, row)) = made(&step.output, first, first);

        left(*join, row.picked(key), row.clone()) <-- fact(relation, row), for (join, key) in &readers_of(relation).sides[0];
        right(*join, row.picked(key), row.clone()) <-- fact(relation, row), for (join, key) in &readers_of(relation).sides[1];
        fact(head, row) <--
            left(join, key, first), right(join, key, second),
            if let Some((head, row)) = made(&steps.steps[*join as usize].output, first, second);
    };
    program.fact
}
