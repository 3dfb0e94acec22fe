"""Prints whether the job in closure.py would broadcast for one join on two columns, for twenty, and for one again."""

import argparse
import contextlib
import io

from closure import Job
from pyspark.sql import SparkSession

job = Job(SparkSession.builder.getOrCreate(), argparse.Namespace(output="unused", checkpoints=None))
job.define("pairs", "SELECT id AS x, id % 3 AS y FROM range(9)")
for count in (1, 20, 1):
    joins = "".join(f"\nJOIN pairs t{n} ON t{n}.x = a.x AND t{n}.y = a.y" for n in range(count))
    with contextlib.redirect_stdout(io.StringIO()) as plan:
        job.sql(f"SELECT a.x FROM pairs a{joins}").explain()
    print(count, "Broadcast" in plan.getvalue())
