//! Turns a [`Plan`] into a [`Program`]. Each kind of plan, and each layer, writes its rules into a [`Draft`].

mod bounds;
mod canonical;
mod cases;
mod conjunctive;
mod draft;
mod header;
mod layers;
mod linear;

pub(crate) use header::header;

use super::{Pred, Program, Role, Var};
use crate::automata::Automata;
use crate::automata::walk::Walk;
use crate::base::{Bits, End, Result};
use crate::plan::{Method, Options, Plan, Wanted};
use crate::template::{Model, legend};
use canonical::{CanonicalGame, Mark};
use conjunctive::draft_conjunctive;
use draft::Draft;
use header::choices;
use layers::{Writer, half_game};
use linear::{Origin, from_end};

/// `perfect` says whether the program is proved to find every certain answer.
pub(crate) fn program(automata: &Automata, plan: &Plan, options: &Options, perfect: bool) -> Result<Program> {
    let mut draft = Draft::new(&automata.definition.name, automata.spec.views(), automata.limits());
    let ends = End::BOTH.map(|end| (end, end.orient(&options.from, &options.to).0.as_deref()));
    let marked = options.boolean.then(|| {
        ends.map(|(end, node)| {
            draft.input(
                end.orient("start", "goal").0,
                node.map_or(Role::Marked(end as usize), |node| Role::Constant(node.to_owned())),
            )
        })
    });
    for (end, node) in ends.into_iter().filter(|_| !options.boolean) {
        node.into_iter().for_each(|node| draft.fix(end, node));
    }

    let (literal, mut header) = (options.wants_definition(), header(automata, options, perfect));
    let output = match (plan, marked) {
        (Plan::Reachability(walk), None) => draft.answer_by_walk(walk)?,
        (Plan::Reachability(walk), Some(marked)) => certain_by_walk(&mut draft, walk, marked)?,
        (&Plan::Conjunctive { automata, cache, variables }, _) => {
            draft_conjunctive(automata, cache, &mut draft, variables)?
        }
        (Plan::HiddenChoices(plan), _) if plan.wanted == Wanted::Cases => {
            if !plan.effects.is_horn() {
                header.push(String::new());
                header.extend(choices(automata, plan.effects));
            }
            draft.answer_by_cases(automata, plan, !literal)?
        }
        (Plan::HiddenChoices(plan), _) => {
            let template = plan.cache.reduced()?;
            header.push(String::new());
            header.extend(legend(automata, template));
            if literal {
                by_definition(&mut draft, &template.model, &plan.effects.nullable, options, marked)?
            } else {
                header.extend(choices(automata, plan.effects));
                let (layers, writer) =
                    (plan.layers(options.boolean)?, Writer::new(&mut draft, &template.model, plan.effects));
                if let Some(marked) = marked { writer.certain(layers, marked)? } else { writer.answer(layers)? }
            }
        }
    };
    Ok(Program { header, perfect, ..draft.finish(output, !literal)? })
}

/// The program exactly as it is defined.
fn by_definition(
    draft: &mut Draft,
    model: &Model,
    nullable: &Bits,
    options: &Options,
    marked: Option<[Pred; 2]>,
) -> Result<Pred> {
    if options.method == Method::Quick {
        let answer = draft.derived("answer", [Var::S, Var::T]);
        return End::BOTH
            .into_iter()
            .try_for_each(|end| half_game(draft, model, nullable, end, false, answer))
            .map(|()| answer);
    }
    let marks = End::BOTH.map(|end| {
        (end as usize, marked.map_or(Mark::Parameter(end.var()), |marked| Mark::Relation(marked[end as usize])))
    });
    let game = CanonicalGame {
        model,
        nullable,
        variables: options.variables,
        marks: marks.into(),
        arena: None,
        sorted: false,
        prefix: "",
    };
    Ok(game.write(draft, if options.boolean { "certain" } else { "answer" })?.atom([]).pred)
}

fn certain_by_walk(draft: &mut Draft, walk: &Walk, [start, goal]: [Pred; 2]) -> Result<Pred> {
    draft.section("certain holds if a walk over the tuples leads from a start node to a goal node.");
    let reached = draft.walk_from("reached", from_end(walk, End::Source), Origin::Among(start))?;
    let certain = draft.derived("certain", []);
    draft.rule(certain.of([]), [reached.of([Var::X]).into(), goal.of([Var::X]).into()])?;
    Ok(certain)
}
