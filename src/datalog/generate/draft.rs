//! A program that is being written.

use crate::automata::Letter;
use crate::automata::walk::MoveKind;
use crate::base::{End, Limit, Limits, Meter, OrderedMap, Result};
use crate::datalog::{Atom, Literal, Pred, Predicate, Program, Role, Rule, Section, Var};
use crate::plan::link::Link;
use itertools::Itertools;

const NODE_SECTION: usize = 0;
const STEP_SECTION: usize = 1;
/// A helper is named after its views if that takes no more than this many characters.
const LONGEST_NAME: usize = 40;

/// Rules may leave variables unbound: `finish` binds them to a fixed end, or to any node.
pub(crate) struct Draft {
    program: Program,
    node: Pred,
    /// The constants of the fixed ends.
    ends: [Option<Pred>; 2],
    /// The helper that stands for each set of links.
    helpers: OrderedMap<(Vec<Link>, Vec<Pred>), Pred>,
    /// The relation that each view's tuples are read from.
    pub(super) relations: Vec<Pred>,
    atoms: Meter<'static>,
}

impl Draft {
    pub fn new<'a>(name: &str, views: impl Iterator<Item = &'a str>, limits: &Limits) -> Self {
        let view = |(index, name): (usize, &str)| Predicate {
            name: name.to_owned(),
            columns: vec![Var::X, Var::Y],
            role: Role::View(index),
            family: None,
        };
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
            optimised: true,
            perfect: false,
        };
        let atoms = limits.meter(Limit::Rules, "the program");
        let mut draft =
            Self { program, node: Pred(0), ends: [None; 2], helpers: OrderedMap::default(), relations, atoms };
        draft.node = draft.derived("node", [Var::X]);
        draft
    }

    /// A unary relation that no rule derives.
    pub fn input(&mut self, name: &str, role: Role) -> Pred {
        self.declare(Predicate { name: name.to_owned(), columns: vec![Var::X], role, family: None })
    }

    pub fn fix(&mut self, end: End, node: &str) {
        self.ends[end as usize] = Some(self.input(end.orient("source", "target").0, Role::Constant(node.to_owned())));
    }

    /// Whether the source and the target are fixed.
    pub fn fixed(&self) -> [bool; 2] {
        self.ends.map(|end| end.is_some())
    }

    pub fn derived(&mut self, name: impl Into<String>, columns: impl IntoIterator<Item = Var>) -> Pred {
        self.declare(Predicate {
            name: name.into(),
            columns: columns.into_iter().collect(),
            role: Role::Derived,
            family: None,
        })
    }

    pub fn derived_in(&mut self, family: &'static str, name: String, columns: impl IntoIterator<Item = Var>) -> Pred {
        self.declare(Predicate {
            name,
            columns: columns.into_iter().collect(),
            role: Role::Derived,
            family: Some(family),
        })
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

    fn rule_in(&mut self, section: usize, head: Atom, body: impl IntoIterator<Item = Literal>) -> Result<()> {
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
        let name = links.iter().map(name_of).join("_or_");
        let kind = match links[0].kind {
            MoveKind::Cross if links.iter().any(|link| link.steps.len() > 1) => "joint",
            MoveKind::Cross => "step",
            MoveKind::Turn => "has_step",
            MoveKind::Loop => "has_loop",
        };
        if name.len() <= LONGEST_NAME { name } else { format!("{kind}_{}", self.helpers.len() + 1) }
    }

    /// The program for `output`. If `tidy`, what the output does not need is dropped.
    pub fn finish(mut self, output: Pred, tidy: bool) -> Result<Program> {
        for (pred, predicate) in self
            .program
            .preds()
            .filter(|(_, predicate)| predicate.role != Role::Derived)
            .map(|(pred, predicate)| (pred, predicate.columns.clone()))
            .collect_vec()
        {
            for &column in &predicate {
                self.rule_in(NODE_SECTION, self.node.of([column]), [pred.of(predicate.iter().copied()).into()])?;
            }
        }
        let Self { mut program, node, ends, .. } = self;
        (program.output, program.optimised) = (output, tidy);
        program.drop_dead_rules();
        if !program.rules().any(|rule| rule.head.pred == output) {
            let head = output.of(program.predicate(output).columns.iter().map(|_| Var::X));
            let never = Rule { head, body: vec![node.of([Var::X]).into(), Literal::Differ(Var::X, Var::X)] };
            program.sections.push(Section {
                comment: "No tuples can give an answer: this rule never fires.".to_owned(),
                rules: vec![never],
            });
        }
        for (end, constant) in End::BOTH.into_iter().zip(ends) {
            constant.into_iter().for_each(|constant| program.specialise(end.var(), constant));
        }
        for rule in program.sections.iter_mut().flat_map(|section| &mut section.rules) {
            rule.body.extend(rule.unbound().into_iter().map(|var| Literal::from(node.of([var]))));
        }
        if tidy {
            program.drop_unused();
        }
        program.sections.retain(|section| !section.rules.is_empty());
        Ok(program)
    }
}
