//! Each engine must return what `rpqc run` does.

use super::{AWKWARD_SPEC, CHOICE_SPEC, CHOICE_TUPLES, can_run, run_export};
use crate::support::command::Sandbox;
use crate::support::random::{self, Knobs};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Extensions, Format, Method, Options, PrintOptions, Problem, Spec, Target};

const AWKWARD_NAMES: [&str; 30] = [
    "007",
    "7",
    "1e3",
    "NULL",
    "true",
    "O'Hare",
    "a\"b",
    "a\\b",
    "$(x)",
    "東京",
    "a\tb",
    "a\nb",
    "a\r",
    "\"q\"",
    " pad ",
    "#x",
    "",
    "\\N",
    "\\.",
    "a,b",
    "a\0b",
    "\u{1}",
    "\u{feff}x",
    "<http://example.org/x>",
    "<urn:rpqc:7>",
    "_:b",
    "rpqc-1",
    "${x} ??/",
    "a\"",
    "É",
];

fn problem(text: &str) -> Problem {
    Spec::parse("spec.rpq", text).unwrap().problem(None).unwrap()
}

fn extensions<'a>(problem: &Problem, rows: impl IntoIterator<Item = (&'a str, &'a str, &'a str)>) -> Extensions {
    let mut extensions = Extensions::new(problem.spec());
    rows.into_iter().for_each(|(source, view, target)| extensions.insert(source, view, target).unwrap());
    extensions
}

/// SPARQL can print only what is made of paths.
fn options(target: Target, method: Method, ends: [Option<&str>; 2]) -> Options {
    let mut options = Options::from(if target == Target::Sparql { Method::Regular } else { method });
    [options.from, options.to] = ends.map(|end| end.map(str::to_owned));
    options
}

fn on_engine(target: Target, problem: &Problem, extensions: &Extensions, options: &Options) -> String {
    let (sandbox, folder) = (Sandbox::new(), "a folder [1]");
    problem.export(extensions, options, target, &PrintOptions::default(), sandbox.path(folder)).unwrap();
    run_export(&sandbox, folder)
}

/// Returns the number of answers.
#[track_caller]
fn agree(target: Target, problem: &Problem, extensions: &Extensions, options: &Options) -> u64 {
    let (answers, mut expected) = (problem.run(extensions, options).unwrap(), Vec::new());
    answers.write(Format::Tsv, &mut expected).unwrap();
    let program = problem.print(options, target, &PrintOptions::default()).unwrap_or_default();
    assert_eq!(on_engine(target, problem, extensions, options), String::from_utf8(expected).unwrap(), "{program}");
    answers.count()
}

fn is_slow(target: Target) -> bool {
    matches!(target, Target::Spark | Target::Ascent)
}

fn awkward_views(target: Target) {
    let problem = problem(AWKWARD_SPEC);
    // Each view is in a place of its own, so that no two can be mixed up unseen.
    let nodes = (0..=problem.spec().views().count()).map(random::node).collect_vec();
    let rows = nodes.iter().tuple_windows().zip(problem.spec().views());
    let data = extensions(&problem, rows.map(|((source, target), view)| (&**source, view, &**target)));
    assert!(agree(target, &problem, &data, &options(target, Method::Regular, [None; 2])) > 5);
}

fn awkward_nodes(target: Target) {
    let problem = problem("view hop = a\nquery Q = a|a/a");
    let ring = AWKWARD_NAMES.into_iter().circular_tuple_windows().map(|(source, target)| (source, "hop", target));
    let data = extensions(&problem, ring);
    assert_eq!(agree(target, &problem, &data, &options(target, Method::Datalog, [None; 2])), 60);
    let pairs = [["O'Hare", "a\\b"], ["a\"b", "$(x)"], ["東京", "a\nb"], ["${x} ??/", "a\""]];
    for ends in pairs.into_iter().take(if is_slow(target) { 1 } else { usize::MAX }) {
        assert_eq!(agree(target, &problem, &data, &options(target, Method::Datalog, ends.map(Some))), 1);
    }
}

