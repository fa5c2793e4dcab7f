"""Summarises page views. Fault: each of six actions reads the JSON again."""

from common import start
from pyspark.sql import functions as F
from shared import PAGE_VIEW_SCHEMA, is_fixed, path, report

spark = start("traffic summary")
views = spark.read.json(path("page_views"), PAGE_VIEW_SCHEMA).where("day <= 4")
if is_fixed():
    views = views.select("country", "referrer", "load_ms").persist()
report([views.count()])
report(views.groupBy("country").agg(F.sum("load_ms")).collect())
report(views.groupBy("referrer").agg(F.max("load_ms")).collect())
report(views.groupBy("country", "referrer").count().collect())
report(views.groupBy(F.floor(F.col("load_ms") / 500)).count().collect())
slow_views = views.where("load_ms > 2900").select("country", "referrer")
report(slow_views.rdd.map(tuple).countByValue().items())
spark.stop()
