"""Actions for which PySpark records no line, on tables whose names say nothing of their size."""

from common import heavy, start
from pyspark.sql import functions as F

spark = start("unnamed-actions")
spark.range(12_000_000, numPartitions=4).selectExpr("id % 97 AS key").write.parquet("widgets")
spark.range(10).selectExpr("id AS key").write.parquet("orders")

widgets = spark.read.parquet("widgets")
orders = spark.read.parquet("orders")
orders.coalesce(1).write.parquet("small_copy")
widgets.coalesce(1).write.parquet("large_copy")
totals = widgets.groupBy("key").agg(F.sum(F.length(heavy(F.col("key").cast("string"), 1))).alias("total"))
print(orders.count(), totals.count())
totals.write.parquet("totals")
