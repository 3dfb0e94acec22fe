//! An explanation as text and as JSON.

use super::cases::{ProofCase, WalkStep};
use super::rules::RuleUse;
use super::{Explanation, Forcing, NamedRow, Reason};
use crate::base::text::{counted, one_line};
use crate::data::Format;
use itertools::Itertools;
use serde_json::json;
use std::fmt::{self, Display, Formatter};

impl Display for Explanation {
    /// For a pair that is not certain, the text is a table with comments, so it can be read back as a graph.
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.reason {
            Reason::Missed { shortfall, .. } if self.is_brief => {
                [self.verdict()].into_iter().chain(self.summary(shortfall)).try_for_each(|line| writeln!(out, "{line}"))
            }
            Reason::Missed { graph, invented, shortfall } => {
                [self.verdict()]
                    .into_iter()
                    .chain(self.summary(shortfall))
                    .try_for_each(|line| writeln!(out, "# {line}"))?;
                writeln!(
                    out,
                    "#\n# This graph fits every tuple, and in it {} does not select the pair.",
                    self.prefixes.shortened(&self.query)
                )?;
                if graph.iter().any(|[tail, _, head]| tail.starts_with(invented) || head.starts_with(invented)) {
                    writeln!(
                        out,
                        "# The nodes {invented}1, {invented}2, … are invented: they lie inside the tuples' paths."
                    )?;
                }
                graph.iter().try_for_each(|row| writeln!(out, "{}", table_row(row)))
            }
            Reason::Forced { tuples, .. } if tuples.is_empty() => {
                writeln!(out, "{} The query matches the empty path, so it needs no tuple.", self.verdict())
            }
            Reason::Forced { tuples, cases } => {
                let forces = if tuples.len() == 1 {
                    "This tuple forces it:".to_owned()
                } else {
                    format!("These {} tuples force it, and none can be left out:", tuples.len())
                };
                writeln!(out, "{} {forces}\n", self.verdict())?;
                let rows = tuples
                    .iter()
                    .map(|tuple| tuple.row.each_ref().map(|cell| self.prefixes.shortened(cell)))
                    .collect_vec();
                let widths = [0, 1, 2]
                    .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(40));
                for ([tail, view, head], tuple) in rows.iter().zip(tuples) {
                    write!(out, "  {tail:0$}  {view:1$}  ", widths[0], widths[1])?;
                    match tuple.place.written() {
                        Some(place) => writeln!(out, "{head:0$}  {place}", widths[2])?,
                        None => writeln!(out, "{head}")?,
                    }
                }
                if self.is_brief {
                    Ok(())
                } else {
                    writeln!(out, "\n{}", self.argument(tuples, cases.as_deref()).join("\n"))
                }
            }
        }
    }
}

impl Explanation {
    /// The explanation as a JSON object.
    pub fn to_json(&self) -> String {
        let mut object = json!({ "source": self.ends[0], "target": self.ends[1], "certain": self.is_certain() });
        match &self.reason {
            Reason::Missed { shortfall, .. } => {
                object["summary"] = shortfall.to_json();
                if !self.is_brief {
                    object["graph"] = json!(self.rows());
                }
            }
            Reason::Forced { tuples, cases } => {
                let assumption =
                    |&(tuple, choice): &(usize, usize)| json!({ "tuple": tuple, "path": tuples[tuple].paths[choice] });
                let step =
                    |step: &WalkStep| json!({ "tuple": step.tuple, "backward": step.backward, "turns": step.turns });
                let rule = |RuleUse { edge, line, rule }: &RuleUse| json!({ "edge": edge, "rule": rule, "line": line });
                let case = |case: &ProofCase| {
                    let (assumed, walk) = (case.assumed.iter().map(assumption), case.walk.iter().map(step));
                    let mut object = json!({ "if": assumed.collect_vec(), "walk": walk.collect_vec() });
                    if !case.rules.is_empty() {
                        object["rules"] = case.rules.iter().map(rule).collect();
                    }
                    object
                };
                object["tuples"] = json!(self.rows());
                object["places"] =
                    tuples.iter().map(|own| json!({ "file": own.place.file, "line": own.place.line })).collect();
                if !self.is_brief {
                    object["cases"] = json!(cases.as_ref().map(|cases| cases.iter().map(case).collect_vec()));
                }
            }
        }
        format!("{object:#}\n")
    }

    pub(super) fn verdict(&self) -> String {
        let [source, target] = self.ends.each_ref().map(|end| self.prefixes.shortened(end));
        format!("({source}, {target}) is {}a certain answer.", if self.is_certain() { "" } else { "not " })
    }

