//! A back end of one's own: prints a spec's rewriting for SWI-Prolog, whose tabling evaluates stratified Datalog.
//!
//! ```sh
//! cargo run --example prolog -- examples/flights/spec.rpq
//! ```
//!
//! The tuples go in as facts such as `tuple('BOS', american, 'ORD')`, and `answer(S, T)` has the answers.

use rpqc::program::{Atom, Literal, Role};
use rpqc::{Limits, Method, Program, Spec};

fn main() -> rpqc::Result<()> {
    let spec = match std::env::args_os().nth(1) {
        Some(path) => Spec::read(path, &Limits::default())?,
        None => Spec::parse("flights.rpq", include_str!("flights/spec.rpq"))?,
    };
    print!("{}", prolog(&spec.problem(None)?.compile(&Method::Cases.into())?));
    Ok(())
}

/// Names need not be unique, so each predicate also gets its number.
pub fn prolog(program: &Program) -> String {
    let name = |index: usize| quoted(&format!("{} {index}", program.predicates()[index].name));
    let atom = |atom: &Atom| {
        let variables: Vec<_> = atom.vars().iter().map(ToString::to_string).collect();
        format!("{}({})", name(atom.pred.index()), variables.join(", "))
    };
    let mut lines: Vec<_> = program.header().iter().map(|line| format!("% {line}")).collect();
    lines.push(":- style_check(-singleton), style_check(-discontiguous).".to_owned());
    for (index, predicate) in program.predicates().iter().enumerate() {
        lines.push(match &predicate.role {
            Role::View(_) => format!("{}(X, Y) :- tuple(X, {}, Y).", name(index), quoted(&predicate.name)),
            Role::Constant(node) => format!("{}({}).", name(index), quoted(node)),
            Role::Derived => format!(":- table {}/{}.", name(index), predicate.columns.len()),
            role => panic!("this back end is for programs with pairs as answers, which have no {role:?}"),
        });
    }
    for section in program.sections() {
        lines.push(format!("\n% {}", section.comment));
        for rule in &section.rules {
            // Prolog goes from left to right, so the tests come after the atoms that bind their variables.
            let (atoms, tests): (Vec<_>, Vec<_>) = rule.body.iter().partition(|own| matches!(own, Literal::Holds(_)));
            let body = atoms.into_iter().chain(tests).map(|literal| match literal {
                Literal::Holds(holds) => atom(holds),
                Literal::Not(fails) => format!("\\+ {}", atom(fails)),
                Literal::Differ(one, other) => format!("{one} \\== {other}"),
                other => panic!("this back end does not know {other:?}"),
            });
            lines.push(format!("{} :- {}.", atom(&rule.head), body.collect::<Vec<_>>().join(", ")));
        }
    }
    lines.push(format!("\nanswer(S, T) :- {}(S, T).\n", name(program.output().index())));
    lines.join("\n")
}

fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '\'' | '\\' => format!("\\{c}"),
        _ if c.is_ascii() && !c.is_control() => c.to_string(),
        _ => format!("\\x{:x}\\", u32::from(c)),
    };
    format!("'{}'", text.chars().map(escape).collect::<String>())
}
