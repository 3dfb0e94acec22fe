//! A program that is being written.

use crate::base::{End, Limit, Limits, Meter, OrderedMap, Result};
use crate::datalog::{Atom, Literal, Pred, Predicate, Program, Role, Rule, Section, Var};
use crate::plan::link::Link;
use itertools::Itertools;

pub(super) const NODE_SECTION: usize = 0;
pub(super) const STEP_SECTION: usize = 1;

/// Rules may leave variables unbound: `finish` binds them to a fixed end, or to any node.
pub(crate) struct Draft {
    pub(super) program: Program,
    pub(super) node: Pred,
    /// The constants or the inputs of the fixed ends.
    pub(super) ends: [Option<Pred>; 2],
    /// The helper that stands for each set of links.
    pub(super) helpers: OrderedMap<(Vec<Link>, Vec<Pred>), Pred>,
    /// The relation that each view's tuples are read from.
    pub(super) relations: Vec<Pred>,
    /// For a view and the views that settle its choice, its other tuples.
    pub(super) unsettled: OrderedMap<(usize, Vec<usize>), Pred>,
    /// What the predicate of the current query's answers is called.
    pub(super) answer_name: String,
    /// Whether new predicates stay out of the families, and so keep their names in every target.
    is_plain: bool,
    atoms: Meter<'static>,
}

impl Draft {
    pub fn new<'a>(name: &str, views: impl Iterator<Item = &'a str>, limits: &Limits) -> Self {
        let view = |(index, name): (usize, &str)| Predicate::new(name, [Var::X, Var::Y], Role::View(index));
        let predicates = views.enumerate().map(view).collect_vec();
        let comments = ["The nodes are the names in the input.", "Steps that the rules below take along the tuples."];
        let sections = comments.map(|comment| Section { comment: comment.to_owned(), rules: Vec::new() }).into();
        let relations = (0..predicates.len()).map(Pred).collect();
        let program = Program {
            name: name.to_owned(),
            header: Vec::new(),
            predicates,
            sections,
            output: Pred(0),
            queries: Vec::new(),
            flags: Vec::new(),
            is_one_way: false,
            optimised: true,
            perfect: false,
        };
        let atoms = limits.meter(Limit::Rules, "the program");
        let mut draft = Self {
            program,
            node: Pred(0),
            ends: [None; 2],
            helpers: OrderedMap::default(),
            relations,
            unsettled: OrderedMap::default(),
            answer_name: "answer".to_owned(),
            is_plain: false,
            atoms,
        };
        draft.node = draft.derived("node", [Var::X]);
        draft
    }

    /// A unary relation that no rule derives.
    pub fn input(&mut self, name: &str, role: Role) -> Pred {
        self.declare(Predicate::new(name, [Var::X], role))
    }

    /// Fixes an end to one node, or to those of an input.
    pub fn fix(&mut self, end: End, role: Role) {
        let (one, other) = if let Role::Constant(_) = role { ("source", "target") } else { ("sources", "targets") };
        self.ends[end as usize] = Some(self.input(end.orient(one, other).0, role));
    }

    /// Whether the end is fixed to one node, so that no predicate keeps a column for it.
    pub fn is_constant(&self, end: End) -> bool {
        self.ends[end as usize].is_some_and(|pred| matches!(self.program.predicate(pred).role, Role::Constant(_)))
    }

    /// Whether the source and the target are fixed.
    pub fn fixed(&self) -> [bool; 2] {
        self.ends.map(|end| end.is_some())
    }

    pub fn derived(&mut self, name: impl Into<String>, columns: impl IntoIterator<Item = Var>) -> Pred {
        self.declare(Predicate::new(name, columns, Role::Derived))
    }

    pub fn derived_in(&mut self, family: &'static str, name: String, columns: impl IntoIterator<Item = Var>) -> Pred {
        let family = Some(family).filter(|_| !self.is_plain);
        self.declare(Predicate { family, ..Predicate::new(name, columns, Role::Derived) })
    }

    /// Declares the predicate of the current query's answers.
    pub fn answer(&mut self) -> Pred {
        self.derived(self.answer_name.clone(), [Var::S, Var::T])
    }

    /// Says what a fact of the predicate means.
    pub fn describe(&mut self, pred: Pred, meaning: impl Into<String>) {
        self.program.predicates[pred.0].meaning = Some(meaning.into());
    }

    /// Writes rules that are never tabulated.
    pub fn plainly<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.is_plain, true);
        let written = write(self);
        self.is_plain = before;
        written
    }

    fn declare(&mut self, predicate: Predicate) -> Pred {
        self.program.predicates.push(predicate);
        Pred(self.program.predicates.len() - 1)
    }

    pub fn name(&self, pred: Pred) -> &str {
        &self.program.predicate(pred).name
    }

    /// Starts a group of rules.
    pub fn section(&mut self, comment: impl Into<String>) {
        self.program.sections.push(Section { comment: comment.into(), rules: Vec::new() });
    }

    pub fn rule(&mut self, head: Atom, body: impl IntoIterator<Item = Literal>) -> Result<()> {
        self.rule_in(self.program.sections.len() - 1, head, body)
    }

    pub(super) fn rule_in(
        &mut self,
        section: usize,
        head: Atom,
        body: impl IntoIterator<Item = Literal>,
    ) -> Result<()> {
        let rule = Rule { head, body: body.into_iter().collect() };
        self.atoms.spend(1 + rule.body.len())?;
        self.program.sections[section].rules.push(rule);
        Ok(())
    }

    /// Refuses at once if this many more atoms would be too many.
    pub(super) fn expect_room(&self, atoms: usize) -> Result<()> {
        if atoms as u64 > self.atoms.left() { Err(self.atoms.refusal()) } else { Ok(()) }
    }

    pub fn node(&self, var: Var) -> Literal {
        self.node.of([var]).into()
    }
}
