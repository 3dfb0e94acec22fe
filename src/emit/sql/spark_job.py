"""A rewriting as a PySpark job: spark-submit JOB --input FOLDER --output PATH

Every table stays on the executors. Each is checkpointed as Parquet, which cuts its lineage, survives the loss of an
executor, and tells the planner its true size.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import uuid
from collections.abc import Sequence
from urllib.parse import urlparse

from pyspark.errors import AnalysisException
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
            return without_nulls(self.spark.read.parquet(literal(path)), columns)
        schema = ", ".join(f"{column} STRING" for column in columns)
        # With a null that no file holds, only a cell with nothing in it is null, and a pair of quotes is a name.
        reader = self.spark.read.options(sep="\t", escape='"', mode="FAILFAST", nullValue=self.folder)
        rows = reader.csv(literal(path), schema, multiLine=self.options.multiline)
        return rows.select([or_else(F.col(column), f"{path}: the {column} is empty in a row") for column in columns])

    def table(self, name: str, columns: Sequence[str]) -> DataFrame:
        return without_nulls(self.spark.table(name), columns)

    def triples(self, name: str, columns: Sequence[str], view: str, spellings: Sequence[str]) -> DataFrame:
        return without_nulls(self.spark.table(name).where(named(view).cast("string").isin(*spellings)), columns)

    def load(self, inputs: dict[str, DataFrame], fixed: dict[str, str], names: str, node_type: str) -> None:
        """Reads each input once, and gives each node a number, as numbers are cheaper to shuffle than names."""
        inputs = {**inputs, **{table: self.spark.range(1).select(F.lit(node)) for table, node in fixed.items()}}
        none = f"CAST(NULL AS {node_type})"
        rows = self.spark.sql(f"SELECT '' AS input, {none} AS source, {none} AS target WHERE false")
        for table, frame in inputs.items():
            ends = frame.toDF(*["x", "y"][: len(frame.columns)])
            nodes = [or_else(F.col(ends.columns[at]).cast(node_type), f"a node is no {node_type}") for at in (0, -1)]
            rows = rows.union(ends.select(F.lit(table), *nodes))
        rows = self.checkpoint(rows)
        numbers = rows.select(F.explode(F.array("source", "target")).alias("name")).distinct()
        numbers = self.checkpoint(numbers.withColumn("id", F.monotonically_increasing_id()))
        numbers.createOrReplaceTempView(names)
        rows = rows.join(numbers.toDF("source", "x"), "source").join(numbers.toDF("target", "y"), "target")
        rows = self.checkpoint(rows.select("input", "x", "y"))
        for table in inputs:
            rows.where(F.col("input") == table).select("x", "y").createOrReplaceTempView(table)

    def define(self, table: str, query: str) -> None:
        self.spark.sql(query).createOrReplaceTempView(table)

    def derive(self, table: str, query: str) -> None:
        found = self.spark.sql(query)
        path = self.write_unless_empty(found)
        (self.read(found, [path]) if path else self.empty(found)).createOrReplaceTempView(table)

    def fixpoint(self, table: str, base: str, step: str) -> None:
        """Semi-naive evaluation: `step` reads the rows of the round before as rpqc__new, until it finds no more."""
        first = found = widened(self.spark.sql(base))
        self.empty(first).createOrReplaceTempView(table)
        pieces: list[str] = []
        while path := self.write_unless_empty(found):
            pieces.append(path)
            if len(pieces) > self.MOST_PIECES:
                pieces = [self.write(self.read(first, pieces))]
            known = self.read(first, pieces)
            known.createOrReplaceTempView(table)
            self.read(first, [path]).createOrReplaceTempView("rpqc__new")
            found = widened(self.spark.sql(step)).distinct().join(known, first.columns, "left_anti")

    def empty(self, like: DataFrame) -> DataFrame:
        """It has no lineage. With that of `like`, the plans of empty tables that read each other grow exponentially."""
        return self.spark.range(1).select([F.lit(None).cast(kind).alias(name) for name, kind in like.dtypes]).limit(0)

    def checkpoint(self, frame: DataFrame) -> DataFrame:
        return self.read(frame, [self.write(frame)])

    def read(self, like: DataFrame, paths: Sequence[str]) -> DataFrame:
        return self.spark.read.schema(like.schema).parquet(*map(literal, paths))

    def write(self, frame: DataFrame) -> str:
        self.written += 1
        path = f"{self.folder}/{self.written}"
        frame.write.parquet(path)
        return path

    def write_unless_empty(self, frame: DataFrame) -> str | None:
        """The planner drops whatever is joined with a table that it knows to be empty, and then no file is read."""
        if not frame.inputFiles() and frame.isEmpty():
            return None
        path = self.write(frame)
        return None if self.read(frame, [path]).isEmpty() else path

    def exists(self, path: str) -> bool:
        try:
            self.spark.read.format("binaryFile").load(literal(path)).inputFiles()
        except AnalysisException:
            return False
        return True

    def delete_checkpoints(self) -> None:
        """Spark itself can only empty a folder. One that this machine sees is removed too."""
        self.spark.range(0).write.parquet(self.folder, mode="overwrite")
        local = urlparse(self.folder).path if self.folder.startswith("file:") else self.folder
        if os.path.isdir(local):
            shutil.rmtree(local)

    def run(self) -> None:
        if self.exists(self.options.output):
            raise SystemExit(f"error: {self.options.output} exists already")
        try:
            answers = rewriting(self)
            if self.options.output_format == "parquet":
                answers.write.parquet(self.options.output)
            else:
                cells = [tsv_cell(F.col(column).cast("string")) for column in answers.columns]
                answers.select(F.concat_ws("\t", *cells)).write.text(self.options.output)
        finally:
            self.delete_checkpoints()


def literal(path: str) -> str:
    """Spark takes a path that it reads for a pattern."""
    return re.sub(r"([\\\[\]{}*?])", r"\\\1", path)


def named(column: str) -> Column:
    return F.col("`" + column.replace("`", "``") + "`")


def without_nulls(frame: DataFrame, columns: Sequence[str]) -> DataFrame:
    """These columns. A row with a null in them is no tuple."""
    return frame.select([named(column).alias(f"c{at}") for at, column in enumerate(columns)]).dropna()


def or_else(value: Column, complaint: str) -> Column:
    return F.when(value.isNull(), F.raise_error(complaint)).otherwise(value)


def widened(frame: DataFrame) -> DataFrame:
    """All the rounds of a table must have the same types."""
    return frame.select([F.col(name).cast("long") if kind == "int" else F.col(name) for name, kind in frame.dtypes])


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
    parser.add_argument("--page-size", default="2m", help="spark.buffer.pageSize, if this job starts the session")
    options = parser.parse_args()
    builder = SparkSession.builder.appName("rpqc")
    # Each table of a join takes a page, however small it is. By default a task has sixteen, and a rule may join more.
    if "SPARK_REMOTE" not in os.environ:
        builder = builder.config("spark.buffer.pageSize", options.page_size)
    spark = builder.getOrCreate()
    # Parquet packs numbers so well that a table too large to broadcast would pass for a small one.
    spark.conf.set("spark.sql.sources.fileCompressionFactor", "8")
    # Otherwise a cast that overflows or rounds would merge nodes. Before Spark 4 this is off by default.
    spark.conf.set("spark.sql.ansi.enabled", "true")
    try:
        Job(spark, options).run()
    finally:
        spark.stop()


if __name__ == "__main__":
    main()
