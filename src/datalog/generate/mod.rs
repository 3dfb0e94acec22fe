//! Turns a [`Plan`] into a [`Program`]. Each kind of plan, and each layer, writes its rules into a [`Draft`].

mod bounds;
mod canonical;
mod cases;
mod conjunctive;
mod draft;
mod finish;
mod header;
mod labels;
mod layers;
mod linear;
mod several;
mod steps;

pub(crate) use header::{flags, header};
pub(crate) use several::{Asked, closure_program, program_of_each};

use super::{Pred, Program, Role, Var};
use crate::automata::Automata;
use crate::automata::walk::Walk;
use crate::base::{Bits, End, Result};
use crate::plan::{Method, Options, Plan, Wanted};
use crate::syntax::Spec;
use crate::template::{Model, legend};
use canonical::{CanonicalGame, Mark};
use conjunctive::draft_conjunctive;
use draft::Draft;
use finish::Kept;
use header::choices;
use layers::{Writer, half_game};
use linear::{Origin, from_end};

/// `perfect` says whether the program is proved to find every certain answer.
pub(crate) fn program(automata: &Automata, plan: &Plan, options: &Options, perfect: bool) -> Result<Program> {
    let (mut draft, marked) = begin(&automata.definition.name, &automata.spec, options);
    let (output, notes) = write_query(&mut draft, automata, plan, options, marked)?;
    let header = [header(automata.listing(), options, perfect), notes].concat();
    let is_one_way = !options.boolean && plan.is_one_way();
    Ok(Program {
        header,
        perfect,
        is_one_way,
        ..draft.finish(output, kept(options, automata.query.accepts_empty_word()))?
    })
}

/// A draft with the inputs and the fixed ends. For P_B^n, also the relations `start` and `goal`.
fn begin(name: &str, spec: &Spec, options: &Options) -> (Draft, Option<[Pred; 2]>) {
    let mut draft = Draft::new(name, spec.views(), &spec.0.limits);
    for (view, name) in draft.program.predicates.iter_mut().zip(spec.views()) {
        view.spellings = spec.0.other_spellings(name).collect();
    }
    draft.program.flags = flags(options, &spec.0.limits);
    let ends = End::BOTH.map(|end| (end, options.constants()[end as usize]));
    let marked = options.boolean.then(|| {
        ends.map(|(end, node)| {
            let role = node.map_or(Role::Marked(end as usize), |node| Role::Constant(node.to_owned()));
            draft.input(end.orient("start", "goal").0, role)
        })
    });
    for (end, node) in ends.into_iter().filter(|_| !options.boolean) {
        let listed = options.listed()[end as usize].then_some(Role::Marked(end as usize));
        node.map(|node| Role::Constant(node.to_owned())).or(listed).into_iter().for_each(|role| draft.fix(end, role));
    }
    (draft, marked)
}

fn kept(options: &Options, matches_empty_path: bool) -> Kept {
    match matches_empty_path {
        _ if options.wants_definition() => Kept::Everything,
        true => Kept::NodesOfAllViews,
        false => Kept::Needed,
    }
}

/// Returns the predicate of the query's answers, and what the header should say of its rules.
fn write_query(
    draft: &mut Draft,
    automata: &Automata,
    plan: &Plan,
    options: &Options,
    marked: Option<[Pred; 2]>,
) -> Result<(Pred, Vec<String>)> {
    let (literal, mut notes) = (options.wants_definition(), Vec::new());
    let output = match (plan, marked) {
        (Plan::Reachability(walk), None) => draft.answer_by_walk(walk)?,
        (Plan::Reachability(walk), Some(marked)) => certain_by_walk(draft, walk, marked)?,
        (&Plan::Conjunctive { automata, cache, variables }, _) => draft_conjunctive(automata, cache, draft, variables)?,
        (Plan::HiddenChoices(plan), _) if plan.wanted == Wanted::Cases => {
            if !plan.effects.is_horn() {
                notes.push(String::new());
                notes.extend(choices(automata, plan.effects));
            }
            let answer = draft.answer();
            draft.prove_by_cases(automata, plan, !literal, answer).map(|()| answer)?
        }
        (Plan::HiddenChoices(plan), _) => {
            let template = plan.cache.reduced()?;
            notes.push(String::new());
            notes.extend(legend(automata, template));
            if literal {
                by_definition(draft, &template.model, &plan.effects.nullable, options, marked)?
            } else {
                notes.extend(choices(automata, plan.effects));
                let (layers, writer) =
                    (plan.layers(options.boolean)?, Writer::new(draft, &template.model, plan.effects));
                if let Some(marked) = marked {
                    writer.certain(layers, marked)?
                } else {
                    writer.answer(automata, plan, layers)?
                }
            }
        }
    };
    Ok((output, notes))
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
        let answer = draft.answer();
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
    let won = if options.boolean { "certain".to_owned() } else { draft.answer_name.clone() };
    Ok(game.write(draft, &won)?.atom([]).pred)
}

fn certain_by_walk(draft: &mut Draft, walk: &Walk, [start, goal]: [Pred; 2]) -> Result<Pred> {
    draft.section("certain holds if a walk over the tuples leads from a start node to a goal node.");
    let reached = draft.walk_from("reached", from_end(walk, End::Source), Origin::Among(start))?;
    let certain = draft.derived("certain", []);
    draft.rule(certain.of([]), [reached.of([Var::X]).into(), goal.of([Var::X]).into()])?;
    Ok(certain)
}
