"""Revenue by store. Fault: an RDD parses all sixteen columns of a CSV export, of which two are used."""

from operator import add

from common import start
from order_export import read_orders
from shared import is_fixed, path, report

MONTHS = "0[1-3]"

spark = start("store revenue")
if is_fixed():
    revenue = spark.read.parquet(path(f"orders/month={MONTHS}")).groupBy("store_id").sum("cents")
else:
    orders = read_orders(spark.sparkContext, MONTHS)
    revenue = orders.map(lambda order: (order["store_id"], order["cents"])).reduceByKey(add)
report(map(tuple, revenue.collect()))
spark.stop()
