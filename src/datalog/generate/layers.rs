//! The layered program: `cases`, the upper bounds, two pebbles from each end, and the whole game. Each gets only the pairs
//! that are still open.

use super::canonical::{CanonicalGame, Mark};
use super::draft::Draft;
use crate::automata::Automata;
use crate::automata::walk::MoveKind;
use crate::base::{Bits, End, OrderedMap, Result};
use crate::datalog::{Atom, Literal, Pred, Var};
use crate::plan::link::{Link, links_for};
use crate::plan::nogoods::{Inference, Nogoods};
use crate::plan::{Consistency, HiddenChoices, Layers};
use crate::template::{Effects, Model};
use itertools::Itertools;

const X: Var = Var::X;
const Y: Var = Var::Y;
const PAIR: [Var; 2] = [Var::S, Var::T];

pub(super) struct Writer<'a> {
    draft: &'a mut Draft,
    model: &'a Model,
    effects: &'a Effects,
    /// `always_no_b`, which all layers share.
    always: OrderedMap<usize, Pred>,
}

impl<'a> Writer<'a> {
    pub fn new(draft: &'a mut Draft, model: &'a Model, effects: &'a Effects) -> Self {
        Self { draft, model, effects, always: OrderedMap::default() }
    }

    /// Derives `answer`.
    pub fn answer(mut self, automata: &Automata, plan: &HiddenChoices, layers: Layers) -> Result<Pred> {
        let fixed = self.draft.fixed();
        let (near, answer) = (layers.near_end(fixed), self.draft.answer());
        if let Some(end) = [near, near.other()].into_iter().find(|&end| layers.enough[end as usize]) {
            let is_limited = end != near && !fixed[end as usize] && fixed[near as usize];
            let starts = is_limited.then(|| self.draft.candidates(self.effects, near)).transpose()?;
            return self.one_end_layer(end, layers.consistency, starts, answer).map(|()| answer);
        }
        let [by_cases, by_one_end] = ["by_cases", "by_one_end"].map(|name| self.draft.derived(name, PAIR));
        self.draft.prove_by_cases(automata, plan, true, by_cases)?;
        let open = self.draft.open_pairs(self.effects, near, by_cases)?;
        // Before the game these two only save work, so they need not see tuples together, nor start from an end that varies.
        let is_last = layers.variables.is_none();
        for end in End::BOTH.into_iter().filter(|&end| is_last || fixed[end as usize] || fixed == [false; 2]) {
            self.draft.section(format!("Two pebbles start from each {} of a pair that is still open.", end.var()));
            let starts = self.draft.ends_of(open, end)?;
            self.one_end_layer(
                end,
                if is_last { layers.consistency } else { Consistency::Arc },
                Some(starts),
                by_one_end,
            )?;
        }
        let won = layers.variables.map(|variables| self.game_on(open, by_one_end, layers.consistency, variables));
        let won = won.transpose()?.flatten();
        self.draft.section("The answers are the pairs that any of the layers has proved.");
        let proved = [by_cases, by_one_end].map(|proved| vec![proved.of(PAIR).into()]);
        proved.into_iter().chain(won).try_for_each(|body| self.draft.rule(answer.of(PAIR), body))?;
        Ok(answer)
    }

    /// Plays the whole game on the `bounded` pairs that are not `proved`. Returns what says that one is won, if one can be.
    fn game_on(
        &mut self,
        bounded: Pred,
        proved: Pred,
        consistency: Consistency,
        variables: usize,
    ) -> Result<Option<Vec<Literal>>> {
        let open = self.draft.derived("open", PAIR);
        self.draft.section("The whole game is played only for the pairs that are left.");
        self.draft.rule(open.of(PAIR), [bounded.of(PAIR).into(), Literal::Not(proved.of(PAIR))])?;
        let between = self.draft.between(self.effects, open)?;
        Ok(match links_for(consistency, self.model, &self.effects.nullable).filter(|_| variables == 2) {
            Some(links) => self.pairs_layer(&links, between)?,
            None => {
                let marks = End::BOTH.map(|end| (end as usize, Mark::Parameter(end.var()))).into();
                let game = CanonicalGame { arena: Some(between), ..self.game(variables, marks, "") };
                Some(vec![game.write(self.draft, "won")?.atom([]).into()])
            }
        })
    }

