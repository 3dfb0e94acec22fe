//! The program of the method `cases`: a predicate for each clause, from each end.

use super::draft::Draft;
use crate::automata::eliminate::to_path;
use crate::automata::expression::Syntax;
use crate::automata::walk::MoveKind;
use crate::automata::{Automata, Letter};
use crate::base::{Bits, End, Limit, OrderedMap, Result};
use crate::datalog::{Literal, Pred, Var};
use crate::plan::HiddenChoices;
use crate::plan::link::Link;
use crate::template::clauses::{Case, Clauses, Derivation};
use itertools::Itertools;

const X: Var = Var::X;
const Y: Var = Var::Y;
/// A clause is named after the start of its path if all of that would take more characters.
const LONGEST_NAME: usize = 40;

/// A path in a comment is worth little effort.
const BRIEF: [(Limit, u64); 3] = [(Limit::PathLength, 200), (Limit::Steps, 200_000), (Limit::Budget, 50_000)];

/// The clauses of one end, and for each the path that it speaks of.
struct Side<'a> {
    origin: End,
    clauses: &'a Clauses,
    /// In spec syntax, unless it is too long to write.
    paths: Vec<Option<String>>,
}

impl<'a> Side<'a> {
    fn new(automata: &Automata, origin: End, clauses: &'a Clauses) -> Self {
        let mut brief = automata.limits().clone();
        brief.extend(BRIEF);
        let path = |states: &Bits| {
            let mut words = automata.query.clone();
            *origin.orient(&mut words.accepting, &mut words.initial).0 = states.clone();
            to_path(&words, Syntax::Spec, &|class| automata.label_set(&[Letter::forward(class)], true), &brief).ok()
        };
        Self { origin, clauses, paths: clauses.sets.iter().map(path).collect() }
    }
}

impl Draft {
    /// Adds the pairs that are proved from either end to `result`.
    pub(super) fn prove_by_cases(
        &mut self,
        automata: &Automata,
        plan: &HiddenChoices,
        optimise: bool,
        result: Pred,
    ) -> Result<()> {
        let fixed = self.fixed();
        for origin in if fixed == [false, true] { [End::Target, End::Source] } else { End::BOTH } {
            let is_limited = optimise && !fixed[origin as usize] && fixed[origin.other() as usize];
            let starts = is_limited.then(|| self.candidates(plan.effects, origin.other())).transpose()?;
            let side = Side::new(automata, origin, &plan.clauses[origin as usize]);
            self.plainly(|draft| draft.by_cases(&side, &plan.effects.nullable, starts, result))?;
        }
        Ok(())
    }

