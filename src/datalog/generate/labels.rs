//! The program of a closure: a predicate for each label that is needed, with the rules that imply it.

use super::draft::Draft;
use crate::automata::walk::{Move, Walk};
use crate::automata::{Letter, Nfa};
use crate::base::{Bits, Result};
use crate::datalog::{Literal, Pred, Var};
use crate::plan::ClosurePlan;
use crate::plan::link::Link;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A longer path gets a predicate of its own.
const LONGEST_CHAIN: usize = 6;

/// Writes the labels' rules. Each predicate becomes one more of the draft's relations.
pub(super) struct LabelWriter<'a> {
    plan: &'a ClosurePlan<'a>,
    /// For each class that has been written, the steps along relations that are its members.
    members: FxHashMap<usize, Vec<Letter>>,
}

impl<'a> LabelWriter<'a> {
    pub fn write_all(draft: &mut Draft, plan: &'a ClosurePlan<'a>) -> Result<Self> {
        let mut writer = Self { plan, members: FxHashMap::default() };
        for class in plan.implied.classes_behind(plan.queries.iter()).iter() {
            let members = writer.write_class(draft, class)?;
            writer.members.insert(class, members);
        }
        Ok(writer)
    }

    /// A path over the labels as a walk over the relations.
    pub fn walk(&self, path: &Nfa) -> Walk {
        let path = self.plan.implied.pruned(path);
        let along = |step: Letter| match self.plan.implied.hierarchy.class_of(step) {
            Some((class, is_inverse)) => {
                self.members[&class].iter().map(|&own| if is_inverse { own.inverse() } else { own }).collect_vec()
            }
            None => self.plan.steps.along(step).collect(),
        };
        let edges = path
            .edges()
            .flat_map(|(from, step, to)| along(step).into_iter().map(move |step| (from, Move::along(step), to)));
        Walk::new(path.states(), path.initial.clone(), path.accepting.clone(), edges)
    }

    fn write_class(&self, draft: &mut Draft, class: usize) -> Result<Vec<Letter>> {
        let (implied, ends) = (self.plan.implied, [Var::X, Var::Y]);
        let (members, bodies) = (&implied.hierarchy.classes[class].members, &implied.bodies[class]);
        let edges = members.iter().flat_map(|&member| self.plan.steps.along(member)).collect_vec();
        if bodies.is_empty() && edges.len() == 1 {
            return Ok(edges);
        }
        let spec = &implied.hierarchy.spec.0;
        let (label, word) = (&spec.labels[members[0].index()], word(&spec.labels[members[0].index()]));
        let name = format!("implied_{word}");
        draft.section(format!("{name}(X, Y): there is an edge {} from X to Y.", spec.spell(label)));
        let own = draft.derived(&name, ends);
        // Where the rules only join two edges, one of the two can be an edge that is not itself joined. That is linear.
        let is_linearised = bodies.iter().all(|body| body.own_ends[0] == body.own_ends[1])
            && bodies.iter().any(|body| body.own_ends[0]);
        let unjoined = match &edges[..] {
            _ if !is_linearised => own,
            [only] if !only.is_backward() && bodies.iter().all(|body| body.own_ends[0]) => {
                draft.relations[only.index()]
            }
            _ => {
                let step = draft.derived(format!("one_{word}"), ends);
                draft.describe(step, "The edges that are not made by joining two.");
                step
            }
        };
        for step in &edges {
            draft.rule(
                unjoined.of(ends),
                [draft.relations[step.index()].of(<[Var; 2]>::from(step.orient(Var::X, Var::Y))).into()],
            )?;
        }
        draft.rule(own.of(ends), [unjoined.of(ends).into()])?;
        for body in bodies {
            let [first, last] = body.own_ends;
            for middle in ways(draft, &format!("path_to_{word}"), &self.walk(&body.middle))? {
                let steps = first
                    .then_some(LabelHop::Along(own))
                    .into_iter()
                    .chain(middle)
                    .chain(last.then_some(LabelHop::Along(unjoined)));
                chain_rule(draft, if first || last { own } else { unjoined }, steps.collect())?;
            }
        }
        draft.relations.push(own);
        Ok(vec![Letter::forward(draft.relations.len() - 1)])
    }
}

/// One step of a rule's body.
enum LabelHop {
    Along(Pred),
    ByAnyOf(Vec<Link>),
}

/// Chains of hops that together have the walk's answers.
fn ways(draft: &mut Draft, name: &str, walk: &Walk) -> Result<Vec<Vec<LabelHop>>> {
    let (steps, mut ways) =
        (walk.without_empty_word().reduced(), Vec::from_iter(walk.accepts_empty_word().then(Vec::new)));
    let bundles = steps.bundles();
    let is_chain = bundles.iter().map(|bundle| bundle.0).eq((0..steps.states()).tuple_windows())
        && (&steps.initial, &steps.accepting) == (&Bits::single(0), &Bits::single(bundles.len()));
    if is_chain && bundles.len() <= LONGEST_CHAIN {
        ways.push(
            bundles
                .into_iter()
                .map(|(_, moves)| LabelHop::ByAnyOf(moves.into_iter().map(Link::from).collect()))
                .collect(),
        );
    } else if steps.states() > 0 {
        ways.push(vec![LabelHop::Along(draft.walk(name, &steps)?)]);
    }
    Ok(ways)
}

fn chain_rule(draft: &mut Draft, head: Pred, hops: Vec<LabelHop>) -> Result<()> {
    let (last, mut body) = (Var::Node(hops.len() as u16), Vec::<Literal>::new());
    for (hop, (from, to)) in hops.into_iter().zip((0..).map(Var::Node).tuple_windows()) {
        match hop {
            LabelHop::Along(pred) => body.push(pred.of([from, to]).into()),
            LabelHop::ByAnyOf(links) => body.extend(draft.link(&links, from, to)?),
        }
    }
    draft.rule(head.of([Var::X, last]), body)
}

/// The telling part of a name: of an IRI, its last word.
pub(super) fn word(name: &str) -> &str {
    crate::syntax::as_iri(name).and_then(|iri| iri.rsplit(['/', '#']).find(|word| !word.is_empty())).unwrap_or(name)
}
