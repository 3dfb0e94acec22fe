//! The rules with n variables.
//!
//! Such a rule may have any number of atoms, so the weakest ones spend an atom on each pair of values that they rule
//! out. A rule is then a set of nogoods that every assignment breaks, and the search is one for hitting sets.
//! It takes the variables to be different nodes, but for the source and the target, as any other match needs fewer.

use super::monoid::{Assignment, Constraint, Language, Monoid};
use super::union::Conjunction;
use super::walks::{Network, Spread};
use crate::base::graph::Adjacency;
use crate::base::{Bits, Meter, Relation, Result};
use itertools::Itertools;
use std::rc::Rc;

/// Says that a walk between two variables rules out these two values for them.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Nogood {
    ends: (usize, usize),
    values: (usize, usize),
}

impl Nogood {
    fn against(assignment: &Assignment, ends: (usize, usize)) -> Self {
        Self { ends, values: (assignment[ends.0], assignment[ends.1]) }
    }
}

/// For each two variables, the values that the walks over a rule's atoms leave them.
struct Consequences(Vec<Vec<Relation>>);

impl Consequences {
    fn include(&self, nogood: Nogood) -> bool {
        !self.0[nogood.ends.0][nogood.ends.1].contains(nogood.values.0, nogood.values.1)
    }

    /// Whether the rule holds with its other variables placed on some of these.
    fn imply(&self, rule: &[Nogood], meter: &mut Meter) -> Result<bool> {
        let last = rule.iter().map(|nogood| nogood.ends.0.max(nogood.ends.1)).max().unwrap_or(0);
        let mut places =
            (0..=last).map(|variable| if variable <= Conjunction::TARGET { variable } else { 0 }).collect_vec();
        loop {
            meter.spend(6)?;
            let placed = |nogood: &Nogood| Nogood { ends: (places[nogood.ends.0], places[nogood.ends.1]), ..*nogood };
            if rule.iter().all(|nogood| self.include(placed(nogood))) {
                return Ok(true);
            }
            let Some(next) = (2..=last).find(|&variable| places[variable] + 1 < self.0.len()) else { return Ok(false) };
            places[2..next].fill(0);
            places[next] += 1;
        }
    }
}

struct Search<'a> {
    monoid: &'a Monoid<'a>,
    /// For each two values, the words that rule them out.
    languages: Vec<Vec<Rc<Language>>>,
    /// The same without the empty word, which never leads to another node.
    moving: Vec<Vec<Rc<Language>>>,
    variables: usize,
    /// The pairs of variables that an atom may join.
    pairs: Vec<(usize, usize)>,
    assignments: Vec<Assignment>,
}

/// Sound rules, one of which holds wherever a sound rule with this many variables does.
pub(super) fn rules(monoid: &Monoid, variables: usize, meter: &mut Meter) -> Result<Vec<Vec<Constraint>>> {
    let size = monoid.model.size;
    let (mut languages, mut moving) = (vec![Vec::new(); size], vec![Vec::new(); size]);
    for (from, to) in (0..size).cartesian_product(0..size) {
        let members = monoid.select(|relation| !relation.contains(from, to), meter)?;
        moving[from].push(monoid.language(members.intersection(&monoid.moving), meter)?);
        languages[from].push(monoid.language(members, meter)?);
    }
    let mut search = Search { monoid, languages, moving, variables: 0, pairs: Vec::new(), assignments: Vec::new() };
    let mut found = Vec::new();
    // The rules with fewer variables cut most of the search for those with more.
    for count in 2..=variables {
        let pairs = (0..count).cartesian_product(0..count).filter(|(from, to)| !monoid.two_way || from <= to);
        // Left to itself a walk would reach the target last, so atoms are turned to point that way.
        let pairs =
            pairs.map(|(from, to)| if monoid.two_way && from == Conjunction::TARGET { (to, from) } else { (from, to) });
        search.pairs = pairs.sorted_by_key(|&(from, to)| (from.max(to).max(1), from == to)).collect();
        (search.variables, search.assignments) = (count, monoid.assignments(count, meter)?);
        [false, true].into_iter().try_for_each(|same_ends| search.extend(same_ends, &mut found, meter))?;
    }
    Ok(found.iter().map(|rule| rule.iter().map(|&nogood| search.constraint(nogood)).collect()).collect())
}

