"""Writes events to Parquet files."""

from pathlib import Path

from common import start, token
from stream import FIXED, events, run

rows = events(start("archive-events")).withColumn("payload", token(1))
if FIXED:
    rows = rows.repartition(1)
run(rows.writeStream.format("parquet").option("path", str(Path("archive").absolute())), "archive")
