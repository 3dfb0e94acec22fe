//! The commands `rewrite` and `contains`: what they print, and how they stop.

use crate::support::command::{Finished, Sandbox, finish, installed};

const STARS: &str = "view e1 = a; view e2 = a/c*/b; query Q = a/(b/a|c)*";
const CHOICE: &str = "view V1 = R1; view V2 = R2; view V3 = R3|R4; query Q = R1/R3|R2/R4";
const TURNING: &str = "view V = a/b; view W = c; query Q = a/^a/c";

fn rewrite(spec: &str, arguments: &str) -> Finished {
    let arguments: Vec<_> = ["rewrite", "-"].into_iter().chain(arguments.split_whitespace()).collect();
    Sandbox::new().rpqc_with_input(&arguments, spec.as_bytes())
}

fn transcript(runs: &[(&str, &str)]) -> String {
    let entry = |&(spec, arguments): &(&str, &str)| {
        let Finished { status, stdout, stderr } = rewrite(spec, arguments);
        format!("# {spec}\n$ rewrite {arguments}\n{stderr}{stdout}exit {status}\n\n")
    };
    runs.iter().map(entry).collect()
}

#[test]
fn each_rewriting_in_each_format() {
    insta::assert_snapshot!(transcript(&[
        (STARS, "--format text"),
        (STARS, "--format json"),
        (STARS, "--format dot"),
        (STARS, "--partial"),
        (STARS, "--partial --format json"),
        (CHOICE, "-m regular"),
        (CHOICE, "-m possible --format json"),
        (CHOICE, "-m conjunctive"),
        (CHOICE, "-n 3 --format json"),
        (CHOICE, "--skeleton x-hub,x-hub,hub-y --format json"),
        (CHOICE, "--skeleton x-hub,x-hub,hub-y --format dot"),
        (CHOICE, "--skeleton x-y"),
        (TURNING, "-m possible"),
        (TURNING, "-n 2"),
    ]));
}

#[test]
fn bad_requests_are_explained() {
    insta::assert_snapshot!(transcript(&[
        (CHOICE, "-n 1"),
        (CHOICE, "-m regular -n 3"),
        (CHOICE, "-m possible --partial"),
        (CHOICE, "--skeleton x-z,zy"),
        (CHOICE, "--skeleton x-z,"),
        (CHOICE, "--skeleton x-z"),
    ]));
}

#[test]
fn the_help_says_that_possible_is_an_upper_bound() {
    assert!(Sandbox::new().rpqc(&["rewrite", "--help"]).success().contains("An upper bound, not answers"));
}

#[test]
fn graphviz_reads_the_drawings() {
    if !installed("dot") {
        return;
    }
    let spec = r#"view "a\"];x" = R1; view "b\\" = R2; view "&amp;" = R3|R4; query Q = R1/R3|R2/R4"#;
    for arguments in ["-m regular", "-m possible", "-n 3"] {
        let drawing = rewrite(spec, &format!("{arguments} --format dot")).success();
        let drawn = finish(Sandbox::new().command("dot").arg("-Tsvg"), drawing.as_bytes());
        assert_eq!(drawn.stderr, "");
        assert_eq!(drawn.success().contains("&amp;amp;"), arguments != "-m regular");
    }
}

#[test]
fn a_limit_names_the_step_that_grew() {
    let far_back = "view A = a; view B = b; query Q = (a|b)*/a/(a|b){20}";
    let tangled = "view A = a; view B = b; query Q = (a|b)*/a/(a|b){5}";
    let stops = [
        (far_back, "", "the automaton of the regular rewriting went past the limit of 20000 states"),
        (tangled, "--limit path-length=5", "written as a path"),
        (
            "view X = a|b; query Q = _*/(a/a|b/b)/_*; view A = a; view B = b",
            "-n 2 --limit states=6",
            "the relations that words of views have",
        ),
        (CHOICE, "-n 1000000000000 --limit steps=5M", "the search for the rules"),
    ];
    for (spec, arguments, step) in stops {
        let stopped = rewrite(spec, arguments);
        assert_eq!(stopped.stdout, "");
        let message = stopped.failure(3);
        assert!(message.contains(step) && message.contains("--limit"), "{message}");
    }
    assert!(rewrite(tangled, "--limit path-length=5 --format dot").success().starts_with("digraph"));
    assert_eq!(rewrite(far_back, "-m possible").success(), "(A|B)*/A/(A|B){20}\n");
}

#[test]
fn what_the_budget_leaves_open_is_said() {
    let arguments = "--skeleton x-z,x-z,z-y --limit budget=10";
    assert!(rewrite(CHOICE, arguments).stderr.contains("may be redundant"));
    assert!(rewrite(CHOICE, &format!("{arguments} --format json")).success().contains(r#""irredundant":null"#));
}

#[test]
fn contains_answers_by_its_status() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.rpqc(&["contains", "p", "p/^p/p"]).success(), "yes\n");
    let no = sandbox.rpqc(&["contains", "a+/b", "a/a?/b"]);
    assert_eq!((no.status, no.stdout.as_str()), (1, "no: PATH2 misses a/a/a/b\n"));
    assert!(sandbox.rpqc(&["contains", "a", "a b"]).failure(2).contains("PATH2"));
    let counting = "(a{2})*|(a{3})*|(a{5})*|(a{7})*|(a{11})*|a*/b";
    let stopped = sandbox.rpqc(&["contains", "a*/b", counting, "--limit", "steps=100000"]).failure(3);
    assert!(stopped.contains("the containment test"), "{stopped}");
}