    /// Derives the nullary `certain` from the marked nodes.
    pub fn certain(mut self, layers: Layers, marked: [Pred; 2]) -> Result<Pred> {
        let variables = layers.variables.unwrap_or(2);
        let Some(links) = links_for(layers.consistency, self.model, &self.effects.nullable).filter(|_| variables == 2)
        else {
            let marks = marked.into_iter().map(Mark::Relation).enumerate().collect();
            return Ok(self.game(variables, marks, "").write(self.draft, "certain")?.atom([]).pred);
        };
        let nogoods = Nogoods::new(self.model, &links, &End::BOTH, End::Target);
        let (certain, no) = (self.draft.derived("certain", []), self.facts("no", &[]));
        self.draft.section(
            "no_bI(X) says that X cannot map to bI: it lacks a mark, or a neighbour has no element left that fits.",
        );
        for (seeds, marked) in nogoods.seeds.iter().zip(marked) {
            seeds.iter().try_for_each(|fact| self.draft.rule(no[fact].of([X]), [marked.of([X]).into()]))?;
        }
        self.infer(
            &links,
            nogoods.rules.iter(),
            |fact, node| no[fact].of([node]),
            |fact, node| no[fact].of([node]),
            |_, _| None,
        )?;
        self.draft.section("The input does not map to the template once a goal node has no element left.");
        for refuted in &nogoods.refuted.into_iter().collect_vec() {
            self.draft.rule(
                certain.of([]),
                [marked[1].of([X])].into_iter().chain(refuted.iter().map(|fact| no[fact].of([X]))).map(Literal::from),
            )?;
        }
        Ok(certain)
    }

