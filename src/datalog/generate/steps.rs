//! Steps along the tuples. One that several views can take, or that needs several together, gets a predicate.

use super::draft::{Draft, STEP_SECTION};
use crate::automata::Letter;
use crate::automata::walk::MoveKind;
use crate::base::Result;
use crate::datalog::{Literal, Var};
use crate::plan::link::Link;
use itertools::Itertools;

/// A step is named after as many of its views as fit into this many characters.
const LONGEST_NAME: usize = 30;
/// Its comment lists this many ways to take it.
const WAYS_LISTED: usize = 12;

impl Draft {
    /// Says that one of the links leads from `from` to `to`. Either all of them cross, or none does and `to` is unused.
    pub fn link(&mut self, links: &[Link], from: Var, to: Var) -> Result<Vec<Literal>> {
        let crosses = links[0].kind == MoveKind::Cross;
        if let [only] = links
            && only.steps.len() == 1
            && only.kind != MoveKind::Turn
        {
            return Ok(self.tuples(only, from, to));
        }
        // One helper serves both directions, and is written in the one that has fewer steps backwards.
        let turned = links.iter().map(Link::turned).sorted().collect_vec();
        let backward_steps =
            |links: &[Link]| links.iter().flat_map(|link| &link.steps).filter(|step| step.is_backward()).count();
        let links = &links.iter().cloned().sorted().collect_vec();
        if crosses && (backward_steps(&turned), &turned) < (backward_steps(links), links) {
            return self.link(&turned, to, from);
        }
        let read = links.iter().flat_map(|link| &link.steps).map(|step| self.relations[step.index()]).collect();
        let key = (links.to_vec(), read);
        let ends = if crosses { 2 } else { 1 };
        if !self.helpers.contains_key(&key) {
            let columns = &[Var::X, Var::Y][..ends];
            let helper = self.derived_in(
                if crosses { "step" } else { "test" },
                self.helper_name(links),
                columns.iter().copied(),
            );
            self.describe(helper, self.helper_meaning(links));
            for link in links {
                self.rule_in(STEP_SECTION, helper.of(columns.iter().copied()), self.tuples(link, Var::X, Var::Y))?;
            }
            self.helpers.insert(key.clone(), helper);
        }
        Ok(vec![self.helpers[&key].of([from, to].into_iter().take(ends)).into()])
    }

    fn tuples(&self, link: &Link, from: Var, to: Var) -> Vec<Literal> {
        let to = if link.kind == MoveKind::Loop { from } else { to };
        let atoms = link
            .steps
            .iter()
            .map(|step| self.relations[step.index()].of(<[Var; 2]>::from(step.orient(from, to))).into());
        atoms.chain(link.skips_loops.then_some(Literal::Differ(from, to))).collect()
    }

    /// The last word of the view's name, which in an IRI is the telling one.
    pub(super) fn step_name(&self, step: Letter) -> String {
        let name = self.name(self.relations[step.index()]);
        let word = name.trim_end_matches('>').rsplit(['/', '#', ':']).find(|word| !word.is_empty()).unwrap_or(name);
        format!("{}{word}", if step.is_backward() { "back_" } else { "" })
    }

    fn helper_name(&self, links: &[Link]) -> String {
        let name_of = |link: &Link| {
            let steps = link.steps.iter().map(|&step| self.step_name(step)).join("_and_");
            match link.kind {
                MoveKind::Cross => steps,
                MoveKind::Turn => format!("has_{steps}"),
                MoveKind::Loop => format!("loop_{steps}"),
            }
        };
        let (mut name, mut named) = (name_of(&links[0]), 1);
        for next in links[1..].iter().map(name_of) {
            if name.len() + next.len() > LONGEST_NAME {
                return format!("{name}_or_{}_more", links.len() - named);
            }
            (name, named) = (format!("{name}_or_{next}"), named + 1);
        }
        name
    }

    fn helper_meaning(&self, links: &[Link]) -> String {
        let tuple = |step: Letter, there| {
            let (tail, head) = step.orient("X", there);
            format!("{}({tail}, {head})", self.name(self.relations[step.index()]))
        };
        let way = |link: &Link| {
            let there = if link.kind == MoveKind::Loop { "X" } else { "Y" };
            link.steps.iter().map(|&step| tuple(step, there)).join(" with ")
        };
        let rest = (links.len() > WAYS_LISTED).then(|| format!("one of {} more", links.len() - WAYS_LISTED));
        let what = if links[0].kind == MoveKind::Cross { "A step from X to Y by" } else { "The nodes X that have" };
        format!("{what} {}.", links.iter().take(WAYS_LISTED).map(way).chain(rest).join(", or "))
    }
}
