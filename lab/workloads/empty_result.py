"""A check that finds nothing. AQE learns that between stages, and drops the plan of the work that it has done."""

from common import start
from pyspark.sql import functions as F

spark = start("empty result")
orders = spark.range(6_000_000, numPartitions=4).select((F.col("id") % 2_000_000).alias("customer"))
customers = spark.range(2_000_000, numPartitions=2).select(F.col("id").alias("customer"))
orphans = orders.join(customers.hint("merge"), "customer", "left_anti")
print(orphans.groupBy((F.col("customer") % 10).alias("region")).count().collect())
spark.stop()
