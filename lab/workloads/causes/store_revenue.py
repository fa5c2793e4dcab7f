"""Revenue by store. Fault: `.rdd` on a CSV file parses all sixteen columns, of which two are used."""

from operator import add

from common import start
from shared import ORDER_SCHEMA, is_fixed, path, report

spark = start("store revenue")
if is_fixed():
    orders = spark.read.parquet(path("orders/month=0[1-4]")).select("store_id", "cents")
else:
    orders = spark.read.csv(path("exports/orders/month=0[1-4]"), ORDER_SCHEMA)
report(orders.rdd.map(lambda order: (order.store_id, order.cents)).reduceByKey(add).collect())
spark.stop()