fn no_tuples(target: Target) {
    let problem = problem("view hop = a\nview other = b\nquery Q = a*");
    let data = Extensions::new(problem.spec());
    assert_eq!(agree(target, &problem, &data, &options(target, Method::Datalog, [Some("\\."), None])), 1);
    if !is_slow(target) {
        assert_eq!(agree(target, &problem, &data, &options(target, Method::Datalog, [None; 2])), 0);
        let hopeless = self::problem("view hop = a\nquery Q = b");
        let data = extensions(&hopeless, [("x", "hop", "y")]);
        assert_eq!(agree(target, &hopeless, &data, &options(target, Method::Datalog, [None; 2])), 0);
    }
}

fn verdict(target: Target, problem: &Problem, data: &Extensions, optimise: bool, ends: [Option<&str>; 2]) -> String {
    let mut options = options(target, Method::Datalog, ends);
    (options.method, options.optimise, options.boolean) = (Method::Datalog, optimise, true);
    on_engine(target, problem, data, &options)
}

fn nullary_goal(target: Target) {
    let problem = problem("view start = a\nquery Q = a+");
    let data = extensions(&problem, [("p", "start", "q"), ("q", "start", "r")]);
    assert_eq!(verdict(target, &problem, &data, true, [Some("p"), Some("r")]), "true\n");
    if target == Target::Sparql {
        assert_eq!(verdict(target, &problem, &data, true, [Some("r"), Some("p")]), "false\n");
    } else {
        assert_eq!(verdict(target, &problem, &data, true, [None, Some("r")]), "false\n");
    }
}

fn hidden_choice(target: Target) {
    let problem = problem(CHOICE_SPEC);
    let data = extensions(&problem, CHOICE_TUPLES);
    let mut options = options(target, Method::Datalog, [None; 2]);
    assert_eq!(agree(target, &problem, &data, &options), if target == Target::Sparql { 4 } else { 5 });
    if target == Target::Sparql {
        return;
    }
    assert_eq!(agree(target, &problem, &data, &Method::Cases.into()), 5);
    if is_slow(target) {
        return;
    }
    options.optimise = false;
    assert_eq!(agree(target, &problem, &data, &options), 5);
    for optimise in [true, false] {
        assert_eq!(verdict(target, &problem, &data, optimise, [Some("p"), Some("s")]), "true\n");
        assert_eq!(verdict(target, &problem, &data, optimise, [Some("q"), Some("s")]), "false\n");
    }
}

/// A ring of three must repeat a label, which neither a path nor two pebbles can see.
fn three_pebbles(target: Target) {
    let problem = problem("view hop = a|b\nquery Q = (a|b)*/(a/a|b/b)/(a|b)*");
    let data = extensions(&problem, [("p", "hop", "q"), ("q", "hop", "r"), ("r", "hop", "p")]);
    let mut options = options(target, Method::Datalog, [Some("p"), None]);
    options.variables = 3;
    assert_eq!(agree(target, &problem, &data, &options), if target == Target::Sparql { 0 } else { 3 });
}

fn random_problems(target: Target) {
    let mut rng = Rng::with_seed(4);
    let mut answers = 0;
    for round in 0..if is_slow(target) { 2 } else { 12 } {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec_with_choice(&mut rng, knobs);
        let problem = spec.problem();
        let data = random::extensions(&mut rng, &spec, 5, 12).extensions(problem.spec());
        let method = [Method::Datalog, Method::Cases, Method::Quick, Method::Conjunctive][round % 4];
        let end = random::node(rng.usize(..5));
        let ends = [[None; 2], [Some(&*end), None], [None, Some(&*end)]][round % 3];
        answers += agree(target, &problem, &data, &options(target, method, ends));
    }
    assert!(answers > 0);
}

