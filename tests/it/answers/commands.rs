//! `run`, `eval`, `materialize` and `explain`, as a user calls them.

use crate::support::command::{Sandbox, installed};
use insta::assert_snapshot;
use itertools::Itertools;

fn flights() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", include_str!("../../../examples/flights/spec.rpq"));
    sandbox.write("views.tsv", include_str!("../../../examples/flights/views.tsv"));
    sandbox
}

/// The status, standard error and standard output of each line.
fn transcript(sandbox: &Sandbox, lines: &[&str]) -> String {
    let entry = |line: &&str| {
        let finished = sandbox.shell(line);
        format!("$ {line}\n{}{}[exit {}]\n", finished.stderr, finished.stdout, finished.status)
    };
    lines.iter().map(entry).join("\n")
}

#[test]
fn run_prints_answers_and_notes() {
    let lines = [
        "rpqc run spec.rpq views.tsv",
        "rpqc run spec.rpq views.tsv -m regular --count",
        "rpqc run spec.rpq views.tsv -m possible --from BOS",
        "rpqc run spec.rpq views.tsv -m certain --to SEA --format json",
        "rpqc run spec.rpq views.tsv -m certain --from ANC --format json",
        "rpqc run spec.rpq views.tsv -m certain --from BOSS",
        "rpqc run spec.rpq views.tsv -m cases --count",
        "rpqc run spec.rpq views.tsv --limit template=2 --count",
    ];
    assert_snapshot!(transcript(&flights(), &lines));
}

#[test]
fn a_large_template_is_built_only_for_the_pairs_that_need_it() {
    let sandbox = flights();
    let airlines = |count: usize| {
        let views = (0..count).map(|airline| format!("view V{airline} = a{airline}\n")).join("");
        let [any, one] = ["", "+"].map(|sign| (0..count).map(|airline| format!("a{airline}{sign}")).join("|"));
        format!("{views}view any = {any}\nquery Q = {one}")
    };
    sandbox.write("five.rpq", airlines(5)).write("twelve.rpq", airlines(12));
    sandbox.write("easy.tsv", "1\tV0\t2\n2\tV0\t3\n3\tany\t4\n");
    // Whichever airline flies from 1 to 2, it can go on to 4; but that takes both ends to see.
    let both_ends = (0..12).map(|airline| format!("0\tV{airline}\t1\n2\tV{airline}\t4\n")).join("");
    sandbox.write("hard.tsv", both_ends + "1\tany\t2\n");
    sandbox.write("rota.rpq", include_str!("../../../examples/rota/spec.rpq"));
    sandbox.write("ring.tsv", include_str!("../../../examples/rota/views.tsv"));
    let lines = [
        "rpqc run twelve.rpq easy.tsv",
        "rpqc run twelve.rpq hard.tsv --count",
        "rpqc run rota.rpq ring.tsv --limit template=2",
        "rpqc compile twelve.rpq",
        "rpqc export twelve.rpq easy.tsv -o out",
        "rpqc compile five.rpq -o five.lp",
        "rpqc compile twelve.rpq -m cases | grep -c :-",
    ];
    assert_snapshot!(transcript(&sandbox, &lines));
}

#[test]
fn names_stay_text_in_every_format() {
    let sandbox = Sandbox::new();
    let long = "a name that is longer than a padded cell";
    sandbox.write("spec.rpq", "view \"=v\" = a; query Q = a");
    sandbox.write(
        "graph.tsv",
        format!("=1+1\ta\t\"x\ty\"\n\"#1\"\ta\t\"say \"\"hi\"\", \"\n007\ta\t{long}\n{long}\ta\t-5\n"),
    );
    let lines =
        ["tsv", "csv", "csv --exact", "json"].map(|format| format!("rpqc eval spec.rpq graph.tsv --format {format}"));
    let lines = lines.iter().map(String::as_str).chain([
        "rpqc materialize spec.rpq graph.tsv --format csv",
        "rpqc materialize spec.rpq graph.tsv | rpqc run spec.rpq -",
    ]);
    assert_snapshot!(transcript(&sandbox, &lines.collect_vec()));
}

#[test]
fn explain_gives_cases_or_a_graph() {
    let sandbox = flights();
    sandbox.write("turn.rpq", "view parent = child_of/named; query Q = child_of/^child_of");
    sandbox.write("turn.tsv", "Ann\tparent\tBo\n");
    let pairs = ["--from BOS --to SEA", "--from BOS --to ORD", "--from ORD --to ANC"];
    let lines = pairs
        .iter()
        .cartesian_product(["text", "json", "dot"])
        .map(|(pair, format)| format!("rpqc explain spec.rpq views.tsv {pair} --format {format}"));
    let others = [
        "rpqc explain spec.rpq views.tsv --from BOS --to LAX",
        "rpqc explain spec.rpq views.tsv --from ORD --to ANC | rpqc eval spec.rpq - --from ORD",
        "rpqc explain turn.rpq turn.tsv --from Ann --to Ann",
        "rpqc explain turn.rpq turn.tsv --from Ann --to Bo",
    ];
    let lines = lines.chain(others.map(String::from)).collect_vec();
    assert_snapshot!(transcript(&sandbox, &lines.iter().map(String::as_str).collect_vec()));
}

#[test]
fn graphviz_draws_any_name_as_it_is() {
    if installed("dot") {
        let sandbox = flights();
        sandbox.write("odd.tsv", "a\\N\teither\t<b>&amp;\"\n");
        let picture = sandbox
            .shell(r#"rpqc explain spec.rpq odd.tsv --from 'a\N' --to '<b>&amp;"' --format dot | dot -Tsvg"#)
            .success();
        assert!(picture.contains(r">a\N<") && picture.contains(">&lt;b&gt;&amp;amp;&quot;<"), "{picture}");
    }
}

/// Eleven mutual neighbours cannot have ten colours, which no solver shows in any short time.
#[test]
fn a_hard_pair_runs_out_of_time_without_holding_up_the_easy_ones() {
    let sandbox = Sandbox::new();
    let colours = || (0..10).map(|colour| format!("c{colour}"));
    let clash = colours().map(|colour| format!("{colour}/next/^{colour}")).join("|");
    sandbox.write(
        "spec.rpq",
        format!(
            "view colour = {}\nview next = next\nview open = open\nquery Q = open/({clash})/^open",
            colours().join("|")
        ),
    );
    let guests = (0..11).map(|node| format!("hall\topen\tg{node}\ng{node}\tcolour\tn{node}\n"));
    let neighbours = (0..11).array_combinations().map(|[one, other]| format!("n{one}\tnext\tn{other}\n"));
    sandbox.write("views.tsv", guests.chain(neighbours).join("") + "easy\topen\te\ne\tcolour\tf\nf\tnext\tf\n");
    let lines = [
        "rpqc run spec.rpq views.tsv -m certain --timeout 3",
        "rpqc run spec.rpq views.tsv -m certain --timeout 3 --best-effort",
    ];
    assert_snapshot!(transcript(&sandbox, &lines));
}

#[test]
fn flags_that_do_not_do_what_they_seem_to_get_a_word() {
    let lines = [
        "rpqc run spec.rpq views.tsv -m certain -n 3 -o answers.csv",
        "rpqc export spec.rpq views.tsv --boolean --from BOS -o out",
        "rpqc eval spec.rpq views.tsv",
    ];
    assert_snapshot!(transcript(&flights(), &lines));
}