    /// Adds the pairs that are proved from one end to `result`. That end ranges over `starts`, or else over all nodes.
    fn by_cases(&mut self, side: &Side, nullable: &Bits, starts: Option<Pred>, result: Pred) -> Result<()> {
        let Side { origin, clauses, paths } = side;
        let (end, other) = (origin.var(), origin.other().var());
        let at = |pred: Pred, node: Var| pred.of(<[Var; 2]>::from(origin.orient(end, node)));
        // The other end's answers are no premises here, and (S, S) cannot tell the two ends of a pair apart.
        let is_direct = !clauses.is_premise(Clauses::ANSWER) && !clauses.seeds.contains(&Clauses::ANSWER);
        let preds = paths.iter().enumerate().map(|(clause, path)| match clause {
            Clauses::ANSWER if is_direct => result,
            _ => self.derived(name(*origin, clause, path.as_deref()), origin.orient([end, X], [X, end]).0),
        });
        let preds = preds.collect_vec();

        let mut rules = vec![OrderedMap::<&[Case], Vec<Link>>::default(); preds.len()];
        for Derivation { head, step, cases } in &clauses.derivations {
            rules[*head].entry(cases).or_default().push(Link::crossing(&[*step], nullable));
        }
        for clause in (0..preds.len()).rev() {
            let (own, (from, to)) = (preds[clause], origin.orient(end, X));
            // Where the rules give a pair, the node that they arrive at is its other end, which may be fixed.
            let y = if own == result { other } else { Y };
            let columns = if self.is_constant(*origin) { X.to_string() } else { format!("{from}, {to}") };
            let path = match &paths[clause] {
                _ if clause == Clauses::ANSWER => "the query".to_owned(),
                Some(path) => path.clone(),
                None => origin.orient("one of some starts of the query", "one of some ends of the query").0.to_owned(),
            };
            self.section(if own == result {
                let (tuple, way) = origin.orient(("last", "to"), ("first", "from")).0;
                format!("From {end}: whatever the {tuple} tuple stands for, it completes a path {way} {other} that matches the query.")
            } else {
                format!("{}({columns}): in every database, some path from {from} to {to} matches {path}", self.name(own))
            });
            if clauses.seeds.contains(&clause) {
                self.rule(at(own, end), starts.map(|starts| starts.of([end]).into()))?;
            }
            for (cases, links) in &rules[clause] {
                let holds = |clause: &usize, node| Literal::from(at(preds[*clause], node));
                // The ways to meet a case, each with whether it reads the node that the step leaves.
                let ways = |case: &Case| {
                    let across =
                        case.across.iter().map(|all| (all.iter().map(|clause| holds(clause, X)).collect_vec(), true));
                    across.chain(case.turning.iter().map(|clause| (vec![holds(clause, y)], false))).collect_vec()
                };
                let mut all_ways = cases.iter().map(ways).sorted_by_key(Vec::len).collect_vec();
                // Multiplied out, each further case that can be met in two ways would double the rules.
                for ways in all_ways.iter_mut().filter(|ways| ways.len() > 1).skip(1) {
                    let met = self.derived(format!("case_of_{}", self.name(own)), [end, X, Y]);
                    self.describe(met, "One of the cases of the tuple from X to Y is met.");
                    for (premises, _) in ways.drain(..) {
                        let step = self.link(links, X, y)?;
                        self.rule(met.of([end, X, y]), premises.into_iter().chain(step))?;
                    }
                    ways.push((vec![met.of([end, X, y]).into()], true));
                }
                for way in all_ways.iter().multi_cartesian_product() {
                    let step = if way.iter().any(|premises| premises.1) {
                        self.link(links, X, y)?
                    } else {
                        let turns = links.iter().map(|link| Link { kind: MoveKind::Turn, ..link.turned() });
                        self.link(&turns.collect_vec(), y, y)?
                    };
                    self.rule(at(own, y), way.into_iter().flat_map(|premises| premises.0.clone()).chain(step))?;
                }
            }
        }
        if !is_direct {
            self.section(format!("A pair is an answer if that is proved from {end}."));
            self.rule(at(result, other), [at(preds[Clauses::ANSWER], other).into()])?;
        }
        Ok(())
    }
}

/// `after_a_star` for the clause `a*` from the source, and `before_a_star` for the same from the target.
fn name(origin: End, clause: usize, path: Option<&str>) -> String {
    let side = origin.orient("after", "before").0;
    let Some(path) = path.filter(|_| clause != Clauses::ANSWER) else {
        return if clause == Clauses::ANSWER { format!("{side}_query") } else { format!("{side}_part_{clause}") };
    };
    let mut name = side.to_owned();
    for word in words(path) {
        if name.len() + word.len() > LONGEST_NAME && name.len() > side.len() {
            return name + "_etc";
        }
        name = format!("{name}_{word}");
    }
    name
}

/// The path's labels and operators as words. Of an IRI, the last word is the telling one.
fn words(path: &str) -> Vec<&str> {
    if path == "()" {
        return vec!["nothing"];
    }
    let (mut words, mut rest) = (Vec::new(), path);
    while let Some(sign) = rest.chars().next() {
        let length = match sign {
            '<' => rest.find('>').map_or(rest.len(), |end| end + 1),
            _ => rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()).max(sign.len_utf8()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        words.extend(match token {
            "*" => Some("star"),
            "+" => Some("plus"),
            "?" => Some("opt"),
            "|" => Some("or"),
            "^" => Some("back"),
            "!" => Some("not"),
            "_" => Some("any"),
            "{" => Some("times"),
            _ => token.rsplit(|c: char| !c.is_alphanumeric() && c != '_').find(|word| !word.is_empty()),
        });
    }
    words
}
