//! The rules with n variables.
//!
//! Such a rule may have any number of atoms, so the weakest ones spend an atom on each pair of values that they rule
//! out. A rule is then a set of nogoods that every assignment breaks, and the search is one for hitting sets.
//! It takes the variables to be different nodes, but for the source and the target, as any other match needs fewer.

use super::conditions::{Conditions, Languages, Nogood};
use super::monoid::{Constraint, Monoid};
use super::union::Conjunction;
use super::walks::{RelationGraph, ValueSets};
use crate::base::graph::Adjacency;
use crate::base::{Bits, Meter, Relation, Result};
use itertools::Itertools;
use std::rc::Rc;

/// Sound rules, one of which holds wherever a sound rule with this many variables does.
pub(super) fn rules(monoid: &Monoid, variables: usize, meter: &mut Meter) -> Result<Vec<Vec<Constraint>>> {
    let languages = Languages::new(monoid, &monoid.everything(), meter)?;
    let moving = Languages::new(monoid, &monoid.moving, meter)?;
    let mut found = Vec::new();
    // The rules with fewer variables cut most of the search for those with more.
    for count in 2..=variables {
        let clauses = Conditions::new(monoid, &languages, count, meter)?;
        let search = RuleSearch { monoid, languages: &languages, moving: &moving, clauses };
        [false, true].into_iter().try_for_each(|same_ends| search.extend(same_ends, &mut found, meter))?;
    }
    Ok(found.iter().map(|rule| rule.iter().map(|&nogood| languages.constraint(nogood)).collect()).collect())
}

struct RuleSearch<'a> {
    monoid: &'a Monoid<'a>,
    languages: &'a Languages,
    /// The same without the empty word, which never leads to another node.
    moving: &'a Languages,
    clauses: Conditions,
}

impl RuleSearch<'_> {
    /// Branches on the first nogood that an assignment breaks, so the nogoods before it are `absent` in that branch.
    fn extend(&self, same_ends: bool, found: &mut Vec<Vec<Nogood>>, meter: &mut Meter) -> Result<()> {
        let clauses = &self.clauses;
        let mut pending = vec![(Vec::new(), Vec::new(), Rc::new(clauses.assignments.iter().collect_vec()))];
        'branches: while let Some((present, mut absent, open)) = pending.pop() {
            let known = self.consequences(&present, self.moving, same_ends, meter)?;
            if absent.iter().any(|&nogood| known.include(nogood)) {
                continue;
            }
            for rule in found.iter() {
                if known.imply(rule, meter)? {
                    continue 'branches;
                }
            }
            meter.spend(open.len() * clauses.pairs.len() * (4 + absent.len() / 2))?;
            let open = open.iter().filter(|values| !clauses.against(values).any(|nogood| known.include(nogood)));
            let open = Rc::new(open.copied().collect_vec());
            let can_add = |&nogood: &Nogood| {
                let repeats_source = same_ends && [nogood.ends.0, nogood.ends.1].contains(&Conjunction::TARGET);
                !repeats_source
                    && !self.moving.of(nogood).members.is_empty()
                    && !absent.iter().any(|&other| self.moving.implies(nogood, other))
            };
            let Some(hardest) = open.iter().min_by_key(|values| clauses.against(values).filter(can_add).count()) else {
                self.record(self.weakest(&known, meter)?, found, meter)?;
                continue;
            };
            let first = pending.len();
            for nogood in clauses.against(hardest).filter(can_add).collect_vec() {
                pending.push(([&present[..], &[nogood]].concat(), absent.clone(), open.clone()));
                absent.push(nogood);
            }
            pending[first..].reverse();
        }
        Ok(())
    }

    fn consequences(
        &self,
        rule: &[Nogood],
        languages: &Languages,
        same_ends: bool,
        meter: &mut Meter,
    ) -> Result<Consequences> {
        let (size, variables, two_way) = (self.monoid.model.size, self.clauses.variables, self.monoid.two_way);
        meter.spend(100 + size * (2 * variables * variables + rule.len() * if two_way { 2 + size } else { 2 }))?;
        let mut steps = rule.iter().map(|&nogood| (nogood.ends, languages.of(nogood).allows.clone())).collect_vec();
        if two_way {
            steps.extend(steps.iter().map(|((from, to), allows)| ((*to, *from), allows.converse())).collect_vec());
        }
        if same_ends {
            let ends = [(Conjunction::SOURCE, Conjunction::TARGET), (Conjunction::TARGET, Conjunction::SOURCE)];
            steps.extend(ends.map(|ends| (ends, Relation::identity(size))));
        }
        let edges = Adjacency::group(variables, || {
            steps.iter().enumerate().map(|(index, &((from, to), _))| (from as u32, (index as u32, to as u32)))
        });
        let network = RelationGraph { relations: steps.into_iter().map(|step| step.1).collect(), edges };
        let (mut allowed, mut spread) =
            (vec![vec![Relation::full(size); variables]; variables], ValueSets::new(variables));
        for (from, value) in (0..variables).cartesian_product(0..size) {
            meter.spend(10 + spread.run(&network, [(from as u32, Bits::single(value))], |_, _| true))?;
            spread.drain(|to, values| allowed[from][to as usize].row_mut(value).intersect_with(values));
        }
        Ok(Consequences(allowed))
    }

    /// A sound rule among these consequences, with no atom that it would be sound without.
    fn weakest(&self, known: &Consequences, meter: &mut Meter) -> Result<Vec<Nogood>> {
        let Conditions { assignments, pairs, .. } = &self.clauses;
        let broken = |values| self.clauses.against(values).filter(|&nogood| known.include(nogood));
        let strength = |nogood: &Nogood| (self.languages.of(*nogood).members.len(), nogood.ends, nogood.values);
        let mut rule = assignments.iter().flat_map(broken).sorted_by_cached_key(strength).dedup().collect_vec();
        meter.spend(assignments.len() * (20 * pairs.len() + 2 * rule.len()))?;
        // The strongest go first, while each is taken to rule out its own values only.
        let mut breaks = assignments.iter().map(|values| broken(values).count()).collect_vec();
        rule.retain(|&nogood| {
            let own = || assignments.iter().positions(|values| Nogood::against(values, nogood.ends) == nogood);
            let needed = own().any(|index| breaks[index] == 1);
            own().filter(|_| !needed).for_each(|index| breaks[index] -= 1);
            needed
        });
        for index in (0..rule.len()).rev() {
            meter.spend(assignments.len() * rule.len())?;
            let nogood = rule.remove(index);
            let others = rule.iter().map(|&other| self.languages.constraint(other)).collect_vec();
            if assignments.iter().any(|values| others.iter().all(|other| other.allows(values))) {
                rule.insert(index, nogood);
            }
        }
        Ok(rule)
    }

    /// Adds a rule, and drops those that plainly imply it.
    fn record(&self, rule: Vec<Nogood>, found: &mut Vec<Vec<Nogood>>, meter: &mut Meter) -> Result<()> {
        for earlier in std::mem::take(found) {
            if !self.consequences(&earlier, self.languages, false, meter)?.imply(&rule, meter)? {
                found.push(earlier);
            }
        }
        found.push(rule);
        Ok(())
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
        let mut places = (0..=last).map(|variable| usize::from(variable == Conjunction::TARGET)).collect_vec();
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
