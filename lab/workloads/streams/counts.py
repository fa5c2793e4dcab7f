"""Counts the events of each page, in windows of 5 seconds."""

from common import start, uniform
from pyspark.sql import functions as F
from stream import discarded, events, run

rows = events(start("page-counts")).withColumn("page", uniform(1, 500)).withWatermark("timestamp", "5 seconds")
run(discarded(rows.groupBy(F.window("timestamp", "5 seconds"), "page").count()).outputMode("update"), "page_counts")
