"""Starts a Spark Connect server here, sends it one SQL statement, and runs a shell script whose jobs connect to it."""

import os
import socket
import subprocess
import sys

from pyspark.sql import SparkSession

with socket.socket() as probe:
    probe.bind(("127.0.0.1", 0))
    port = probe.getsockname()[1]

os.environ.setdefault("SPARK_SUBMIT_OPTS", "-XX:TieredStopAtLevel=1")
settings = {
    "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.connect.grpc.binding.port": port,
    "spark.sql.shuffle.partitions": 1,
    "spark.ui.enabled": False,
}
spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
try:
    spark.sql(sys.argv[1])
    subprocess.run(["sh", "-c", sys.argv[2]], env={**os.environ, "SPARK_REMOTE": f"sc://127.0.0.1:{port}"}, check=True)
finally:
    spark.stop()
