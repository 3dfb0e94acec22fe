//! Larger inputs: disjoint copies of the workloads, and a generated graph.

use crate::Result;
use crate::measure::{Job, Time, figure, heading, is_installed, row, times};
use crate::workload::{Workload, flags_of};
use itertools::Itertools;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

const COPIES: usize = 10;
const GENERATED_TUPLES: usize = 10_000_000;
const GENERATED_NODES: u32 = 2_000_000;

const GENERATED_SPEC: &str = "view near = a\nview far = a/a\nview other = b\nquery Q = a+\n";
const GENERATED_PEER: &str = "
CREATE TABLE step AS SELECT x, y FROM read_csv('views.tsv', delim='\t', quote='', header=false,
  columns={x: 'TEXT', name: 'TEXT', y: 'TEXT'}) WHERE name IN ('near', 'far');
COPY (WITH RECURSIVE reach(t) AS (SELECT y FROM step WHERE x = 'n0' UNION SELECT y FROM reach JOIN step ON t = x)
  SELECT 'n0', t FROM reach ORDER BY t) TO '/dev/stdout' (DELIMITER '\t', HEADER false);
";

/// The copy's number ends each name, so the copies interleave in the order of the answers, which is the harder case.
pub fn copies(workloads: &[Workload], scratch: &Path) -> Result {
    heading(&["workload", "ten copies", "time against one", "memory against one", "`-j 2` against `-j 1`"]);
    for workload in workloads {
        let copied = |table: &[u8], out: &mut dyn Write| -> Result {
            for (copy, line) in (0..COPIES).cartesian_product(str::from_utf8(table)?.lines()) {
                let (source, rest) = line.split_once('\t').ok_or("a row has no tab")?;
                writeln!(out, "{source}~{copy}\t{rest}~{copy}")?;
            }
            Ok(out.flush()?)
        };
        fs::copy(workload.folder.join("spec.rpq"), scratch.join("spec.rpq"))?;
        copied(
            &fs::read(workload.folder.join("views.tsv"))?,
            &mut BufWriter::new(File::create(scratch.join("views.tsv"))?),
        )?;
        let method = workload.main_method();
        let (one, ten) = (workload.run(method, &[])?, Job::rpqc("run", scratch).with(flags_of(method)));
        check_copies(workload, str::from_utf8(&ten.output()?)?)?;
        let [alone, together, serial, parallel] =
            times([&one, &ten, &ten.clone().with(["-j1"]), &ten.clone().with(["-j2"])])?;
        let ratios = [together / alone, ten.memory()? / one.memory()?, serial / parallel]
            .map(|ratio| format!("{}×", figure(ratio)));
        row(&[&[workload.name.clone(), Time::Took(together).to_string()][..], &ratios].concat());
    }
    Ok(())
}

/// Each copy must have the workload's answers, and no answer may join two copies.
fn check_copies(workload: &Workload, answers: &str) -> Result {
    let mut by_copy = vec![String::new(); COPIES];
    for line in answers.lines() {
        let ends = line.split('\t').filter_map(|name| name.rsplit_once('~')).collect_tuple();
        let ((source, copy), (target, _)) =
            ends.filter(|(source, target)| source.1 == target.1).ok_or("an answer joins two copies")?;
        by_copy[copy.parse::<usize>()?].extend([source, "\t", target, "\n"]);
    }
    if !by_copy.iter().all_equal() {
        return Err(format!("the copies of {} have different answers", workload.name).into());
    }
    workload.check_unsorted("a copy", workload.main_method(), by_copy[0].as_bytes())
}

/// A uniformly random graph, in which the source reaches nearly every node.
pub fn large(scratch: &Path) -> Result {
    let (mut random, mut table) =
        (fastrand::Rng::with_seed(1), BufWriter::new(File::create(scratch.join("views.tsv"))?));
    writeln!(table, "n0\tnear\tn1")?;
    for _ in 1..GENERATED_TUPLES {
        let view = ["near", "near", "far", "other"][random.usize(..4)];
        writeln!(table, "n{}\t{view}\tn{}", random.u32(..GENERATED_NODES), random.u32(..GENERATED_NODES))?;
    }
    table.flush()?;
    fs::write(scratch.join("spec.rpq"), GENERATED_SPEC)?;
    fs::write(scratch.join("peer.sql"), GENERATED_PEER)?;
    if !is_installed("duckdb") {
        println!("DuckDB is not installed.");
        return Ok(());
    }
    let (own, peer) =
        (Job::rpqc("run", scratch).with(["--from", "n0"]), Job::new("duckdb", scratch).reading("peer.sql"));
    let answers = own.output()?;
    if answers != peer.output()? {
        return Err("rpqc and DuckDB disagree on the generated graph".into());
    }
    let [time, peer] = times([&own, &peer])?;
    heading(&["tuples", "answers", "rpqc", "memory", "DuckDB", "ratio"]);
    let (count, memory) = (answers.iter().filter(|&&byte| byte == b'\n').count(), format!("{:.0} MB", own.memory()?));
    row(&[
        GENERATED_TUPLES.to_string(),
        count.to_string(),
        Time::Took(time).to_string(),
        memory,
        Time::Took(peer).to_string(),
        format!("{}×", figure(peer / time)),
    ]);
    Ok(())
}
