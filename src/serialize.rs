//! `serde::Serialize`, under the feature `serde`. A report has the keys of its JSON, which the manual describes.

use crate::analysis::{Analysis, Check};
use crate::datalog::{Atom, Literal, Predicate, Program, Role, Rule, Section, Var};
use crate::explain::Explanation;
use crate::template::TemplateReport;
use serde::ser::{Error as _, Serialize, Serializer};
use serde_json::{Value, json};

macro_rules! as_its_json {
    ($($report:ty),*) => {$(
        impl Serialize for $report {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.to_json().parse::<Value>().map_err(S::Error::custom)?.serialize(serializer)
            }
        }
    )*};
}

as_its_json!(Analysis, Check, Explanation, TemplateReport<'_>);

impl Serialize for Program {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let section = |section: &Section| {
            let rule = |rule: &Rule| json!({ "head": atom(&rule.head), "body": Value::from_iter(rule.body.iter().map(literal)) });
            json!({ "comment": section.comment, "rules": Value::from_iter(section.rules.iter().map(rule)) })
        };
        let mut program = json!({
            "header": self.header(),
            "perfect": self.is_proved_perfect(),
            "predicates": Value::from_iter(self.predicates().iter().map(predicate)),
            "output": self.output().index(),
            "sections": Value::from_iter(self.sections().iter().map(section)),
        });
        if self.queries().next().is_some() {
            program["queries"] = self.queries().map(|(name, pred)| (name, pred.index())).collect();
        }
        program.serialize(serializer)
    }
}

fn predicate(predicate: &Predicate) -> Value {
    let role = match &predicate.role {
        Role::View(view) => json!({ "view": view }),
        Role::Marked(input) => json!({ "marked": input }),
        Role::Constant(node) => json!({ "constant": node }),
        Role::Table(rows) => json!({ "table": rows }),
        Role::Derived => json!("derived"),
    };
    json!({ "name": predicate.name, "columns": variables(&predicate.columns), "role": role })
}

fn literal(literal: &Literal) -> Value {
    match literal {
        Literal::Holds(holds) => json!({ "holds": atom(holds) }),
        Literal::Not(fails) => json!({ "not": atom(fails) }),
        Literal::Differ(one, other) => json!({ "differ": variables(&[*one, *other]) }),
    }
}

fn atom(atom: &Atom) -> Value {
    json!({ "predicate": atom.pred.index(), "variables": variables(atom.vars()) })
}

fn variables(variables: &[Var]) -> Value {
    variables.iter().map(Var::to_string).collect()
}
