//! A spec of each class.

use rpqc::{Complexity, Proof, Spec};

fn class(text: &str) -> (Complexity, Option<usize>) {
    let problem = Spec::parse("spec.rpq", text).unwrap().problem(None).unwrap();
    let analysis = problem.analyze(2).unwrap();
    let perfect_at = analysis.proof.map(Proof::variables);
    assert_eq!(problem.perfect_at(), perfect_at);
    assert_eq!(analysis.datalog_perfect.holds(), Some(perfect_at == Some(2)));
    (analysis.complexity.unwrap(), perfect_at)
}

#[test]
fn a_hidden_choice_needs_two_pebbles() {
    assert_eq!(class("view A = a view B = b view X = c|d query Q = a/c|b/d"), (Complexity::Datalog, Some(2)));
}

#[test]
fn odd_cycles_need_three_pebbles() {
    assert_eq!(class("view X = a|b query Q = (a|b)*/(a/a|b/b)/(a|b)*"), (Complexity::Datalog, Some(3)));
}

#[test]
fn one_airline_is_conp_complete() {
    let spec = "view american = AA view usair = US view either = AA|US query Q = AA+|US+";
    assert_eq!(class(spec), (Complexity::ConpComplete, None));
}

/// An `equation` tuple picks three bits of odd sum, and hands them to three nodes. A node with a `bit` tuple must not
/// get both values, and one with a `zero` tuple must not get 1.
#[test]
fn linear_equations_are_polynomial_but_beyond_datalog() {
    let spec = "
        view equation = e001 | e010 | e100 | e111
        view first = x  view second = y  view third = z
        view bit = is0 | is1
        view zero = is0
        query Q = ((e001|e010)/x | (e001|e100)/y | (e010|e100)/z)/is1
                | ((e100|e111)/x | (e010|e111)/y | (e001|e111)/z)/is0";
    assert_eq!(class(spec), (Complexity::Ptime, None));
}

#[test]
fn three_colours_are_conp_complete_and_two_are_not() {
    let colouring = |colours: usize| {
        let all = |prefix: &str| (0..colours).map(|colour| format!("{prefix}{colour}")).collect::<Vec<_>>().join("|");
        let clashes = (0..colours).map(|colour| format!("c{colour}/edge/d{colour}")).collect::<Vec<_>>().join("|");
        let doubts = (0..colours).flat_map(|one| {
            (0..colours).filter(move |&other| other != one).map(move |other| format!("|c{one}/d{other}"))
        });
        format!(
            "view C = {} view D = {} view E = edge query Q = {clashes}{}",
            all("c"),
            all("d"),
            doubts.collect::<String>()
        )
    };
    assert_eq!(class(&colouring(2)).0, Complexity::Datalog);
    assert_eq!(class(&colouring(3)).0, Complexity::ConpComplete);
}
