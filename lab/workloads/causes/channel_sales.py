"""Sales by channel. Fault: `inferSchema` reads all of the CSV before the query does."""

from common import start
from pyspark.sql import functions as F
from shared import ORDER_SCHEMA, is_fixed, path, report

spark = start("channel sales")
export = path("exports/orders/month=0[1-8]")
if is_fixed():
    orders = spark.read.csv(export, ORDER_SCHEMA)
else:
    names = [column.split()[0] for column in ORDER_SCHEMA.split(", ")]
    orders = spark.read.csv(export, inferSchema=True).toDF(*names)
report(orders.groupBy("channel").agg(F.sum("cents")).collect())
spark.stop()
