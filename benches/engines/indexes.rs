//! PostgreSQL with `--from` against queries written by hand, on two indexed tables of a million rows each.

use crate::Result;
use crate::measure::{Job, Time, figure, heading, row};
use crate::workload::{can_run, median};
use itertools::Itertools;
use rpqc::{Options, PrintOptions, Spec, Target};
use std::fs;
use tempfile::TempDir;

const SPEC: &str = "view road; view rail; query Q = (road|rail)+";
const ROUNDS: usize = 51;
/// A column's type, the type of nodes, and how the number `@` becomes a node.
const COLUMNS: [(&str, &str, &str); 4] = [
    ("text", "text", "'n' || @"),
    ("text COLLATE \"C\"", "text", "'n' || @"),
    ("bigint", "bigint", "@"),
    ("uuid", "uuid", "md5(@::text)::uuid"),
];
/// Ways to take one step from `r.x`. The quickest is the one to match.
const STEPS: [&str; 3] = [
    "SELECT e.target FROM r JOIN (TABLE road UNION ALL TABLE rail) e ON e.source = r.x",
    "SELECT e.target FROM r, LATERAL (SELECT target FROM road WHERE source = r.x
        UNION ALL SELECT target FROM rail WHERE source = r.x) e",
    "(WITH n AS (TABLE r) SELECT target FROM n JOIN road ON source = x UNION ALL SELECT target FROM n JOIN rail ON source = x)",
];

pub fn against_hand_written() -> Result {
    if !can_run(Target::Postgres) {
        return Ok(());
    }
    let problem = Spec::parse("spec.rpq", SPEC)?.problem(None)?;
    heading(&["columns", "answers", "printed", "by hand", "ratio"]);
    for (column, node_type, node) in COLUMNS {
        let (mut options, mut print) = (Options::default(), PrintOptions::default());
        let source = psql(&format!("SELECT {}", node.replace('@', "123")))?.trim().to_owned();
        (options.from, print.node_type) = (Some(source.clone()), Some(node_type.to_owned()));
        let order = if node_type == "text" { " COLLATE \"C\"" } else { "" };
        let by_hand = STEPS.map(|step| {
            format!(
                "WITH RECURSIVE r(x) AS (SELECT target FROM (TABLE road UNION ALL TABLE rail) e WHERE source = '{source}'
                UNION {step}) SELECT '{source}', x FROM r ORDER BY x{order};"
            )
        });
        let queries = [&[problem.print(&options, Target::Postgres, &print)?][..], &by_hand].concat();
        let (answers, times) = timed(&tables(column, node), &queries)?;
        let (printed, best) = (times[0], times[1..].iter().copied().fold(f64::INFINITY, f64::min));
        let [own, other] = [printed, best].map(|seconds| Time::Took(seconds).to_string());
        row(&[&format!("`{column}`"), &answers.to_string(), &own, &other, &figure(printed / best)]);
    }
    Ok(())
}

/// A thousand networks of a thousand nodes, whose rows are mingled. The tables are never committed.
fn tables(column: &str, node: &str) -> String {
    let table = |(name, turn): (&str, u8)| {
        let target = format!("((n / 1000 * 2 + {turn}) % 1000 * 1000 + n % 1000)");
        let [source, target] = ["n", &target].map(|number| node.replace('@', number));
        format!(
            "CREATE UNLOGGED TABLE {name} (source {column}, target {column});
            INSERT INTO {name} SELECT {source}, {target} FROM generate_series(0, 999999) n;
            CREATE INDEX ON {name} (source); ANALYZE {name};\n"
        )
    };
    let start = "BEGIN; CREATE SCHEMA rpqc_benchmark; SET LOCAL search_path = rpqc_benchmark;\n";
    start.to_owned() + &[("road", 0), ("rail", 1)].map(table).concat()
}

/// The number of answers, which all the queries must agree on, and the median seconds of each, planning included.
fn timed(tables: &str, queries: &[String]) -> Result<(usize, Vec<f64>)> {
    let printed = psql(&format!("{tables}\\timing on\n{}", (queries.join("\n") + "\n").repeat(ROUNDS)))?;
    let runs =
        printed.split_inclusive(" ms").filter_map(|run| run.strip_suffix(" ms")?.rsplit_once("Time: ")).collect_vec();
    // A time of a second or more is followed by another form of it.
    let rows = |run: &(&str, &str)| run.0.lines().filter(|line| line.contains('|')).join("\n");
    if runs.len() != ROUNDS * queries.len() || !runs.iter().map(rows).all_equal() {
        return Err("the queries do not have the same answers".into());
    }
    let seconds: Vec<_> = runs.iter().map(|run| run.1.parse::<f64>().map(|time| time / 1000.0)).try_collect()?;
    let of_query = |at| median(seconds.iter().copied().skip(at).step_by(queries.len()).collect());
    Ok((rows(&runs[0]).lines().count(), (0..queries.len()).map(of_query).collect()))
}

fn psql(script: &str) -> Result<String> {
    let folder = TempDir::new()?;
    fs::write(folder.path().join("script.sql"), script)?;
    let job = Job::new("psql", folder.path()).with(["-XqAt", "--set=ON_ERROR_STOP=1"]).reading("script.sql");
    Ok(String::from_utf8(job.output()?)?)
}
