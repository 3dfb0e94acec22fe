//! Picks the program that the options ask for.

use super::canonical::{Game, Mark};
use super::cases::Side;
use super::draft::Draft;
use super::layers::{Writer, half_game};
use super::linear::{Origin, from_end};
use super::plan::Plan;
use super::walk::Walk;
use super::{Method, Options};
use crate::automata::Letter;
use crate::automata::eliminate::to_path;
use crate::automata::expression::Syntax;
use crate::base::End;
use crate::base::{Bits, Diagnostic, Limit, Result};
use crate::datalog::{Pred, Program, Role, Var};
use crate::template::Problem;
use crate::template::clauses::Clauses;

impl Problem {
    /// The rewriting as a Datalog program over the views.
    ///
    /// # Errors
    /// If the options do not fit together, if the method is `Certain`, or past a limit.
    pub fn compile(&self, options: &Options) -> Result<Program> {
        options.check()?;
        if options.method == Method::Certain {
            let help = "use `rpqc run -m certain`, or compile with `-n auto`, which is perfect wherever that is proved";
            return Err(Diagnostic::new(
                "no program gives the certain answers of every spec, as they are coNP-complete",
            )
            .help(help)
            .into());
        }
        let mut draft = Draft::new(&self.query.name, self.spec.views(), self.limits());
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
        let literal = options.wants_definition();
        let (output, uses_template) = if literal && options.method == Method::Cases {
            (self.draft_cases(&mut draft, false)?, false)
        } else if literal {
            (self.draft_definition(&mut draft, options, marked)?, true)
        } else {
            match (self.plan(options)?, marked) {
                (Plan::Linear(walk), None) => (draft.answer_by_walk(&walk)?, false),
                (Plan::Linear(walk), Some(marked)) => (certain_by_walk(&mut draft, &walk, marked)?, false),
                (Plan::Cases, _) => (self.draft_cases(&mut draft, true)?, false),
                (Plan::Conjunctive, _) => (self.draft_conjunctive(&mut draft, options.variables)?, false),
                (Plan::Layered(layers), _) => {
                    let writer = Writer::new(&mut draft, &self.reduced_template()?.model, self.effects()?);
                    (
                        if let Some(marked) = marked {
                            writer.certain(layers, marked)?
                        } else {
                            writer.answer(layers)?
                        },
                        true,
                    )
                }
            }
        };
        let perfect = self.is_proved_perfect(options);
        let mut header = self.header(options, perfect);
        if uses_template {
            header.push(String::new());
            header.extend(self.legend(self.reduced_template()?));
            header.extend(self.choices(self.effects()?).into_iter().filter(|_| !literal));
        } else if options.method == Method::Cases && !self.effects()?.is_horn() {
            header.push(String::new());
            header.extend(self.choices(self.effects()?));
        }
        Ok(Program { header, perfect, ..draft.finish(output, !literal)? })
    }

    fn draft_cases(&self, draft: &mut Draft, optimise: bool) -> Result<Pred> {
        let (effects, fixed) = (self.effects()?, draft.fixed());
        let answer = draft.derived("answer", [Var::S, Var::T]);
        // A path in a comment is worth little effort.
        let brief =
            self.limits().clone().with(Limit::PathLength, 200).with(Limit::Steps, 200_000).with(Limit::Budget, 50_000);
        for origin in if fixed == [false, true] { [End::Target, End::Source] } else { End::BOTH } {
            let clauses = Clauses::new(effects, origin, self.limits())?;
            let path = |states: &Bits| {
                let mut words = self.automaton.clone();
                *origin.orient(&mut words.accepting, &mut words.initial).0 = states.clone();
                to_path(&words, Syntax::Spec, &|class| self.label_set(&[Letter::forward(class)], true), &brief).ok()
            };
            let side = Side { origin, paths: clauses.sets.iter().map(path).collect(), clauses };
            let is_limited = optimise && !fixed[origin as usize] && fixed[origin.other() as usize];
            let starts = is_limited.then(|| draft.candidates(effects, origin.other())).transpose()?;
            draft.by_cases(&side, &effects.nullable, starts, answer)?;
        }
        Ok(answer)
    }

    /// The program exactly as it is defined.
    fn draft_definition(&self, draft: &mut Draft, options: &Options, marked: Option<[Pred; 2]>) -> Result<Pred> {
        let (model, nullable) = (&self.reduced_template()?.model, &self.effects()?.nullable);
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
        let game = Game {
            model,
            nullable,
            pebbles: options.variables,
            marks: marks.into(),
            arena: None,
            sorted: false,
            prefix: "",
        };
        Ok(game.write(draft, if options.boolean { "certain" } else { "answer" })?.atom([]).pred)
    }
}

fn certain_by_walk(draft: &mut Draft, walk: &Walk, [start, goal]: [Pred; 2]) -> Result<Pred> {
    draft.section("certain holds if a walk over the tuples leads from a start node to a goal node.");
    let reached = draft.walk_from("reached", from_end(walk, End::Source), Origin::Among(start))?;
    let certain = draft.derived("certain", []);
    draft.rule(certain.of([]), [reached.of([Var::X]).into(), goal.of([Var::X]).into()])?;
    Ok(certain)
}
