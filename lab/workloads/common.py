"""What the workloads share. All their data is synthetic, and the same on every run."""

import os
import re
import sys

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F


def start(name: str) -> SparkSession:
    """A session whose executors have all registered, so that no stage starts on half a cluster."""
    return SparkSession.builder.appName(name).config("spark.scheduler.minRegisteredResourcesRatio", "1.0").getOrCreate()


def uniform(salt: int, count: int) -> Column:
    """A number below `count` that depends only on the row's id."""
    return F.pmod(F.xxhash64("id", F.lit(salt)), F.lit(count))


def token(salt: int) -> Column:
    """32 characters that compress badly."""
    return F.md5(F.concat_ws("-", "id", F.lit(salt)))


def table(spark: SparkSession, name: str) -> DataFrame:
    """One of the Parquet tables that make_tables.py wrote."""
    return spark.read.parquet(table_path(name))


def table_path(name: str) -> str:
    return os.path.join(os.environ["LAB_TABLES"], name)


def is_healthy() -> bool:
    """Whether to run as the twin that lacks the planted fault."""
    return "healthy" in sys.argv[1:]


def heavy(value: Column, rounds: int) -> Column:
    """Stands for costly work on each row, such as parsing or scoring."""
    for _ in range(rounds):
        value = F.sha2(value, 256)
    return value


def report(rows: DataFrame) -> None:
    """Prints a digest of the rows that does not depend on their order."""
    count, digest = rows.select(F.count("*"), F.bit_xor(F.xxhash64(*rows.columns))).first()
    sys.stdout.write(f"RESULT {count} {digest}\n")  # One write, which no line of the log can split.


def after_waiting(rows: DataFrame, milliseconds: str) -> DataFrame:
    """Stands for a call to a remote service for each row. `milliseconds` is a SQL expression."""
    answer = F.expr(f"reflect('java.lang.Thread', 'sleep', CAST({milliseconds} AS BIGINT))")
    return rows.withColumn("answer", answer)


def in_spark_dialect(query: str) -> str:
    """Spark reads double quotes as a string, and quotes names with backticks."""
    return re.sub(r'"([^"]*)"', r"`\1`", query)
