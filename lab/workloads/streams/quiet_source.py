"""Counts events from two sources. One of them falls silent after its first file, and holds the watermark back."""

from pathlib import Path

from common import start, uniform
from pyspark.sql import functions as F
from stream import FIXED, discarded, events, run

spark = start("clicks-and-corrections")
folder = str(Path("corrections").absolute())
spark.range(10).withColumn("timestamp", F.current_timestamp()).write.parquet(folder)
corrections = spark.readStream.schema("id long, timestamp timestamp").parquet(folder)
if FIXED:
    rows = events(spark).union(corrections).withWatermark("timestamp", "4 seconds")
else:
    rows = events(spark).withWatermark("timestamp", "4 seconds")
    rows = rows.union(corrections.withWatermark("timestamp", "4 seconds"))
counts = rows.groupBy(F.window("timestamp", "2 seconds"), uniform(1, 5000).alias("page")).count()
run(discarded(counts), "window_counts")
