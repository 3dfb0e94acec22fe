//! Cuts rules into the few shapes that the fixed ascent program knows. Each step reads one relation that is being
//! derived and at most one other, and passes on only the variables that are still needed.

use crate::base::OrderedSet;
use crate::datalog::{Atom, Literal, Rule, Stratum, Var};
use itertools::Itertools;
use smallvec::SmallVec;

/// Positions in a row. In a step with two rows, those of the second follow those of the first.
pub(super) type ColumnList = SmallVec<[usize; 4]>;

/// The rows of a relation that fit an atom, by the values of some columns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct JoinIndex {
    pub relation: usize,
    pub key: ColumnList,
}

/// What a step makes of its rows.
#[derive(Clone, Debug)]
pub(super) struct Projection {
    /// The number of columns of the first row.
    pub split: usize,
    /// ColumnList that must be equal, or else must differ.
    pub tests: Vec<(usize, usize, bool)>,
    pub relation: usize,
    pub columns: ColumnList,
}

#[derive(Clone, Debug)]
pub(super) enum JoinShape {
    Copy,
    /// Joins with the finished index of this number.
    Probe(usize),
    /// Passes if the finished index of this number has no such key.
    Unless(usize),
    /// Joins with a relation that is also being derived.
    Join(JoinIndex),
}

#[derive(Clone, Debug)]
pub(super) struct JoinStep {
    pub input: JoinIndex,
    pub shape: JoinShape,
    pub output: Projection,
}

/// One stratum's rules. Relations are numbered as the program's predicates, with those between steps after them.
pub(super) struct JoinSteps {
    pub steps: Vec<JoinStep>,
    pub indexes: OrderedSet<JoinIndex>,
    pub relations: usize,
    /// The most columns in a row.
    pub width: usize,
    /// The relations that a rule with no body makes true.
    pub facts: Vec<usize>,
}

impl JoinSteps {
    pub fn of(stratum: &Stratum, predicates: usize) -> Self {
        let mut steps = Self {
            steps: Vec::new(),
            indexes: OrderedSet::default(),
            relations: predicates,
            width: 0,
            facts: Vec::new(),
        };
        stratum.rules.iter().for_each(|rule| steps.add(rule, stratum));
        steps
    }

    fn add(&mut self, rule: &Rule, stratum: &Stratum) {
        let mut waiting = rule.body.iter().collect_vec();
        let is_derived = |literal: &&Literal| matches!(literal, Literal::Holds(atom) if stratum.derives(atom.pred));
        let is_positive = |literal: &&Literal| matches!(literal, Literal::Holds(_));
        let first = waiting.iter().position(is_derived).or_else(|| waiting.iter().position(is_positive));
        let (mut relation, mut vars) = match first.and_then(|first| waiting.remove(first).atom()) {
            Some(atom) => (atom.pred.0, atom.vars.to_vec()),
            None => {
                self.facts.push(self.relations);
                (self.fresh(), Vec::new())
            }
        };
        loop {
            let next = next_literal(&waiting, &vars).map(|index| waiting.remove(index));
            let other = next.and_then(Literal::atom);
            let column_of =
                |vars: &[Var], var: &Var| vars.iter().position(|own| own == var).expect("the variable is bound");
            let shared =
                other.iter().flat_map(|atom| atom.vars.iter().enumerate()).filter(|(_, var)| vars.contains(var));
            let (other_key, key): (ColumnList, ColumnList) =
                shared.map(|(column, var)| (column, column_of(&vars, var))).unzip();
            let index = |atom: &Atom| JoinIndex { relation: atom.pred.0, key: other_key.clone() };
            let shape = match next {
                Some(Literal::Holds(atom)) if stratum.derives(atom.pred) => JoinShape::Join(index(atom)),
                Some(Literal::Holds(atom)) => JoinShape::Probe(self.indexes.insert_full(index(atom)).0),
                Some(Literal::Not(atom)) => JoinShape::Unless(self.indexes.insert_full(index(atom)).0),
                _ => JoinShape::Copy,
            };
            let (input, split) = (JoinIndex { relation, key }, vars.len());
            vars.extend(other.iter().filter(|_| !matches!(shape, JoinShape::Unless(_))).flat_map(|atom| &atom.vars));
            self.width = self.width.max(split).max(other.map_or(0, |atom| atom.vars.len())).max(rule.head.vars.len());

            let is_keyed = |column: usize| column >= split && other_key.contains(&(column - split));
            let repeats = vars.iter().enumerate().map(|(column, var)| (column_of(&vars, var), column, true));
            let mut tests = repeats.filter(|&(first, column, _)| first != column && !is_keyed(column)).collect_vec();
            waiting.retain(|literal| match literal {
                Literal::Differ(one, other) if vars.contains(one) && vars.contains(other) => {
                    tests.push((column_of(&vars, one), column_of(&vars, other), false));
                    false
                }
                _ => true,
            });
            let is_needed =
                |var: &Var| rule.head.vars.contains(var) || waiting.iter().any(|literal| literal.vars().contains(var));
            let kept = if waiting.is_empty() {
                rule.head.vars.to_vec()
            } else {
                vars.iter().copied().unique().filter(is_needed).collect()
            };
            relation = if waiting.is_empty() { rule.head.pred.0 } else { self.fresh() };
            let columns = kept.iter().map(|var| column_of(&vars, var)).collect();
            self.steps.push(JoinStep { input, shape, output: Projection { split, tests, relation, columns } });
            if waiting.is_empty() {
                return;
            }
            vars = kept;
        }
    }

    fn fresh(&mut self) -> usize {
        self.relations += 1;
        self.relations - 1
    }
}

/// Tests come before joins, and joins on a shared variable before products.
fn next_literal(waiting: &[&Literal], bound: &[Var]) -> Option<usize> {
    let cost = |literal: &Literal| {
        let known = literal.vars().iter().filter(|var| bound.contains(var)).count();
        match literal {
            Literal::Differ(..) => None,
            _ if known == literal.vars().len() => Some(0),
            Literal::Not(_) => None,
            Literal::Holds(_) => Some(if known > 0 { 1 } else { 2 }),
        }
    };
    waiting.iter().enumerate().filter_map(|(index, literal)| Some((cost(literal)?, index))).min().map(|best| best.1)
}
