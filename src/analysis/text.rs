//! The reports in plain words: a line for each question, with its answer and the reason.

use super::{Analysis, Check, Complexity, Example, Proof, Suggestions, Verdict, Witness};
use crate::base::text::{counted, one_line};
use crate::base::{Error, Phrase, Result};
use crate::syntax::Spec;
use itertools::Itertools;
use std::fmt;

/// This many ways to add views are listed.
const SUGGESTIONS_SHOWN: usize = 3;

const EXACT: &str = "on complete extensions it finds all the query's answers";
const PERFECT: &str = "on any extensions it finds all the certain answers";

impl fmt::Display for Analysis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut report = Report { spec: &self.spec, lines: Vec::new() };
        let datalog = |n: usize, property: &str| format!("datalog {} {property}", Phrase::Variables(n));
        report.lines.push((
            "lossless".to_owned(),
            report.said(
                &self.lossless,
                "complete extensions give away all the query's answers",
                "even the certain answers miss",
            ),
        ));
        report.verdict("regular empty", &self.regular_empty, "no path over the views is sure to match");
        report.verdict("regular exact", &self.regular_exact, EXACT);
        report.verdict("regular perfect", &self.regular_perfect, PERFECT);
        report.verdict(&datalog(self.variables, "exact"), &self.datalog_exact, EXACT);
        report.verdict(&datalog(self.variables, "perfect"), &self.datalog_perfect, PERFECT);
        if let (Some(proof), Some(verdict)) = (self.proof, &self.one_fewer_perfect)
            && proof.variables() - 1 != self.variables
        {
            report.verdict(&datalog(proof.variables() - 1, "perfect"), verdict, PERFECT);
        }
        report.outcome("complexity", &self.complexity, |complexity| {
            let meaning = match (complexity, self.proof) {
                (_, Some(proof)) => {
                    format!("{} is perfect, because {}", Phrase::Variables(proof.variables()), reason(proof))
                }
                (Complexity::Ptime, _) => "no n is perfect, but the certain answers take polynomial time".to_owned(),
                _ => "no n is perfect, and the certain answers may take exponential time".to_owned(),
            };
            format!("{}: {meaning}", complexity.name())
        });
        report.outcome("unused views", &self.unused_views, |views| match views.is_empty() {
            true => "none: each can make a pair certain".to_owned(),
            false => views.iter().map(|view| self.spec.0.spell(view)).join(", "),
        });
        report.outcome("views to add", &self.suggestions, advice);
        report.write(out)
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut report = Report { spec: &self.spec, lines: Vec::new() };
        report.verdict("sound", &self.sound, "all its answers are certain");
        if self.sound.holds() == Some(true) {
            report.verdict(
                "maximal",
                &self.maximal,
                &format!("on any extensions it finds all that {} does", Phrase::RegularMethod),
            );
            report.verdict(
                "maximal once expanded",
                &self.maximal_expanded,
                &format!("on complete extensions it finds all that {} does", Phrase::RegularMethod),
            );
            report.verdict("exact", &self.exact, EXACT);
            report.verdict("perfect", &self.perfect, PERFECT);
        }
        report.write(out)
    }
}

fn reason(proof: Proof) -> &'static str {
    match proof {
        Proof::Horn => "no view hides a choice that matters",
        Proof::OneEnd => "reasoning from one end of the pair is enough",
        Proof::BothEnds => "reasoning from both ends, one tuple at a time, is enough",
        Proof::Regular => "the regular rewriting is",
        Proof::BoundedWidth => "the template has bounded width",
        Proof::PointedTreeDuality => "each pointed template has tree duality",
        Proof::PointedBoundedWidth => "each pointed template has bounded width",
    }
}

fn advice(Suggestions { sets, cut_short }: &Suggestions) -> String {
    if sets.is_empty() {
        return "none are needed".to_owned();
    }
    let shown = sets.iter().take(SUGGESTIONS_SHOWN).map(|set| format!("{{{}}}", set.join(", ")));
    let rest = sets.len().checked_sub(SUGGESTIONS_SHOWN).filter(|&rest| rest > 0);
    let ways = shown.chain(rest.map(|rest| counted(rest, "other set"))).join(" or ");
    let doubt = cut_short.iter().map(|error| format!("; there may be better sets, but {error}")).join("");
    format!("{ways}, to make the regular rewriting exact{doubt}")
}

fn undecided(error: &Error) -> String {
    format!("undecided: {error}")
}

/// Questions with their answers.
struct Report<'a> {
    spec: &'a Spec,
    lines: Vec<(String, String)>,
}

impl Report<'_> {
    fn verdict(&mut self, question: &str, verdict: &Verdict, meaning: &str) {
        self.lines.push((question.to_owned(), self.said(verdict, meaning, "it misses")));
    }

    fn outcome<T>(&mut self, question: &str, outcome: &Result<T>, said: impl FnOnce(&T) -> String) {
        self.lines.push((question.to_owned(), outcome.as_ref().map_or_else(undecided, said)));
    }

    fn said(&self, verdict: &Verdict, meaning: &str, misses: &str) -> String {
        let graph = |Example { rows, pair: [source, target] }: &Example, kind: &str| {
            let rows = rows.iter().map(|[tail, name, head]| format!("{}({tail}, {head})", self.spec.0.spell(name)));
            format!("no: {misses} ({source}, {target}) on the {kind} {}", rows.format(", "))
        };
        match verdict {
            Verdict::Yes => format!("yes: {meaning}"),
            Verdict::Undecided(error) => undecided(error),
            Verdict::No(None) => "no: no n is perfect, though the search found no small example".to_owned(),
            Verdict::No(Some(Witness::Path(labels))) => format!("no: {misses} the path {labels}"),
            Verdict::No(Some(Witness::ViewPath(views))) => format!("no: it has the path {views}"),
            Verdict::No(Some(Witness::Expansion { views, .. })) if views == "()" => {
                "no: it matches the empty path, and the query does not".to_owned()
            }
            Verdict::No(Some(Witness::Expansion { views, labels })) => {
                format!("no: {views} may stand for {labels}, which the query does not match")
            }
            Verdict::No(Some(Witness::Extensions(example))) => graph(example, "tuples"),
            Verdict::No(Some(Witness::Database(example))) => graph(example, "database"),
        }
    }

    fn write(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.lines.iter().map(|line| line.0.len()).max().unwrap_or(0);
        self.lines.iter().try_for_each(|(question, answer)| writeln!(out, "{question:width$}  {}", one_line(answer)))
    }
}