/// Exports by the command, and returns the answers if they are those of `run`. The files of `absent` are taken away.
#[track_caller]
fn commands_agree(target: Target, spec: &str, tuples: &str, flags: &str, absent: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", spec).write("views.tsv", tuples);
    let method = match target {
        Target::Sparql => "regular",
        _ if is_slow(target) => "cases",
        _ => "datalog",
    };
    let arguments = format!("spec.rpq views.tsv -m {method} {flags}");
    sandbox.shell(&format!("rpqc export {arguments} -t {target} -o out && rm -f out/{absent}.*")).success();
    let expected = sandbox.shell(&format!("rpqc run {arguments}")).success();
    assert_eq!(run_export(&sandbox, "out"), expected, "{arguments}\n{spec}");
    expected
}

fn unused_view(target: Target) {
    let (views, tuples) = ("view hop = a\nview idle = b\n", "p\thop\tq\nr\tidle\tr\n");
    assert_eq!(commands_agree(target, &format!("{views}query Q = a+"), tuples, "", "idle"), "p\tq\n");
    let with_empty_path = commands_agree(target, &format!("{views}query Q = a*"), tuples, "", "none");
    assert_eq!(with_empty_path, "p\tp\np\tq\nq\tq\nr\tr\n");
}

/// One query has no answer, one is another's copy, and some names sort differently when they are quoted.
fn several_queries(target: Target) {
    let queries = r##"query B = b+; query "a \"b\"\\" = a/b; query "#1" = a?; query never = c; query été = b+"##;
    let tuples = CHOICE_TUPLES.map(|(source, view, target)| format!("{source}\t{view}\t{target}\n")).concat();
    let rules = "view A = a\nview B = b\nview either = d\nrule b/b => b\nrule b/d => a\nquery Q = a\n";
    for spec in [CHOICE_SPEC, rules].map(|start| format!("{start}{queries}")) {
        let all = commands_agree(target, &spec, &tuples, "--all-queries", "none");
        assert!(all.contains("p\tB\tr\n") && all.contains("s\t\"#1\"\ts\n"), "{all}");
        assert_eq!(all.contains("p\tQ\ts\n"), target != Target::Sparql || spec.starts_with(rules), "{all}");
        for flags in ["--all-queries --from p", "--query Q --query never --to s"].iter().filter(|_| !is_slow(target)) {
            assert_ne!(commands_agree(target, &spec, &tuples, flags, "none"), "");
        }
    }
}

/// One view is named like the input, and some ends are awkward or not in the data.
fn many_ends(target: Target) {
    let rows =
        [("p", "sources", "a\tb"), ("p", "B", "q"), ("q", "B", "a\tb"), ("a\tb", "either", "s"), ("s", "B", "t")];
    let list = |names: &[&str]| Some(names.iter().map(|&name| name.to_owned()).collect_vec());
    let (sources, targets) = (list(&["p", "a\tb", "\\."]), list(&["s", "\\.", "a\tb"]));
    let ends = [(sources.clone(), None), (None, targets.clone()), (sources, targets.clone()), (list(&[]), targets)];
    let mut answers = 0;
    for query in ["(a|b)*", "a+|b+"] {
        let problem = problem(&format!("view sources = a  view B = b  view either = a|b  query Q = {query}"));
        for (round, (sources, targets)) in ends.iter().cloned().enumerate().take(if is_slow(target) { 1 } else { 4 }) {
            let mut options = options(target, Method::Datalog, [(round == 1).then_some("p"), None]);
            (options.sources, options.targets) = (sources, targets);
            answers += agree(target, &problem, &extensions(&problem, rows), &options);
        }
    }
    assert!(answers > 10);
}

macro_rules! on_each_engine {
    ($($module:ident: $target:ident),*) => {
        $(mod $module {
            on_each_engine!(@ $target: awkward_views, awkward_nodes, no_tuples, nullary_goal, hidden_choice, three_pebbles,
                random_problems, unused_view, several_queries, many_ends);
        })*
    };
    (@ $target:ident: $($test:ident),*) => {
        $(#[test]
        fn $test() {
            if super::can_run(rpqc::Target::$target) {
                super::$test(rpqc::Target::$target);
            }
        })*
    };
}

on_each_engine!(
    datalog: Datalog, souffle: Souffle, clingo: Clingo, nemo: Nemo, duckdb: Duckdb, postgres: Postgres, spark: Spark,
    sparql: Sparql, ascent: Ascent
);
