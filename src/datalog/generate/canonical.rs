//! The canonical program of the game with n pebbles, in nogood form.

use super::draft::Draft;
use super::finish::Kept;
use crate::base::{Bits, Limits, OrderedMap, Result};
use crate::datalog::{Atom, Literal, Pred, Program, Role, Var};
use crate::plan::Options;
use crate::template::{Model, Structure};
use itertools::Itertools;

const FAMILIES: [&str; 9] = ["no0", "no1", "no2", "no3", "no4", "no5", "no6", "no7", "no8"];

/// What says that a node is in one of the template's unary relations.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// An input, as in P_B^n.
    Relation(Pred),
    /// Being this parameter, as in Q_B^n.
    Parameter(Var),
}

/// The predicate `no_b̄(x̄)` says that the nodes x̄ cannot map to the elements b̄.
pub(super) struct CanonicalGame<'a> {
    pub model: &'a Model,
    pub nullable: &'a Bits,
    pub variables: usize,
    /// The unary relations that the game knows, by their number in the model.
    pub marks: Vec<(usize, Mark)>,
    /// `between(X, S, T)`, if only those nodes and pairs are played.
    pub arena: Option<Pred>,
    /// Whether one predicate serves every order of its elements. Otherwise rules permute them, as in the definition.
    pub sorted: bool,
    pub prefix: &'static str,
}

/// The predicates of a game, by their elements.
pub(super) struct Predicates {
    preds: OrderedMap<Vec<usize>, Pred>,
    parameters: Vec<Var>,
    sorted: bool,
}

impl Predicates {
    /// Says that the nodes cannot map to the elements. With none, the game is won.
    pub fn atom(&self, variables: impl IntoIterator<Item = (usize, Var)>) -> Atom {
        let mut variables = variables.into_iter().collect_vec();
        if self.sorted {
            variables.sort_by_key(|pebble| pebble.0);
        }
        let (elements, nodes): (Vec<_>, Vec<_>) = variables.into_iter().unzip();
        self.preds[&elements].of(nodes.into_iter().chain(self.parameters.iter().copied()))
    }
}

