//! The reports as JSON.

use super::{Analysis, Check, Complexity, Example, Verdict, Witness};
use crate::base::Error;
use serde_json::{Map, Value, json};

impl Complexity {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Datalog => "datalog",
            Self::Ptime => "ptime",
            Self::ConpComplete => "conp-complete",
        }
    }
}

impl Analysis {
    /// The report as one line of JSON. What is undecided is `null`.
    pub fn to_json(&self) -> String {
        let mut report = json!({
            "regular": {
                "empty": self.regular_empty.holds(),
                "exact": self.regular_exact.holds(),
                "perfect": self.regular_perfect.holds(),
            },
            "datalog": {
                "n": self.variables,
                "perfect": self.datalog_perfect.holds(),
                "exact": self.datalog_exact.holds(),
                "perfect_at": self.proof.map(|proof| proof.variables()),
            },
            "lossless": self.lossless.holds(),
            "complexity": self.complexity.as_ref().ok().map(|complexity| complexity.name()),
            "unused_views": self.unused_views.as_ref().ok(),
            "suggested_views": self.suggestions.as_ref().ok().map(|suggestions| &suggestions.sets),
        });
        let verdicts = [
            ("regular.empty", &self.regular_empty),
            ("regular.exact", &self.regular_exact),
            ("regular.perfect", &self.regular_perfect),
            ("datalog.perfect", &self.datalog_perfect),
            ("datalog.exact", &self.datalog_exact),
            ("lossless", &self.lossless),
        ];
        let others = [
            ("complexity", self.complexity.as_ref().err()),
            ("unused_views", self.unused_views.as_ref().err()),
            ("suggested_views", self.suggestions.as_ref().map_or_else(Some, |found| found.cut_short.as_ref())),
        ];
        add_reasons(&mut report, &verdicts, &others);
        format!("{report}\n")
    }
}

impl Check {
    /// The verdicts as one line of JSON. What is undecided is `null`.
    pub fn to_json(&self) -> String {
        let verdicts = [
            ("sound", &self.sound),
            ("maximal", &self.maximal),
            ("maximal_expanded", &self.maximal_expanded),
            ("exact", &self.exact),
            ("perfect", &self.perfect),
        ];
        let mut report = Value::from_iter(verdicts.map(|(key, verdict)| (key, verdict.holds())));
        add_reasons(&mut report, &verdicts, &[]);
        format!("{report}\n")
    }
}

/// Adds the witness of each "no", and the limit behind each key that is undecided.
fn add_reasons(report: &mut Value, verdicts: &[(&str, &Verdict)], others: &[(&str, Option<&Error>)]) {
    let witnesses = verdicts.iter().filter_map(|(key, verdict)| Some((key.to_string(), witness(verdict.witness()?))));
    report["witnesses"] = witnesses.collect::<Map<_, _>>().into();
    let limits = verdicts.iter().map(|&(key, verdict)| match verdict {
        Verdict::Undecided(error) => (key, Some(error)),
        _ => (key, None),
    });
    let limits = limits.chain(others.iter().copied());
    let undecided = limits.filter_map(|(key, error)| Some((key.to_owned(), error?.to_string().into())));
    report["undecided"] = undecided.collect::<Map<_, _>>().into();
}

fn witness(witness: &Witness) -> Value {
    match witness {
        Witness::Path(labels) => json!({ "path": labels }),
        Witness::ViewPath(views) => json!({ "view_path": views }),
        Witness::Expansion { views, labels } => json!({ "view_path": views, "path": labels }),
        Witness::Extensions(Example { rows, pair }) => json!({ "extensions": rows, "pair": pair }),
        Witness::Database(Example { rows, pair }) => json!({ "database": rows, "pair": pair }),
    }
}
