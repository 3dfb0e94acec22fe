//! Pointed templates. A question has one source and one target, so it needs only one `start` and one `goal`.

use crate::base::{Bits, Meter, Relation, Result};
use crate::template::homomorphism::{self, Constraints};
use crate::template::{Model, duality, shrink};
use itertools::Itertools;

impl Model {
    /// The strongest questions that map here with their source at `start` and their target at `goal`.
    ///
    /// A loop of a `nullable` view says nothing in a question. So an end that has one becomes a node of its own, with
    /// all the edges of its element but for that loop.
    fn strongest_questions(&self, start: usize, goal: usize, nullable: &Bits) -> Vec<Self> {
        let has_loop = |element| nullable.iter().any(|view| self.binary[view].contains(element, element));
        let with_copies = |copied: &[usize], ends: [usize; 2]| {
            let originals = (0..self.size).chain(copied.iter().copied()).collect_vec();
            let binary = self.binary.iter().enumerate().map(|(view, relation)| {
                Relation::from_rows(originals.len(), |tail| {
                    let mut row: Bits =
                        originals.iter().positions(|&head| relation.contains(originals[tail], head)).collect();
                    if tail >= self.size && nullable.contains(view) {
                        row.remove(tail);
                    }
                    row
                })
            });
            Self { size: originals.len(), unary: ends.map(Bits::single).to_vec(), binary: binary.collect() }
        };
        let (first, second) = (self.size, self.size + 1);
        match (has_loop(start), has_loop(goal)) {
            (false, false) => vec![self.pointed(start, goal)],
            (true, false) => vec![with_copies(&[start], [first, goal])],
            (false, true) => vec![with_copies(&[goal], [start, first])],
            (true, true) => {
                let joined = (start == goal).then(|| with_copies(&[start], [first, first]));
                joined.into_iter().chain([with_copies(&[start, goal], [first, second])]).collect()
            }
        }
    }

    /// A pointed model that stands for questions which map here and not to `template`, if there are any.
    pub fn question_outside(&self, template: &Self, nullable: &Bits, meter: &mut Meter) -> Result<Option<Self>> {
        let mut unmarked = Constraints::between(&Self { unary: Vec::new(), ..self.clone() }, template, meter)?;
        unmarked.make_consistent(meter)?;
        let mut settled = Relation::empty(self.size);
        let everywhere = (self.start().clone(), self.goal().clone());
        let single = self.ends().map(|(start, goal)| (Bits::single(start), Bits::single(goal)));
        for (index, (starts, goals)) in [everywhere].into_iter().chain(single).enumerate() {
            meter.spend(1)?;
            if starts.iter().all(|start| goals.is_subset(settled.row(start))) {
                continue;
            }
            meter.spend(4 * self.size)?;
            let mut domains = unmarked.domains.clone();
            starts.iter().for_each(|start| domains[start].intersect_with(template.start()));
            goals.iter().for_each(|goal| domains[goal].intersect_with(template.goal()));
            if let Some(map) = unmarked.solve_within(domains, starts.union(&goals).iter().collect(), meter)? {
                // One map serves all the ends that it happens to place well.
                let goals: Bits = map.iter().positions(|&image| template.goal().contains(image)).collect();
                let starts = map.iter().positions(|&image| template.start().contains(image));
                starts.for_each(|start| settled.row_mut(start).union_with(&goals));
            } else if let (1.., Some(start), Some(goal)) = (index, starts.first(), goals.first()) {
                for question in self.strongest_questions(start, goal, nullable) {
                    if homomorphism::find(&question, template, meter)?.is_none() {
                        return Ok(Some(question));
                    }
                }
            }
        }
        Ok(None)
    }

    /// A pointed model that stands for questions which arc consistency does not refute, though they do not map here.
    pub fn question_beyond_arcs(&self, nullable: &Bits, meter: &mut Meter) -> Result<Option<Self>> {
        duality::knowledge(self, &[0, 1], meter)?.question_outside(self, nullable, meter)
    }

    /// Each `start` with each `goal`, but for elements on no edge, which no node can map to.
    fn ends(&self) -> impl Iterator<Item = (usize, usize)> {
        let all = Bits::full(self.size);
        let on_edges = self.binary.iter().fold(Bits::new(), |on_edges, relation| {
            on_edges.union(&relation.image(&all)).union(&relation.preimage(&all))
        });
        let [starts, goals] = [self.start(), self.goal()].map(|set| set.intersection(&on_edges).iter().collect_vec());
        starts.into_iter().cartesian_product(goals)
    }
}

/// The cores of the templates with one `start` and one `goal`, less those that map to another. They come one by one,
/// since the first hard one settles the matter.
pub(super) fn strongest_cores(
    template: &Model,
    nullable: &Bits,
    mut budget: Meter,
) -> impl Iterator<Item = Result<Model>> {
    let mut known: Vec<Model> = Vec::new();
    let questions = template.ends().flat_map(|(start, goal)| template.strongest_questions(start, goal, nullable));
    let mut core_above = move |mut question: Model| {
        budget.spend(template.size * template.size * template.binary.len() / 8)?;
        for core in &known {
            if homomorphism::find(&question, core, &mut budget)?.is_some() {
                return Ok(None);
            }
        }
        loop {
            let (kept, true) = shrink::towards_core(&question, &mut budget) else { return Err(budget.refusal()) };
            let core = question.restricted(&kept);
            let Some(stronger) = stronger_question(&core, template, nullable, &mut budget)? else {
                known.push(core.clone());
                return Ok(Some(core));
            };
            question = stronger;
        }
    };
    questions.filter_map(move |question| core_above(question).transpose())
}

/// A pointed template that `core` maps to and that does not map back.
fn stronger_question(core: &Model, template: &Model, nullable: &Bits, budget: &mut Meter) -> Result<Option<Model>> {
    let mut constraints = Constraints::between(core, template, budget)?;
    constraints.make_consistent(budget)?;
    let ends = [core.start(), core.goal()].map(|set| set.first().expect("the core is pointed"));
    for (start, goal) in template.ends() {
        if !constraints.domains[ends[0]].contains(start) || !constraints.domains[ends[1]].contains(goal) {
            continue;
        }
        budget.spend(core.size)?;
        let mut domains = constraints.domains.clone();
        domains[ends[0]] = Bits::single(start);
        domains[ends[1]].intersect_with(&Bits::single(goal));
        if constraints.solve_within(domains, ends.to_vec(), budget)?.is_none() {
            continue;
        }
        for question in template.strongest_questions(start, goal, nullable) {
            if homomorphism::find(&question, core, budget)?.is_none()
                && homomorphism::find(core, &question, budget)?.is_some()
            {
                return Ok(Some(question));
            }
        }
    }
    Ok(None)
}
