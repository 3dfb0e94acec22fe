//! The programs that `compile` writes, in the plain `datalog` target.

use insta::assert_snapshot;
use rpqc::{Error, Limit, Limits, Method, Options, PrintOptions, Spec, Structure, Target};

const FLIGHTS: &str = include_str!("../../../examples/flights/spec.rpq");
const CLOSURE: &str = "view hop = a; query Q = a+";
const ALTERNATING: &str = "view step = a|b; query Q = (a|b)*/(a/a|b/b)/(a|b)*";

fn program(spec: &str, change: impl FnOnce(&mut Options)) -> String {
    let mut options = Options::default();
    change(&mut options);
    let problem = Spec::parse("spec.rpq", spec).unwrap().problem(None).unwrap();
    problem.print(&options, Target::Datalog, &PrintOptions::default()).unwrap()
}

#[test]
fn a_transitive_closure_is_two_rules() {
    assert_snapshot!(program(CLOSURE, |_| {}));
}

#[test]
fn a_fixed_end_takes_a_column_away() {
    let fixed = |from: Option<&str>, to: Option<&str>| {
        program(CLOSURE, |options| (options.from, options.to) = (from.map(String::from), to.map(String::from)))
    };
    assert_snapshot!([fixed(Some("x"), None), fixed(None, Some("y")), fixed(Some("x"), Some("y"))].join("\n"));
}

#[test]
fn the_definition_of_the_boolean_program_and_of_the_rewriting() {
    let defined = |boolean| program(CLOSURE, |options| (options.optimise, options.boolean) = (false, boolean));
    assert_snapshot!([defined(true), defined(false)].join("\n"));
}

#[test]
fn a_nullable_view_is_guarded_and_a_run_may_turn() {
    assert_snapshot!(program("view near = a*; view up = b/c; query Q = a+/(b/^b)?", |_| {}));
}

#[test]
fn one_layer_where_one_end_is_enough() {
    assert_snapshot!(program("view one = a; view two = b; view tail = c|d; query Q = a/c|b/d", |_| {}));
}

#[test]
fn all_layers_where_tuples_hide_a_choice() {
    assert_snapshot!(program(FLIGHTS, |_| {}));
}

#[test]
fn the_quick_rewriting_from_one_source() {
    assert_snapshot!(program(FLIGHTS, |options| (options.method, options.from) = (Method::Quick, Some("BOS".into()))));
}

#[test]
fn a_predicate_for_each_clause() {
    assert_snapshot!(program(FLIGHTS, |options| options.method = Method::Cases));
}

#[test]
fn cases_from_one_source_where_the_direction_is_hidden() {
    let spec = "view up = is_a; view near = is_a|^is_a; query Q = is_a+|^is_a+";
    assert_snapshot!(program(spec, |options| (options.method, options.from) = (Method::Cases, Some("cell".into()))));
}

#[test]
fn cases_where_a_run_may_turn_in_a_tuple() {
    let spec = "view one = a; view either = a|b; query Q = a/^a|b/^b";
    assert_snapshot!(program(spec, |options| options.method = Method::Cases));
}

#[test]
fn three_pebbles_play_only_the_open_pairs() {
    assert_snapshot!(program(ALTERNATING, |options| options.variables = 3));
}

#[test]
fn a_query_that_the_views_cannot_answer() {
    assert_snapshot!(program("view either = a|b; query Q = a", |_| {}));
}

#[test]
fn the_canonical_program_of_k2() {
    let k2 = Structure::new(2).with_binary("edge", [(0, 1), (1, 0)]).unwrap();
    let program = k2.canonical_program(2, &Limits::default()).unwrap();
    assert_snapshot!(program.print(Target::Datalog, &PrintOptions::default()).unwrap());
}

#[test]
fn a_long_chain_needs_no_template() {
    let views = (0..24).map(|label| format!("view v{label} = l{label}\n")).collect::<String>();
    let chain = (0..24).map(|label| format!("l{label}")).collect::<Vec<_>>().join("/");
    let spec = Spec::parse_within(
        "chain.rpq",
        &format!("{views}query Q = {chain}"),
        &Limits::default().with(Limit::Template, 1),
    );
    assert!(spec.unwrap().problem(None).unwrap().compile(&Options::default()).unwrap().is_proved_perfect());
}

#[test]
fn a_hopeless_program_is_refused_before_it_is_begun() {
    let mut options = Options::default();
    (options.variables, options.optimise) = (1_000_000, false);
    let refusal = Spec::parse("spec.rpq", FLIGHTS).unwrap().problem(None).unwrap().compile(&options).unwrap_err();
    assert!(matches!(refusal, Error::Limit { limit: Limit::Rules, .. }), "{refusal}");
}