impl Search<'_> {
    fn language(&self, nogood: Nogood) -> &Rc<Language> {
        &self.languages[nogood.values.0][nogood.values.1]
    }

    fn constraint(&self, nogood: Nogood) -> Constraint {
        Constraint { from: nogood.ends.0, to: nogood.ends.1, language: self.language(nogood).clone() }
    }

    /// Branches on the first nogood that an assignment breaks, so the nogoods before it are `absent` in that branch.
    fn extend(&self, same_ends: bool, found: &mut Vec<Vec<Nogood>>, meter: &mut Meter) -> Result<()> {
        let mut pending = vec![(Vec::new(), Vec::new(), Rc::new(self.assignments.iter().collect_vec()))];
        'branches: while let Some((present, mut absent, open)) = pending.pop() {
            let known = self.consequences(&present, &self.moving, same_ends, meter)?;
            if absent.iter().any(|&nogood| known.include(nogood)) {
                continue;
            }
            for rule in found.iter() {
                if known.imply(rule, meter)? {
                    continue 'branches;
                }
            }
            meter.spend(open.len() * self.pairs.len() * (4 + absent.len() / 2))?;
            let open = open.iter().copied().filter(|values| !self.against(values).any(|nogood| known.include(nogood)));
            let open = Rc::new(open.collect_vec());
            let can_add = |nogood: &Nogood| {
                let Language { members, allows } = &*self.moving[nogood.values.0][nogood.values.1];
                let brings =
                    |other: &Nogood| other.ends == nogood.ends && !allows.contains(other.values.0, other.values.1);
                let repeats_source = same_ends && [nogood.ends.0, nogood.ends.1].contains(&Conjunction::TARGET);
                !members.is_empty() && !repeats_source && !absent.iter().any(brings)
            };
            let Some(hardest) = open.iter().min_by_key(|values| self.against(values).filter(can_add).count()) else {
                self.record(self.weakest(&known, meter)?, found, meter)?;
                continue;
            };
            let first = pending.len();
            for nogood in self.against(hardest).filter(can_add).collect_vec() {
                pending.push(([&present[..], &[nogood]].concat(), absent.clone(), open.clone()));
                absent.push(nogood);
            }
            pending[first..].reverse();
        }
        Ok(())
    }

    /// The nogoods that the assignment would break.
    fn against(&self, assignment: &Assignment) -> impl Iterator<Item = Nogood> {
        self.pairs.iter().map(|&ends| Nogood::against(assignment, ends))
    }

    fn consequences(
        &self,
        rule: &[Nogood],
        languages: &[Vec<Rc<Language>>],
        same_ends: bool,
        meter: &mut Meter,
    ) -> Result<Consequences> {
        let (size, variables) = (self.monoid.model.size, self.variables);
        meter.spend(
            100 + 4 * size * (variables * variables + rule.len() * (1 + size * usize::from(self.monoid.two_way))),
        )?;
        let mut steps = rule
            .iter()
            .map(|&Nogood { ends, values }| (ends, languages[values.0][values.1].allows.clone()))
            .collect_vec();
        if self.monoid.two_way {
            steps.extend(steps.iter().map(|((from, to), allows)| ((*to, *from), allows.converse())).collect_vec());
        }
        if same_ends {
            let ends = [(Conjunction::SOURCE, Conjunction::TARGET), (Conjunction::TARGET, Conjunction::SOURCE)];
            steps.extend(ends.map(|ends| (ends, Relation::identity(size))));
        }
        let edges = Adjacency::group(variables, || {
            steps.iter().enumerate().map(|(index, &((from, to), _))| (from as u32, (index as u32, to as u32)))
        });
        let network = Network { relations: steps.into_iter().map(|step| step.1).collect(), edges };
        let (mut allowed, mut spread) =
            (vec![vec![Relation::full(size); variables]; variables], Spread::new(variables));
        for (from, value) in (0..variables).cartesian_product(0..size) {
            meter.spend(20 + spread.run(&network, [(from as u32, Bits::single(value))], |_, _| true))?;
            spread.drain(|to, values| allowed[from][to as usize].row_mut(value).intersect_with(values));
        }
        Ok(Consequences(allowed))
    }

    /// A sound rule among these consequences, with no atom that it would be sound without.
    fn weakest(&self, known: &Consequences, meter: &mut Meter) -> Result<Vec<Nogood>> {
        let broken = |values| self.against(values).filter(|&nogood| known.include(nogood));
        let key = |nogood: &Nogood| (self.language(*nogood).members.len(), nogood.ends, nogood.values);
        let mut rule = self.assignments.iter().flat_map(broken).sorted_by_cached_key(key).dedup().collect_vec();
        meter.spend(self.assignments.len() * (20 * self.pairs.len() + 2 * rule.len()))?;
        // The strongest go first, while each is taken to rule out its own values only.
        let mut breaks = self.assignments.iter().map(|values| broken(values).count()).collect_vec();
        rule.retain(|&nogood| {
            let own = || self.assignments.iter().positions(|values| Nogood::against(values, nogood.ends) == nogood);
            let needed = own().any(|index| breaks[index] == 1);
            own().filter(|_| !needed).for_each(|index| breaks[index] -= 1);
            needed
        });
        for index in (0..rule.len()).rev() {
            meter.spend(self.assignments.len() * rule.len())?;
            let nogood = rule.remove(index);
            let others = rule.iter().map(|&other| self.constraint(other)).collect_vec();
            if self.assignments.iter().any(|values| others.iter().all(|other| other.allows(values))) {
                rule.insert(index, nogood);
            }
        }
        Ok(rule)
    }

    /// Adds a rule, and drops those that plainly imply it.
    fn record(&self, rule: Vec<Nogood>, found: &mut Vec<Vec<Nogood>>, meter: &mut Meter) -> Result<()> {
        for earlier in std::mem::take(found) {
            if !self.consequences(&earlier, &self.languages, false, meter)?.imply(&rule, meter)? {
                found.push(earlier);
            }
        }
        found.push(rule);
        Ok(())
    }
}
