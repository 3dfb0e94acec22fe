//! Turns most of a large program into data. Engines plan or compile each rule, but read a row of a table for nothing.

use super::{Atom, Literal, Pred, Predicate, Program, Role, Rule, Section, Var, as_word};
use crate::base::{OrderedMap, OrderedSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The first column of a family's relation.
const TAG: Var = Var::Tag(0);

impl Predicate {
    /// What the predicates that may be stored as one relation have in common.
    pub(super) fn kin(&self) -> Option<(&'static str, &[Var])> {
        Some((self.family?, &self.columns))
    }
}

impl Program {
    /// The joins that a semi-naive engine has to plan, roughly: each rule once for each derived atom in it. Only
    /// the rules that tabulating can merge count.
    pub(crate) fn planning_cost(&self) -> usize {
        let derived =
            |rule: &Rule| rule.positive().filter(|atom| self.predicate(atom.pred).role == Role::Derived).count();
        let is_of_a_family = |atom: &Atom| self.predicate(atom.pred).family.is_some();
        let merging = self.rules().filter(|rule| rule.positive().chain([&rule.head]).any(is_of_a_family));
        merging.map(|rule| rule.body.len() * derived(rule).max(1)).sum()
    }

    /// The same program with one relation for each family, whose first column tells the members apart, and one rule
    /// for each shape of rule, joined with a table that has a row for each rule of that shape.
    pub(crate) fn tabulated(&self) -> Self {
        let mut program = self.clone();
        program.narrow();
        program.adopt_views();
        let tagged = program.merge_families();
        let mut sections = std::mem::take(&mut program.sections);
        for section in &mut sections {
            let mut shapes = OrderedMap::<Rule, OrderedMap<Vec<u32>, String>>::default();
            for rule in section.rules.drain(..) {
                let names = program.names_in(&rule);
                let (shape, tags) = shape_of(rule, &tagged);
                shapes.entry(shape).or_default().insert(tags, names);
            }
            section.rules = shapes.into_iter().map(|(shape, rows)| program.with_table(shape, rows)).collect();
        }
        program.sections = sections;
        program.drop_unused();
        program
    }

    /// Makes the rules of families read the views and plain steps, forwards or backwards, through a family of their own.
    fn adopt_views(&mut self) {
        let mut copies = OrderedSet::default();
        let first = self.predicates.len();
        for rule in self.sections.iter_mut().flat_map(|section| &mut section.rules) {
            if self.predicates[rule.head.pred.0].family.is_none() {
                continue;
            }
            let is_step = |predicate: &Predicate| predicate.family.is_none() && predicate.columns == [Var::X, Var::Y];
            for atom in rule.atoms_mut().filter(|atom| is_step(&self.predicates[atom.pred.0])) {
                let backwards = atom.vars[0] > atom.vars[1];
                atom.pred = Pred(first + copies.insert_full((atom.pred, backwards)).0);
                atom.vars.sort();
            }
        }
        let mut rules = Vec::new();
        for (view, backwards) in copies {
            let (prefix, ends) = if backwards { ("back_", [Var::Y, Var::X]) } else { ("", [Var::X, Var::Y]) };
            let name = format!("{prefix}{}", self.predicate(view).name);
            let copy = self
                .declare(Predicate { family: Some("tuple"), ..Predicate::new(name, [Var::X, Var::Y], Role::Derived) });
            rules.push(Rule { head: copy.of([Var::X, Var::Y]), body: vec![view.of(ends).into()] });
        }
        self.sections.insert(0, Section { comment: "The views' tuples, in one relation.".to_owned(), rules });
    }

    /// Declares a relation for each family, and returns the relation and the tag of each member.
    fn merge_families(&mut self) -> FxHashMap<Pred, (Pred, u32)> {
        let mut families = OrderedMap::<_, Vec<Pred>>::default();
        for (pred, predicate) in self.preds().filter(|&(pred, _)| !self.is_output(pred)) {
            if let Some((family, columns)) = predicate.kin() {
                families.entry((family, columns.to_vec())).or_default().push(pred);
            }
        }
        families.retain(|_, members| members.len() > 1);
        if !families.is_empty() {
            let legend = "As there are many rules, those of one shape are written once and joined with a table that has \
                          a row for each. Predicates of one kind share a relation, in which the tag K0 tells them apart. \
                          Each row names the predicates that its tags stand for.";
            self.header.extend([String::new(), legend.to_owned()]);
        }
        let mut tagged = FxHashMap::default();
        for ((family, columns), members) in families {
            let relation = self.declare(Predicate::new(family, [vec![TAG], columns].concat(), Role::Derived));
            tagged.extend(members.iter().zip(0..).map(|(&member, tag)| (member, (relation, tag))));
        }
        tagged
    }

    /// `head from premise, premise`.
    fn names_in(&self, rule: &Rule) -> String {
        let name = |atom: &Atom| as_word(&self.predicate(atom.pred).name);
        let premise = |literal: &Literal| {
            literal
                .atom()
                .map(|atom| format!("{}{}", if let Literal::Not(_) = literal { "not " } else { "" }, name(atom)))
        };
        format!("{} from {}", name(&rule.head), rule.body.iter().filter_map(premise).join(", "))
    }

    /// Joins the shape with a table of its tags, as soon as one of them is known.
    fn with_table(&mut self, mut shape: Rule, rows: OrderedMap<Vec<u32>, String>) -> Rule {
        let (rows, row_names): (Vec<_>, _) = rows.into_iter().unzip();
        let columns = (0..rows[0].len() as u16).map(Var::Tag).collect_vec();
        if !columns.is_empty() {
            let is_tagged = |atom: &Atom| matches!(atom.vars.first(), Some(Var::Tag(_)));
            let at = shape.body.iter().position(|literal| matches!(literal, Literal::Holds(atom) if is_tagged(atom)));
            let head = &self.predicate(shape.head.pred).name;
            let meaning = Some(format!("The rules of one shape for {head}, a row each."));
            let table = Predicate::new(format!("rules_for_{head}"), columns.clone(), Role::Table(rows));
            let table = self.declare(Predicate { meaning, row_names, ..table });
            shape.body.insert(at.map_or(0, |at| at + 1), table.of(columns).into());
        }
        shape
    }

    fn declare(&mut self, predicate: Predicate) -> Pred {
        self.predicates.push(predicate);
        Pred(self.predicates.len() - 1)
    }
}

/// The rule with a tag variable for each member of a family, and the tags that those stand for.
fn shape_of(mut rule: Rule, tagged: &FxHashMap<Pred, (Pred, u32)>) -> (Rule, Vec<u32>) {
    let mut tags = Vec::new();
    for atom in rule.atoms_mut() {
        if let Some(&(relation, tag)) = tagged.get(&atom.pred) {
            atom.pred = relation;
            atom.vars.insert(0, Var::Tag(tags.len() as u16));
            tags.push(tag);
        }
    }
    (rule, tags)
}