    fn game(&self, variables: usize, marks: Vec<(usize, Mark)>, prefix: &'static str) -> CanonicalGame<'a> {
        CanonicalGame {
            model: self.model,
            nullable: &self.effects.nullable,
            variables,
            marks,
            arena: None,
            sorted: true,
            prefix,
        }
    }

    /// The layer that knows only one end, which ranges over `starts`. Its answers go into `result`.
    fn one_end_layer(&mut self, end: End, consistency: Consistency, starts: Option<Pred>, result: Pred) -> Result<()> {
        let Some(links) = links_for(consistency, self.model, &self.effects.nullable) else {
            return half_game(self.draft, self.model, &self.effects.nullable, end, true, result);
        };
        let (here, there) = (end.var(), end.other().var());
        let nogoods = Nogoods::new(self.model, &links, &[end], end.other());
        let Some(refuted) = &nogoods.refuted else { return Ok(()) };
        let (unconditional, conditional) = (nogoods.unconditional(), nogoods.conditional());
        let always = self.always(&links, &nogoods)?;
        let family = end.orient("forward_no", "backward_no").0;
        let no = self.facts(family, &[here]);
        let own = |fact: usize, node| no[fact].of([node, here]);
        let known =
            |fact: usize, node| if conditional.contains(fact) { own(fact, node) } else { always[&fact].of([node]) };

        let (mark, other_mark) = end.orient("start", "goal");
        self.draft.section(format!("{family}_bI(X, {here}) says that X cannot map to bI if {here} maps into {mark}."));
        for fact in nogoods.seeds[end as usize].iter() {
            self.draft.rule(own(fact, here), starts.map(|starts| starts.of([here]).into()))?;
        }
        // Stopping at facts that hold anyway keeps the layer to the nodes that the end makes a difference to.
        let is_news = |fact: usize, node| unconditional.contains(fact).then(|| Literal::Not(always[&fact].of([node])));
        self.infer(
            &links,
            nogoods.rules.iter().filter(|rule| rule.body.intersects(&conditional)),
            own,
            known,
            is_news,
        )?;

        let bodies =
            nogoods.rules.iter().map(|rule| &rule.body).chain([refuted]).map(|body| body.intersection(&conditional));
        let copied = bodies
            .filter(|body| body.len() > 1)
            .fold(Bits::new(), |all, body| all.union(&body))
            .intersection(&unconditional);
        if !copied.is_empty() {
            self.draft
                .section(format!("At the nodes that {here} makes a difference to, what holds anyway counts too."));
            let touched =
                self.draft.derived_in(family, end.orient("forward_at", "backward_at").0.to_owned(), [X, here]);
            conditional.iter().try_for_each(|fact| self.draft.rule(touched.of([X, here]), [own(fact, X).into()]))?;
            copied.iter().try_for_each(|fact| {
                self.draft.rule(own(fact, X), [touched.of([X, here]), always[&fact].of([X])].map(Literal::from))
            })?;
        }
        self.draft.section(format!("A pair is an answer once {there} has no element of {other_mark} left."));
        self.draft.rule(
            result.of(PAIR),
            refuted.iter().sorted_by_key(|&fact| !conditional.contains(fact)).map(|fact| known(fact, there).into()),
        )
    }

    /// The layer that knows both ends. Returns what says that a pair is won, if one can be.
    fn pairs_layer(&mut self, links: &[Link], between: Pred) -> Result<Option<Vec<Literal>>> {
        let nogoods = Nogoods::new(self.model, links, &End::BOTH, End::Target);
        let always = self.always(links, &nogoods)?;
        let no = self.facts("pair_no", &PAIR);
        let own = |fact: usize, node| no[fact].of([node, Var::S, Var::T]);
        let inside = |node| Literal::from(between.of([node, Var::S, Var::T]));
        self.draft.section("pair_no_bI(X, S, T) says that X cannot map to bI if S maps into start and T into goal.");
        for (end, seeds) in End::BOTH.into_iter().zip(&nogoods.seeds) {
            seeds.iter().try_for_each(|fact| self.draft.rule(own(fact, end.var()), [inside(end.var())]))?;
        }
        nogoods
            .unconditional()
            .iter()
            .try_for_each(|fact| self.draft.rule(own(fact, X), [inside(X), always[&fact].of([X]).into()]))?;
        let conditional = nogoods.conditional();
        self.infer(
            links,
            nogoods.rules.iter().filter(|rule| rule.body.intersects(&conditional)),
            own,
            own,
            |_, node| Some(inside(node)),
        )?;
        Ok(nogoods.refuted.map(|refuted| refuted.iter().map(|fact| own(fact, Var::T).into()).collect()))
    }

    /// The facts that hold whatever the pair is. With parameters they would be quadratic on sparse graphs.
    fn always(&mut self, links: &[Link], nogoods: &Nogoods) -> Result<OrderedMap<usize, Pred>> {
        let facts = nogoods.unconditional();
        let new: Bits = facts.iter().filter(|fact| !self.always.contains_key(fact)).collect();
        for fact in new.iter() {
            let nogood = self.nogood("always_no", fact, &[]);
            self.always.insert(fact, nogood);
        }
        let always = self.always.clone();
        let atom = |fact: usize, node| always[&fact].of([node]);
        self.draft.section("always_no_bI(X) says that X cannot map to bI, whatever the pair is.");
        self.infer(
            links,
            nogoods.rules.iter().filter(|rule| new.contains(rule.head) && rule.body.is_subset(&facts)),
            atom,
            atom,
            |_, _| None,
        )?;
        Ok(always)
    }

    fn facts(&mut self, family: &'static str, parameters: &[Var]) -> Vec<Pred> {
        (0..self.model.size).map(|fact| self.nogood(family, fact, parameters)).collect()
    }

    fn nogood(&mut self, family: &'static str, element: usize, parameters: &[Var]) -> Pred {
        let nogood = self.draft.derived_in(family, format!("{family}_b{element}"), [&[X], parameters].concat());
        self.draft.describe(nogood, format!("The nodes X that cannot map to b{element}."));
        nogood
    }

    /// Writes one rule for all the inferences that differ only in their link.
    fn infer<'r>(
        &mut self,
        links: &[Link],
        rules: impl Iterator<Item = &'r Inference>,
        head: impl Fn(usize, Var) -> Atom,
        premise: impl Fn(usize, Var) -> Atom,
        guard: impl Fn(usize, Var) -> Option<Literal>,
    ) -> Result<()> {
        let mut groups = OrderedMap::<_, Vec<Link>>::default();
        for rule in rules {
            let link = &links[rule.link];
            groups.entry((rule.head, &rule.body, link.kind == MoveKind::Cross)).or_default().push(link.clone());
        }
        for ((fact, body, crosses), links) in groups {
            let there = if crosses { Y } else { X };
            let premises = body.iter().map(|fact| premise(fact, X)).sorted_by_key(|atom| usize::MAX - atom.vars.len());
            let body = premises.map(Literal::from).chain(self.draft.link(&links, X, there)?).chain(guard(fact, there));
            self.draft.rule(head(fact, there), body.collect_vec())?;
        }
        Ok(())
    }
}

/// The canonical game with two pebbles that knows only one end. Its answers go into `result`.
pub(super) fn half_game(
    draft: &mut Draft,
    model: &Model,
    nullable: &Bits,
    end: End,
    sorted: bool,
    result: Pred,
) -> Result<()> {
    let (marks, prefix) = (vec![(end as usize, Mark::Parameter(end.var()))], end.orient("forward_", "backward_").0);
    let no = CanonicalGame { model, nullable, variables: 2, marks, arena: None, sorted, prefix }
        .write(draft, &format!("{prefix}won"))?;
    let there = end.other();
    draft.section(format!(
        "A pair is an answer once {} has no element of {} left.",
        there.var(),
        there.orient("start", "goal").0
    ));
    draft.rule(
        result.of(PAIR),
        model.unary[there as usize].iter().map(|element| no.atom([(element, there.var())]).into()),
    )
}
