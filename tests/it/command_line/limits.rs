//! Each limit refuses with status 3, and says how to raise it.

use super::chain;
use crate::data::gzip;
use crate::support::command::{REPOSITORY, Sandbox};
use itertools::Itertools;
use rpqc::{Limit, Limits};
use std::fs;

#[test]
fn the_manual_lists_every_limit_with_its_default() {
    let page = fs::read_to_string(format!("{REPOSITORY}/docs/limits.md")).unwrap();
    let row = |line: &str| {
        let (name, default) = line.strip_prefix("| `")?.split('|').next_tuple()?;
        let default = default.trim().replace(',', "");
        let (digits, shift) = [('M', 20), ('G', 30)]
            .iter()
            .find_map(|&(unit, shift)| Some((default.strip_suffix(unit)?, shift)))
            .unwrap_or((&default, 0));
        Some((name.trim_end_matches(['`', ' ']).to_owned(), digits.parse::<u64>().unwrap() << shift))
    };
    let defaults = Limit::all().map(|limit| (limit.name().to_owned(), Limits::default().get(limit)));
    assert_eq!(page.lines().filter_map(row).collect_vec(), defaults.collect_vec());
}

#[test]
fn each_limit_refuses_when_it_is_lowered() {
    let sandbox = chain(200);
    sandbox.write("hard.rpq", "view V = a  view W = b  view E = a|b  query Q = ((a{1,2})+)|b+");
    sandbox.write("odd.rpq", "view E = a|b  query Q = _*/(a/a|b/b)/_*");
    sandbox.write("pentagon.csv", "0,E,1\n1,E,2\n2,E,3\n3,E,4\n4,E,5\n5,E,1\n3,E,6\n");
    sandbox.write("chain.gz", gzip(sandbox.read("chain.tsv")));
    sandbox.write("long.rpq", "view V = (a|b){3}  query Q = (a|b)*/a/(a|b){2}");
    let mut messages = String::new();
    for limit in Limit::all().filter(|limit| ![Limit::Budget, Limit::Memory].contains(limit)) {
        let command = match limit {
            Limit::Effects => "template long.rpq",
            Limit::Clauses => "compile hard.rpq -m cases",
            Limit::Rules => "compile hard.rpq",
            Limit::PathLength => "rewrite hard.rpq",
            Limit::Game => "run odd.rpq pentagon.csv -n 3",
            Limit::LineLength | Limit::Decompressed => "run s.rpq chain.gz",
            _ => "template hard.rpq",
        };
        sandbox.shell(&format!("rpqc {command}")).success();
        let finished = sandbox.shell(&format!("rpqc {command} --limit {}=1", limit.name()));
        assert_eq!((finished.status, &*finished.stdout), (3, ""), "{limit:?}");
        assert!(finished.stderr.contains(&format!("--limit {}=N", limit.name())), "{}", finished.stderr);
        messages += &finished.stderr;
    }
    assert!(messages.contains("chain.gz:1: the line went past") && messages.contains("hard.rpq:1:"));
}

#[test]
fn past_the_budget_a_verdict_is_undecided() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.rpq", "view V = a  view W = b  view E = a|b  query Q = a+|b+");
    let report = |flags| sandbox.shell(&format!("rpqc analyze hard.rpq --format json {flags}")).success();
    assert!(report("").contains("conp-complete") && !report("--limit budget=1").contains("conp-complete"));
}

/// Runs under a cap on memory and on processor time, either of which would end the process with another message.
#[cfg(target_os = "linux")]
#[track_caller]
fn refused_by(limit: &str, sandbox: &Sandbox, line: &str) {
    let message = sandbox.shell(&format!("ulimit -v 1500000; ulimit -t 30; {line} -j 2")).failure(3);
    assert!(message.contains(&format!("--limit {limit}=N")), "{message}");
}

#[test]
#[cfg(target_os = "linux")]
fn specs_that_explode_are_refused_under_the_defaults() {
    let doublings: String = (0..80).map(|level| format!("let x{} = x{level}/x{level}\n", level + 1)).collect();
    let specs = [
        ("nesting", format!("query Q = {}a", "(".repeat(1_000_000))),
        ("repeat", "query Q = a{99999999999999999999999}".to_owned()),
        ("expansion", "query Q = ((a{9999}){9999}){9999}".to_owned()),
        ("expansion", format!("{doublings}query Q = x80")),
        ("expansion", format!("query Q = {}a", "^".repeat(1_100_000))),
        ("states", "query Q = (a{300}){300}".to_owned()),
        ("template", "view W = b  view E = a|b  query Q = _*/a/_{16}".to_owned()),
    ];
    let sandbox = Sandbox::new();
    for (limit, spec) in specs {
        refused_by(limit, sandbox.write("s.rpq", format!("view V = a\n{spec}")), "rpqc template s.rpq");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn endless_input_is_refused_under_the_defaults() {
    let sandbox = chain(1);
    refused_by("spec-size", &sandbox, "rpqc template /dev/zero");
    refused_by("spec-size", &sandbox, "yes '# a comment' | rpqc template -");
    refused_by("line-length", &sandbox, "rpqc run s.rpq /dev/zero");
    refused_by("line-length", &sandbox, "(echo '\"'; yes 1,V,2) | rpqc run s.rpq -");
    sandbox.write("bomb.gz", gzip("# nothing\n".repeat(100_000)).repeat(100));
    refused_by("decompressed", &sandbox, "rpqc run s.rpq bomb.gz --limit decompressed=20M");
}

#[test]
#[cfg(target_os = "linux")]
fn memory_runs_out_with_status_3() {
    let sandbox = chain(1);
    refused_by("memory", &sandbox, "yes 1,V,2 | rpqc run s.rpq - --limit memory=40M");
    let message = sandbox.shell("ulimit -v 200000; seq -f '%0200.0f,V,x' 10000000 | rpqc run s.rpq - -j 1").failure(3);
    assert!(message.starts_with("error: out of memory"), "{message}");
}
