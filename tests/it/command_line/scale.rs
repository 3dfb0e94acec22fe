//! Large specs and data of awkward shapes work under the default limits.

use super::chain;
use crate::support::command::Sandbox;
use itertools::Itertools;

const MILLION: usize = 1_000_000;

fn count(sandbox: &Sandbox, data: &str, flags: &[&str]) -> usize {
    sandbox.rpqc(&[&["run", "s.rpq", data, "--count"], flags].concat()).success().trim().parse().unwrap()
}

#[test]
fn a_union_of_5000_labels() {
    let (sandbox, union) = (chain(3), (0..5_000).map(|label| format!("l{label}")).join("|"));
    sandbox.write("s.rpq", format!("view V = {union}  query Q = ({union})+"));
    assert_eq!(count(&sandbox, "chain.tsv", &[]), 6);
}

#[test]
fn a_thousand_views() {
    let sandbox = Sandbox::new();
    let views: String = (0..1_000).map(|view| format!("view V{view} = l{view}\n")).collect();
    sandbox.write("s.rpq", views + "query Q = (!l499)+");
    sandbox.write("t.tsv", (0..1_000).map(|view| format!("{view}\tV{view}\t{}\n", view + 1)).collect::<String>());
    assert_eq!(count(&sandbox, "t.tsv", &[]), 499 * 500 / 2 + 500 * 501 / 2);
    let program = sandbox.rpqc(&["compile", "s.rpq"]).success();
    let is_read =
        |view: &str| program.lines().any(|line| !line.starts_with('%') && line.contains(&format!(":- {view}(X, Y)")));
    assert_eq!(["v0", "v499", "v999"].map(is_read), [true, false, true]);
}

#[test]
fn nesting_up_to_the_limit() {
    let sandbox = chain(3);
    sandbox.write("s.rpq", format!("view V = a  query Q = {}a{}", "(".repeat(10_000), ")+".repeat(10_000)));
    assert_eq!(count(&sandbox, "chain.tsv", &[]), 6);
}

#[test]
fn a_chain_of_a_million_tuples() {
    let sandbox = chain(MILLION);
    assert_eq!(count(&sandbox, "chain.tsv", &["--from", "0"]), MILLION);
    sandbox.write("s.rpq", "view V = a  query Q = a/a");
    assert_eq!(count(&sandbox, "chain.tsv", &[]), MILLION - 1);
}

#[test]
fn a_node_with_a_million_neighbours() {
    let sandbox = chain(0);
    sandbox.write("out.tsv", (0..MILLION).map(|node| format!("hub\tV\t{node}\n")).collect::<String>());
    sandbox.write("in.tsv", (0..MILLION).map(|node| format!("{node}\tV\thub\n")).collect::<String>());
    assert_eq!([count(&sandbox, "out.tsv", &[]), count(&sandbox, "in.tsv", &[])], [MILLION; 2]);
}
