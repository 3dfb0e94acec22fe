//! Arc consistency and search on the powers of a small model, without listing their edges.
//!
//! The k-th power of a relation R has |R|^k edges. But an edge moves each argument along R, so what a place allows its
//! neighbours can be passed on one argument at a time, through tables that stop it as soon as it says nothing new.
//! The tables are small, since they are over the classes of elements that R tells apart.

use super::step::{PowerStep, word};
use crate::base::bits::ones;
use crate::base::graph::Adjacency;
use crate::base::{Bits, Meter, Relation, Result};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// A set of elements is one word.
pub(super) const MOST_ELEMENTS: usize = 64;

/// This many looks at a table count for one step.
const LOOKS_PER_STEP: usize = 4;

/// The search starts afresh after this many dead ends, and then allows half as many again.
const FIRST_RESTART: usize = 16;

/// One operation: its places, which are its lists of arguments read as numbers, begin at `first`.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub first: usize,
    pub arity: usize,
}

pub(super) struct Powers<'a> {
    size: usize,
    operations: &'a [Operation],
    /// Each relation and its converse.
    steps: &'a [PowerStep],
    /// For each operation, the tables of each step.
    tables: Vec<Vec<Tables<'a>>>,
    /// For each domain that has been seen, where `images` lists its image under each step.
    seen: FxHashMap<u64, usize>,
    images: Vec<u64>,
    /// The variable of each place, and the places of each variable.
    variable: &'a [u32],
    places: Adjacency<u32>,
    /// The values of each variable, and then the tables.
    cells: Vec<u64>,
    /// The cells that changed since the first guess, with what they held.
    trail: Vec<(usize, u64)>,
    guessing: bool,
    changed: VecDeque<u32>,
    is_changed: Vec<bool>,
    looks: usize,
}

/// The tables of one step and one operation. Table k says what is allowed at a list of classes whose first k are
/// classes of heads, and whose others are classes of tails.
#[derive(Clone, Copy)]
struct Tables<'a> {
    step: &'a PowerStep,
    operation: Operation,
    first_cell: usize,
    cells_each: usize,
}

/// A variable that has no value left.
struct DeadEnd(u32);