impl CanonicalGame<'_> {
    /// Writes the rules. The nogood on no nodes is called `won`.
    pub fn write(&self, draft: &mut Draft, won: &str) -> Result<Predicates> {
        let size = self.model.size;
        let parameters = self
            .marks
            .iter()
            .filter_map(|mark| if let Mark::Parameter(var) = mark.1 { Some(var) } else { None })
            .collect_vec();
        let tuples = |length: usize| -> Vec<Vec<usize>> {
            if self.sorted {
                (0..size).combinations_with_replacement(length).collect()
            } else {
                (0..length).map(|_| 0..size).multi_cartesian_product().collect()
            }
        };
        draft.expect_room(self.least_atoms())?;
        let mut no = Predicates { preds: OrderedMap::default(), parameters, sorted: self.sorted };
        for elements in (0..=self.variables).flat_map(tuples) {
            let columns = nodes().take(elements.len()).chain(no.parameters.iter().copied());
            let name = format!("{}no_{}", self.prefix, elements.iter().map(|element| format!("b{element}")).join("_"));
            let pred = match FAMILIES.get(elements.len()) {
                _ if elements.is_empty() => draft.derived(won, columns),
                Some(family) => draft.derived_in(family, name, columns),
                None => draft.derived(name, columns),
            };
            no.preds.insert(elements, pred);
        }
        let placed = |elements: &[usize]| elements.iter().copied().zip(nodes()).collect_vec();

        self.write_facts(draft, &no)?;
        draft.section("A nogood holds with its positions in any order.");
        for elements in (2..=self.variables).flat_map(tuples) {
            for at in (1..elements.len()).filter(|&at| !self.sorted || elements[at - 1] == elements[at]) {
                let mut swapped = placed(&elements);
                swapped.swap(at - 1, at);
                draft.rule(no.atom(swapped), [no.atom(placed(&elements)).into()])?;
            }
        }
        draft.section("A nogood stays one with a pebble on any further node.");
        for (elements, extra) in (1..self.variables).flat_map(tuples).cartesian_product(0..size) {
            let anywhere = self
                .inside(Var::Node(elements.len() as u16))
                .unwrap_or_else(|| draft.node(Var::Node(elements.len() as u16)));
            draft.rule(
                no.atom(placed(&[&elements[..], &[extra]].concat())),
                [no.atom(placed(&elements)).into(), anywhere],
            )?;
        }
        draft
            .section(format!("If one node has no element left, the others are a nogood. With no others, {won} holds."));
        for elements in (0..self.variables).rev().flat_map(tuples) {
            let body = (0..size).map(|last| no.atom(placed(&[&elements[..], &[last]].concat())).into()).collect_vec();
            let any_node = (size == 0).then(|| draft.node(Var::X));
            draft.rule(no.atom(placed(&elements)), body.into_iter().chain(any_node))?;
        }
        Ok(no)
    }

    /// The nogoods that single tuples and marks give.
    fn write_facts(&self, draft: &mut Draft, no: &Predicates) -> Result<()> {
        let (x, y, elements) = (Var::X, Var::Y, 0..self.model.size);
        draft.section(format!("{}no_bI_bJ(X, Y) says that X and Y cannot map to bI and bJ. A tuple rules out each pair that its relation lacks in the template.", self.prefix));
        for (view, relation) in self.model.binary.iter().enumerate() {
            let (tuples, nullable) = (draft.relations[view], self.nullable.contains(view));
            for (tail, head) in elements
                .clone()
                .cartesian_product(elements.clone())
                .filter(|&(tail, head)| !relation.contains(tail, head))
            {
                if self.variables > 1 {
                    let body = [
                        self.inside(x),
                        Some(tuples.of([x, y]).into()),
                        self.inside(y),
                        nullable.then_some(Literal::Differ(x, y)),
                    ];
                    draft.rule(no.atom([(tail, x), (head, y)]), body.into_iter().flatten())?;
                }
                if tail == head && !nullable {
                    draft.rule(no.atom([(tail, x)]), [tuples.of([x, x]).into()].into_iter().chain(self.inside(x)))?;
                }
            }
        }
        draft.section("A marked node, such as an end of the pair, cannot map to an element that lacks its mark.");
        for &(relation, mark) in &self.marks {
            for element in elements.clone().filter(|&element| !self.model.unary[relation].contains(element)) {
                match mark {
                    Mark::Relation(marked) => draft.rule(no.atom([(element, x)]), [marked.of([x]).into()])?,
                    Mark::Parameter(end) => draft.rule(no.atom([(element, end)]), self.inside(end))?,
                }
            }
        }
        Ok(())
    }

    fn inside(&self, node: Var) -> Option<Literal> {
        self.arena.map(|between| between.of([node, Var::S, Var::T]).into())
    }

    /// A bound from below on the program's size, so that a hopeless one is refused before it is begun.
    fn least_atoms(&self) -> usize {
        let grow = |count: usize, length: usize| match self.sorted {
            true => count.saturating_mul(self.model.size + length - 1) / length,
            false => count.saturating_mul(self.model.size),
        };
        let longest = (1..=self.variables.min(1 << 16))
            .try_fold(1, |count, length| Some(grow(count, length)).filter(|&count| count < 1 << 32));
        longest.map_or(usize::MAX, |count| count.max(self.variables).saturating_mul(self.variables.max(4)))
    }
}

fn nodes() -> impl Iterator<Item = Var> {
    (0..).map(Var::Node)
}

impl Structure {
    /// P_B^n, with this structure as B. On a structure A with relations of the same names, it derives `certain`
    /// exactly when Spoiler wins the existential game with n pebbles, which proves that A does not map to B.
    ///
    /// # Errors
    /// If `variables` is 0, or the program is past its limit.
    pub fn canonical_program(&self, variables: usize, limits: &Limits) -> Result<Program> {
        Options { variables, ..Default::default() }.check()?;
        let mut draft = Draft::new("certain", self.binary_names.iter().map(String::as_str), limits);
        let marks = self
            .unary_names
            .iter()
            .enumerate()
            .map(|(index, name)| (index, Mark::Relation(draft.input(name, Role::Marked(index)))))
            .collect();
        let game = CanonicalGame {
            model: &self.model,
            nullable: &Bits::new(),
            variables,
            marks,
            arena: None,
            sorted: false,
            prefix: "",
        };
        let won = game.write(&mut draft, "certain")?.atom([]).pred;
        let header = vec![format!(
            "P_B^{variables} for a structure B with {} elements: if it derives certain, the input does not map to B.",
            self.model.size
        )];
        Ok(Program { header, ..draft.finish(won, Kept::Everything)? })
    }
}
