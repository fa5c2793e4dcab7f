"""One-hot encodes products. Fault: `withColumn` in a loop analyses a longer plan each time."""

from common import start
from pyspark.sql import functions as F
from shared import is_fixed, path, report

spark = start("product features")
products = spark.read.parquet(path("products"))
flags = {f"shelf_{shelf}": (F.col("product_id") % 400 == shelf).cast("int") for shelf in range(400)}
if is_fixed():
    products = products.select("*", *(flag.alias(name) for name, flag in flags.items()))
else:
    for name, flag in flags.items():
        products = products.withColumn(name, flag)
report(products.where("category = 'toys'").collect())
spark.stop()
