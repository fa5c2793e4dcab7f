"""Scores each event, which takes `rounds` of hashing, or `waitMs` in a call to a remote service."""

from common import after_waiting, heavy, start
from pyspark.sql import functions as F
from stream import OPTIONS, discarded, events, run

rows = events(start("score-events"))
if "waitMs" in OPTIONS:
    rows = after_waiting(rows, OPTIONS["waitMs"])
run(discarded(rows.withColumn("score", heavy(F.col("id").cast("string"), int(OPTIONS.get("rounds", "1"))))), "scores")
