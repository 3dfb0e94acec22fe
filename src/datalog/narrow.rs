//! Splits wide rules. A semi-naive engine joins a body once for each recursive atom in it, which is quadratic.

use super::{Atom, Literal, Pred, Predicate, Program, Rule, Section};
use crate::base::OrderedMap;
use itertools::Itertools;

/// A rule may keep this many atoms of one family on the same variables.
const WIDEST: usize = 2;
pub(super) const CONJUNCTION: &str = "conjunction";

impl Program {
    /// Replaces the atoms of one family on the same variables by a new member of it that stands for them all. Rules
    /// share these conjunctions, which are nested as a balanced tree so that they add few rounds.
    pub(super) fn narrow(&mut self) {
        let mut conjunctions = Conjunctions { predicates: &mut self.predicates, of: OrderedMap::default() };
        for rule in self.sections.iter_mut().flat_map(|section| &mut section.rules) {
            conjunctions.narrow(rule);
        }
        let define = |(&(one, other), both): (&(Pred, Pred), &Pred)| {
            let atom = |pred: Pred| pred.of(conjunctions.predicates[both.0].columns.iter().copied());
            Rule { head: atom(*both), body: vec![atom(one).into(), atom(other).into()] }
        };
        let rules = conjunctions.of.iter().map(define).collect_vec();
        if !rules.is_empty() {
            self.sections.push(Section { comment: "Conjunctions, which keep the rules narrow.".to_owned(), rules });
        }
    }
}

struct Conjunctions<'a> {
    predicates: &'a mut Vec<Predicate>,
    of: OrderedMap<(Pred, Pred), Pred>,
}

impl Conjunctions<'_> {
    fn narrow(&mut self, rule: &mut Rule) {
        // Literals outside the families are each a group of their own.
        let mut groups = OrderedMap::<_, Vec<&Literal>>::default();
        for (index, literal) in rule.body.iter().enumerate() {
            let kin = match literal {
                Literal::Holds(Atom { pred, vars }) => {
                    self.predicates[pred.0].kin().map(|(family, columns)| (family, columns.to_vec(), vars))
                }
                _ => None,
            };
            groups.entry(kin.ok_or(index)).or_default().push(literal);
        }
        let crowded = groups.values().filter(|group| group.len() > 1).count();
        let keep = if crowded > 1 { 1 } else { WIDEST };
        let mut body = Vec::new();
        for group in groups.into_values() {
            let atoms = group.iter().filter_map(|literal| literal.atom()).sorted_by_key(|atom| atom.pred).collect_vec();
            if atoms.len() <= keep {
                body.extend(group.into_iter().cloned());
            } else {
                for part in atoms.chunks(atoms.len().div_ceil(keep)) {
                    body.push(self.all(part).of(part[0].vars.iter().copied()).into());
                }
            }
        }
        rule.body = body;
    }

    fn all(&mut self, atoms: &[&Atom]) -> Pred {
        if let [only] = atoms {
            return only.pred;
        }
        let (left, right) = atoms.split_at(atoms.len() / 2);
        let halves = (self.all(left), self.all(right));
        *self.of.entry(halves).or_insert_with(|| {
            self.predicates.push(Predicate { name: CONJUNCTION.to_owned(), ..self.predicates[halves.0.0].clone() });
            Pred(self.predicates.len() - 1)
        })
    }
}
