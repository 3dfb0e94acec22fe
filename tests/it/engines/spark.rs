//! The Spark job on its user's files and tables. Spark is slow to start, so each test tries much.

use super::{CHOICE_SPEC, can_run, compile};
use crate::support::command::{Sandbox, finish};
use rpqc::Target;

const CLOSURE: &str = "view hop = a\nview idle = b\nquery Q = a+";

#[test]
fn two_executors_read_and_write_paths_that_look_like_patterns() {
    if !can_run(Target::Spark) {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("job.py", compile(CLOSURE, Target::Spark, &[]));
    sandbox.write("in[1]*/hop.tsv", "\"#1\"\t007\n007\t\"a\"\"\tb\"\n").write("in1/hop.tsv", "not\tmeant\n");
    // The answers have a view's columns, and a closure is its own closure.
    let submit = "SPARK_SUBMIT_OPTS=-XX:TieredStopAtLevel=1 spark-submit --conf spark.ui.enabled=false \
        --conf spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1 --conf spark.sql.shuffle.partitions=2";
    let paths = "--input 'in[1]*' --output '{m}?/hop.parquet' --output-format parquet";
    sandbox.shell(&format!("{submit} --master 'local-cluster[2,1,1024]' job.py {paths}")).success();
    sandbox.shell(&format!("{submit} job.py --input '{{m}}?' --input-format parquet --output 'out[2]'")).success();
    let expected = "\"#1\"\t007\n\"#1\"\t\"a\"\"\tb\"\n007\t\"a\"\"\tb\"\n";
    assert_eq!(sandbox.shell("cat 'out[2]'/part-*").success(), expected);
    assert!(!sandbox.shell("ls -R").success().contains("checkpoints"));
}

const LEGS: &str = "CREATE GLOBAL TEMP VIEW legs (s, p, o) AS
    VALUES (1, 'A', 3), (1, 'B', 2), (2, 'B', 3), (3, 'either', 10), (3, 'a', 4), (1, 'c', 3), (3, 'A', NULL)";
const JOBS: &str = "
python3 triples.py --output out && cat out/part-*
python3 triples.py --output out 2>&1 | grep -o 'out exists already'
python3 closure.py --output none 2>&1 | grep -o -m 1 'hop.tsv: the target is empty in a row'
ls | grep -e checkpoints -e part- || echo tidy
";

#[test]
fn through_spark_connect_a_job_reads_triples_and_refuses_an_empty_cell() {
    if !can_run(Target::Spark) {
        return;
    }
    // The default program has a long chain of tables that stay empty here.
    let flags = "--all-queries --triples global_temp.legs(s,p,o) --node-type bigint";
    let triples =
        compile(&format!("{CHOICE_SPEC}view c\nquery \"it's\" = c"), Target::Spark, &Vec::from_iter(flags.split(' ')));
    let sandbox = Sandbox::new();
    sandbox.write("triples.py", triples).write("closure.py", compile(CLOSURE, Target::Spark, &[]));
    sandbox.write("hop.tsv", "p\tq\nq\t\n").write("server.py", include_str!("connect.py"));
    let finished = finish(sandbox.command("python3").args(["server.py", LEGS, JOBS]), b"");
    let answers = "1\tQ\t2\n1\tQ\t3\n1\tQ\t10\n1\tit's\t3\n2\tQ\t3\n3\tQ\t10\n";
    let expected = format!("{answers}out exists already\nhop.tsv: the target is empty in a row\ntidy\n");
    assert_eq!(finished.stdout, expected, "{}", finished.stderr);
}