impl Powers<'_> {
    /// Whether the variables can take values from their `domains` so that each operation preserves the relations.
    pub fn solvable(
        relations: &[Relation],
        operations: &[Operation],
        variable: &[u32],
        domains: &[Bits],
        (size, meter): (usize, &mut Meter),
    ) -> Result<bool> {
        let steps = relations.iter().flat_map(|relation| [relation.clone(), relation.converse()]).unique();
        let steps = steps.map(|relation| PowerStep::new(&relation)).collect_vec();
        let (count, mut end) = (variable.len(), variable.len());
        let mut place_tables = |operation: Operation, step| {
            let (first_cell, cells_each) = (end, PowerStep::radix(step).pow(operation.arity as u32));
            end += cells_each * (operation.arity + 1);
            Tables { step, operation, first_cell, cells_each }
        };
        let tables =
            operations.iter().map(|&operation| steps.iter().map(|step| place_tables(operation, step)).collect());
        let tables = tables.collect();
        meter.spend(end)?;
        let mut cells = vec![word(&Bits::full(size)); end];
        cells.iter_mut().zip(domains).for_each(|(cell, domain)| *cell = word(domain));
        let places = Adjacency::group(count, || variable.iter().copied().zip(0..));
        // Only where places are equated can the projections fail, so those come first.
        let order = (0..count as u32).filter(|&own| !places.of(own).is_empty());
        let order = order.sorted_by_key(|&own| places.of(own).len() == 1).collect_vec();
        let changed = order.iter().copied().sorted_by_key(|&own| cells[own as usize].count_ones()).collect();
        let (seen, images, trail) = Default::default();
        let (steps, is_changed) = (&steps, vec![true; count]);
        Powers {
            size,
            operations,
            steps,
            tables,
            seen,
            images,
            variable,
            places,
            cells,
            trail,
            guessing: false,
            changed,
            is_changed,
            looks: 0,
        }
        .search(order, meter)
    }

    /// Backtracking, which turns first to the variables that met dead ends.
    fn search(&mut self, mut order: Vec<u32>, meter: &mut Meter) -> Result<bool> {
        // Each guess with its variable's position in the order, its value, and the length of the trail before it.
        let mut guesses: Vec<(usize, u64, usize)> = Vec::new();
        let mut blame = vec![0_u32; self.variable.len()];
        let (mut next, mut dead_ends, mut patience) = (0, 0, FIRST_RESTART);
        loop {
            if let Err(DeadEnd(emptied)) = self.propagate(meter)? {
                let Some((position, value, length)) = guesses.pop() else { return Ok(false) };
                self.undo(length);
                self.guessing = !guesses.is_empty();
                self.narrow(order[position], !value).ok().expect("a guess had another value");
                [emptied, order[position]].into_iter().for_each(|own| blame[own as usize] += 1);
                (next, dead_ends) = (position, dead_ends + 1);
                continue;
            }
            if dead_ends >= patience {
                self.undo(0);
                guesses.clear();
                meter.spend(order.len())?;
                order.sort_by_key(|&own| std::cmp::Reverse(blame[own as usize]));
                (next, dead_ends, patience) = (0, 0, patience + patience / 2);
            }
            let is_open = |&position: &usize| !self.cells[order[position] as usize].is_power_of_two();
            let Some(position) = (next..order.len()).find(is_open) else { return Ok(true) };
            meter.spend(1 + (position - next) / LOOKS_PER_STEP)?;
            let value = 1 << self.cells[order[position] as usize].trailing_zeros();
            guesses.push((position, value, self.trail.len()));
            (next, self.guessing) = (position, true);
            self.narrow(order[position], value).ok().expect("the value is in the domain");
        }
    }

    fn undo(&mut self, length: usize) {
        self.trail.drain(length..).rev().for_each(|(cell, held)| self.cells[cell] = held);
        self.changed.drain(..).for_each(|own| self.is_changed[own as usize] = false);
    }

    fn propagate(&mut self, meter: &mut Meter) -> Result<Result<(), DeadEnd>> {
        while let Some(own) = self.changed.pop_front() {
            self.is_changed[own as usize] = false;
            let outcome = self.tell_neighbours(own);
            meter.spend(std::mem::take(&mut self.looks) / LOOKS_PER_STEP)?;
            if outcome.is_err() {
                return Ok(outcome);
            }
        }
        Ok(Ok(()))
    }

    fn tell_neighbours(&mut self, own: u32) -> Result<(), DeadEnd> {
        let domain = self.cells[own as usize];
        if domain == 0 {
            return Err(DeadEnd(own));
        }
        let images = *self.seen.entry(domain).or_insert_with(|| {
            let image = |step: &PowerStep| ones(domain).fold(0, |image, element| image | step.successors[element]);
            self.images.extend(self.steps.iter().map(image));
            self.looks += self.steps.len() * self.size;
            self.images.len() - self.steps.len()
        });
        for index in 0..self.places.of(own).len() {
            let place = self.places.of(own)[index] as usize;
            let which = self.operations.partition_point(|operation| operation.first <= place) - 1;
            let Operation { first, arity } = self.operations[which];
            let rests = std::iter::successors(Some(place - first), |rest| Some(rest / self.size));
            let arguments: SmallVec<[usize; 4]> = rests.take(arity).map(|rest| rest % self.size).collect();
            self.looks += 8 + 2 * self.steps.len();
            for (number, step) in self.steps.iter().enumerate() {
                let classes =
                    arguments.iter().rev().fold(0, |list, &element| list * step.radix() + step.tail_class[element]);
                let (tables, allowed) = (self.tables[which][number], self.images[images + number]);
                if self.restrict(tables.first_cell + classes, allowed) {
                    self.pass_on(&tables, 0, classes, allowed)?;
                }
            }
        }
        Ok(())
    }

    /// Keeps to `allowed` each place that these classes lead to, when those from `argument` on take the step.
    fn pass_on(&mut self, tables: &Tables, argument: usize, classes: usize, allowed: u64) -> Result<(), DeadEnd> {
        if argument == tables.operation.arity {
            return self.narrow_places(tables, classes, (tables.operation.first, 1, argument), allowed);
        }
        let stride = tables.step.radix().pow(argument as u32);
        let tail = classes / stride % tables.step.radix();
        let next_table = tables.first_cell + (argument + 1) * tables.cells_each;
        self.looks += 8 + tables.step.rows[tail].count_ones() as usize;
        for moved in ones(tables.step.rows[tail]).map(|head| classes + head * stride - tail * stride) {
            if self.restrict(next_table + moved, allowed) {
                self.pass_on(tables, argument + 1, moved, allowed)?;
            }
        }
        Ok(())
    }

    /// Narrows each place that adds `left` more arguments to `place`, from these classes of heads.
    fn narrow_places(
        &mut self,
        tables: &Tables,
        classes: usize,
        (place, stride, left): (usize, usize, usize),
        allowed: u64,
    ) -> Result<(), DeadEnd> {
        let (rest, members) = (classes / tables.step.radix(), tables.step.heads[classes % tables.step.radix()]);
        self.looks += 4 + members.count_ones() as usize;
        ones(members).map(|element| place + element * stride).try_for_each(|place| match left {
            1 => self.narrow(self.variable[place], allowed),
            _ => self.narrow_places(tables, rest, (place, stride * self.size, left - 1), allowed),
        })
    }

    #[inline]
    fn narrow(&mut self, own: u32, allowed: u64) -> Result<(), DeadEnd> {
        if self.restrict(own as usize, allowed) {
            if self.cells[own as usize] == 0 {
                return Err(DeadEnd(own));
            }
            if !std::mem::replace(&mut self.is_changed[own as usize], true) {
                self.changed.push_back(own);
            }
        }
        Ok(())
    }

    /// Returns whether the cell lost a value.
    #[inline]
    fn restrict(&mut self, cell: usize, allowed: u64) -> bool {
        let held = self.cells[cell];
        if held & !allowed != 0 {
            self.cells[cell] = held & allowed;
            self.trail.extend(self.guessing.then_some((cell, held)));
        }
        held & !allowed != 0
    }
}