    /// The lines that say why the tuples are enough.
    pub(super) fn argument(&self, tuples: &[Forcing], cases: Option<&[ProofCase]>) -> Vec<String> {
        self.cases_in_full(tuples, cases).iter().map(|line| self.prefixes.shortened(line)).collect()
    }

    fn cases_in_full(&self, tuples: &[Forcing], cases: Option<&[ProofCase]>) -> Vec<String> {
        let Some(cases) = cases else {
            let choosing = tuples.iter().filter(|tuple| tuple.paths.len() > 1).count();
            return vec![
                format!("Of these, {choosing} do not say which path they stand for. The cases are too many to list."),
                "The SAT solver has shown that in each of them some walk matches the query.".to_owned(),
            ];
        };
        let mut lines = Vec::new();
        if let [only] = cases {
            lines.push("Whatever paths the tuples stand for, the query matches along this walk:".to_owned());
            lines.push(format!("  {}", self.walk(tuples, only)));
            lines.extend(rule_lines(tuples, only, ""));
            return lines;
        }
        let choosing = cases.iter().flat_map(|case| &case.assumed).map(|assumed| assumed.0).unique().collect_vec();
        let hides = if choosing.len() == 1 {
            "does not say which path it stands for"
        } else {
            "do not say which paths they stand for"
        };
        lines.push(format!(
            "{} {hides}, but the query matches in each of the {} cases:",
            counted(choosing.len(), "tuple"),
            cases.len()
        ));
        for (case, number) in cases.iter().zip(1..) {
            let assumption = |&(tuple, choice): &(usize, usize)| {
                let Forcing { row: [tail, view, head], paths, .. } = &tuples[tuple];
                one_line(&format!("{tail} -{view}-> {head} is {}", paths[choice]))
            };
            lines.push(format!("  {number}. If {}:", case.assumed.iter().map(assumption).join(" and ")));
            lines.push(format!("     {}", self.walk(tuples, case)));
            lines.extend(rule_lines(tuples, case, "     "));
        }
        if choosing.iter().any(|&tuple| tuples[tuple].has_others) {
            lines.push(
                "Any other path that such a tuple may stand for does as much for the query as one of these.".to_owned(),
            );
        }
        lines
    }

    fn walk(&self, tuples: &[Forcing], case: &ProofCase) -> String {
        let step = |step: &WalkStep| {
            let Forcing { row: [tail, view, head], paths, .. } = &tuples[step.tuple];
            let assumed = case.assumed.iter().find(|assumed| assumed.0 == step.tuple);
            let view = assumed.map_or(view.clone(), |assumed| format!("{view} as {}", paths[assumed.1]));
            match (step.backward, step.turns) {
                (false, false) => format!(" -{view}-> {head}"),
                (true, false) => format!(" <-{view}- {tail}"),
                (false, true) => format!(" (into -{view}-> {head}, and back)"),
                (true, true) => format!(" (into <-{view}- {tail}, and back)"),
            }
        };
        one_line(&format!("{}{}", self.ends[0], case.walk.iter().map(step).join("")))
    }
}

fn rule_lines(tuples: &[Forcing], case: &ProofCase, indent: &str) -> Vec<String> {
    let is_open = |&tuple: &usize| tuples[tuple].paths.len() > 1 || tuples[tuple].has_others;
    let unassumed =
        case.walk.iter().map(|step| step.tuple).filter(|&tuple| case.assumed.iter().all(|assumed| assumed.0 != tuple));
    let mut examples = unassumed
        .filter(is_open)
        .map(|tuple| format!("{} as {}", tuples[tuple].row[1], tuples[tuple].paths[0]))
        .unique();
    let title = match examples.join(" and ") {
        examples if examples.is_empty() => "The rules give these edges:".to_owned(),
        examples => format!("With {examples}, for example, the rules give these edges:"),
    };
    let line = |RuleUse { edge: [tail, label, head], line, rule }: &RuleUse| {
        format!("  {tail} -{label}-> {head}, by line {line}: {rule}")
    };
    let lines = (!case.rules.is_empty()).then_some(title).into_iter().chain(case.rules.iter().map(line));
    lines.map(|line| format!("{indent}{}", one_line(&line))).collect()
}

fn table_row(row: &NamedRow) -> String {
    let cell = |name: &String| {
        let mut cell = Vec::new();
        Format::Tsv.cell(name, &mut cell);
        String::from_utf8_lossy(&cell).into_owned()
    };
    row.iter().map(cell).join("\t")
}
