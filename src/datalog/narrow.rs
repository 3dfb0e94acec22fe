//! Splits wide rules. A semi-naive engine joins a body once for each recursive atom in it, which is quadratic.

use super::{Atom, Literal, Pred, Predicate, Program, Rule, Section};
use crate::base::OrderedMap;
use itertools::Itertools;

/// A rule may keep this many atoms of one family on the same variables.
const WIDEST: usize = 2;

impl Program {
    /// Replaces the atoms of one family on the same variables by new members of it that stand for several each. Rules
    /// share these conjunctions, which are nested as a balanced tree so that they add few rounds.
    pub(super) fn narrow(&mut self) {
        let mut conjunctions = Conjunctions { predicates: &mut self.predicates, of: OrderedMap::default() };
        for rule in self.sections.iter_mut().flat_map(|section| &mut section.rules) {
            conjunctions.narrow(rule);
        }
        let Conjunctions { predicates, of } = conjunctions;
        let define = |(atoms, pred): (Vec<Atom>, Pred)| Rule {
            head: pred.of(predicates[pred.0].columns.iter().copied()),
            body: atoms.into_iter().map(Literal::from).collect(),
        };
        let rules = of.into_iter().map(define).collect();
        self.sections.push(Section { comment: "Conjunctions, which keep the rules narrow.".to_owned(), rules });
    }
}

struct Conjunctions<'a> {
    predicates: &'a mut Vec<Predicate>,
    /// The predicate that each body defines, on its own columns.
    of: OrderedMap<Vec<Atom>, Pred>,
}

impl Conjunctions<'_> {
    fn narrow(&mut self, rule: &mut Rule) {
        if rule.body.len() <= WIDEST {
            return;
        }
        // Literals outside the families are each a group of their own.
        let mut groups = OrderedMap::<_, Vec<Literal>>::default();
        for (index, mut literal) in rule.body.drain(..).enumerate() {
            let mut kin = None;
            if let Literal::Holds(atom) = &mut literal {
                self.align(atom);
                kin = self.predicates[atom.pred.0].kin().map(|kin| (kin.0, kin.1.to_vec(), atom.vars.clone()));
            }
            groups.entry(kin.ok_or(index)).or_default().push(literal);
        }
        for group in groups.into_values() {
            if group.len() <= WIDEST {
                rule.body.extend(group);
                continue;
            }
            let atoms = group.iter().filter_map(Literal::atom).sorted_by_key(|atom| atom.pred).collect_vec();
            for part in atoms.chunks(atoms.len().div_ceil(WIDEST)) {
                rule.body.push(self.all(part).of(part[0].vars.iter().copied()).into());
            }
        }
    }

    /// Gives an atom whose variables are its columns in another order a predicate that takes them in order. Otherwise
    /// each mix of orders would be a shape of its own.
    fn align(&mut self, atom: &mut Atom) {
        let Some((_, columns)) = self.predicates[atom.pred.0].kin() else { return };
        if atom.vars[..] != *columns && atom.vars.iter().sorted().eq(columns.iter().sorted()) {
            let vars = columns.iter().copied().collect();
            *atom = Atom { pred: self.define(vec![atom.clone()]), vars };
        }
    }

    fn all(&mut self, atoms: &[&Atom]) -> Pred {
        if let [only] = atoms {
            return only.pred;
        }
        let (left, right) = atoms.split_at(atoms.len() / 2);
        let halves = [self.all(left), self.all(right)];
        self.define(halves.map(|half| half.of(self.predicates[half.0].columns.iter().copied())).into())
    }

    fn define(&mut self, body: Vec<Atom>) -> Pred {
        let model = &self.predicates[body[0].pred.0];
        let name = match &body[..] {
            [_, second] => {
                let second = &self.predicates[second.pred.0].name;
                let own_part = model.family.and_then(|family| second.strip_prefix(family)?.strip_prefix('_'));
                format!("{}_and_{}", model.name, own_part.unwrap_or(second))
            }
            _ => format!("{}_at_{}", model.name, body[0].vars.iter().join("")),
        };
        let conjunction = Predicate { name, meaning: None, ..model.clone() };
        *self.of.entry(body).or_insert_with(|| {
            self.predicates.push(conjunction);
            Pred(self.predicates.len() - 1)
        })
    }
}
