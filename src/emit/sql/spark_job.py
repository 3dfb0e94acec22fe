"""A rewriting as a PySpark job: spark-submit JOB --input FOLDER --output PATH

Every table stays on the executors. Each is checkpointed as Parquet, which cuts its lineage, survives the loss of an
executor, and tells the planner its true size.
"""

from __future__ import annotations

import argparse
import uuid
from collections.abc import Sequence
from typing import Any

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F


def rewriting(job: Job) -> DataFrame:
    raise NotImplementedError(job)


class Job:
    """Reads the input, and keeps each derived table as a temporary view of its checkpoint."""

    # A recursive table is a list of checkpoints, one for each round, which are merged when there are this many.
    MOST_PIECES = 24

    def __init__(self, spark: SparkSession, options: argparse.Namespace) -> None:
        self.spark = spark
        self.options = options
        beside_output = options.output.rstrip("/") + "-checkpoints"
        self.folder = f"{options.checkpoints or beside_output}-{uuid.uuid4().hex}"
        self.written = 0

    def file(self, name: str, columns: Sequence[str]) -> DataFrame:
        path = f"{self.options.input}/{name}.{self.options.input_format}"
        if self.options.input_format == "parquet":
            return as_text(self.spark.read.parquet(path), columns)
        schema = ", ".join(f"{column} STRING" for column in columns)
        multiline = self.options.multiline
        return self.spark.read.csv(path, schema, sep="\t", escape='"', mode="FAILFAST", multiLine=multiline).fillna("")

    def table(self, name: str, columns: Sequence[str]) -> DataFrame:
        return as_text(self.spark.table(name), columns)

    def load(self, inputs: dict[str, DataFrame], fixed: dict[str, str]) -> None:
        """Gives each node a number, as numbers are cheaper to shuffle than names."""
        inputs = inputs | {table: self.spark.range(1).select(F.lit(node)) for table, node in fixed.items()}
        rows = self.spark.sql("SELECT '' AS input, '' AS source, '' AS target WHERE false")
        for table, frame in inputs.items():
            ends = frame.toDF(*["x", "y"][: len(frame.columns)])
            rows = rows.union(ends.select(F.lit(table), ends.columns[0], ends.columns[-1]))
        names = rows.select(F.explode(F.array("source", "target")).alias("name")).distinct()
        names = self.checkpoint(names.withColumn("id", F.monotonically_increasing_id()))
        names.createOrReplaceTempView("rpqc_names")
        rows = rows.join(names.toDF("source", "x"), "source").join(names.toDF("target", "y"), "target")
        rows = self.checkpoint(rows.select("input", "x", "y"))
        for table in inputs:
            rows.where(rows.input == table).select("x", "y").createOrReplaceTempView(table)

    def define(self, table: str, query: str) -> None:
        self.spark.sql(query).createOrReplaceTempView(table)

    def derive(self, table: str, query: str) -> None:
        self.checkpoint(self.spark.sql(query)).createOrReplaceTempView(table)

    def fixpoint(self, table: str, base: str, step: str) -> None:
        """Semi-naive evaluation: `step` reads the rows of the round before as rpqc_new, until it finds no more."""
        found = self.spark.sql(base)
        columns = found.columns
        schema = ", ".join(f"{column} LONG" for column in columns)
        pieces: list[str] = []
        while True:
            pieces.append(self.write(found.select([F.col(column).cast("long") for column in columns])))
            new = self.spark.read.schema(schema).parquet(pieces[-1])
            if len(pieces) > self.MOST_PIECES:
                pieces = [self.write(self.spark.read.schema(schema).parquet(*pieces))]
            known = self.spark.read.schema(schema).parquet(*pieces)
            known.createOrReplaceTempView(table)
            if new.isEmpty():
                return
            new.createOrReplaceTempView("rpqc_new")
            found = self.spark.sql(step).distinct().join(known, columns, "left_anti")

    def checkpoint(self, frame: DataFrame) -> DataFrame:
        return self.spark.read.schema(frame.schema).parquet(self.write(frame))

    def write(self, frame: DataFrame) -> str:
        self.written += 1
        path = f"{self.folder}/{self.written}"
        frame.write.parquet(path)
        return path

    def hadoop_path(self, path: str) -> tuple[Any, Any]:
        """The file system of a path, and the path as it knows it. PySpark has no public way to these."""
        context: Any = self.spark.sparkContext
        known = context._jvm.org.apache.hadoop.fs.Path(path)
        return known.getFileSystem(context._jsc.hadoopConfiguration()), known

    def run(self) -> None:
        files, output = self.hadoop_path(self.options.output)
        if files.exists(output):
            raise SystemExit(f"error: {self.options.output} exists already")
        try:
            answers = rewriting(self)
            if self.options.output_format == "parquet":
                answers.write.parquet(self.options.output)
            else:
                cells = [tsv_cell(F.col(column).cast("string")) for column in answers.columns]
                answers.select(F.concat_ws("\t", *cells)).write.text(self.options.output)
        finally:
            files, folder = self.hadoop_path(self.folder)
            files.delete(folder, True)


def as_text(frame: DataFrame, columns: Sequence[str]) -> DataFrame:
    """The columns as text. A row with a null in them is no tuple."""
    quoted = ["`" + column.replace("`", "``") + "`" for column in columns]
    return frame.select([F.col(name).cast("string").alias(f"c{at}") for at, name in enumerate(quoted)]).dropna()


def tsv_cell(name: Column) -> Column:
    quoted = F.concat(F.lit('"'), F.regexp_replace(name, '"', '""'), F.lit('"'))
    return F.when(name.rlike(r'[\t\r\n]|\A["# \uFEFF]| \z|\A\z'), quoted).otherwise(name)


def main() -> None:
    formats = ["tsv", "parquet"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--input", default=".", help="the folder with a file or folder for each view")
    parser.add_argument("--input-format", choices=formats, default="tsv")
    parser.add_argument("--multiline", action="store_true", help="quoted names may hold line breaks")
    parser.add_argument("--output", required=True, help="the folder to write, which must not exist")
    parser.add_argument("--output-format", choices=formats, default="tsv")
    parser.add_argument("--checkpoints", help="the start of a path that all executors can reach")
    options = parser.parse_args()
    spark = SparkSession.builder.appName("rpqc").getOrCreate()
    # Parquet packs numbers so well that a table too large to broadcast would pass for a small one.
    spark.conf.set("spark.sql.sources.fileCompressionFactor", "8")
    try:
        Job(spark, options).run()
    finally:
        spark.stop()


if __name__ == "__main__":
    main()
