"""Takings for each opening hour, side by side, like TPC-DS q88. Fault: each hour scans the table."""

from common import start
from shared import is_fixed, path, report

HOURS = range(8, 20)
NORTHERN_SALES = "store_sales JOIN stores USING (store_id) WHERE region = 'north'"

spark = start("hourly takings")
for name in ("store_sales", "stores"):
    spark.read.parquet(path(name)).createOrReplaceTempView(name)
if is_fixed():
    sums = (f"SUM(quantity * cents) FILTER (WHERE hour = {hour}) AS h{hour}" for hour in HOURS)
    query = f"SELECT {', '.join(sums)} FROM {NORTHERN_SALES}"
else:
    scans = (f"(SELECT SUM(quantity * cents) AS h{hour} FROM {NORTHERN_SALES} AND hour = {hour})" for hour in HOURS)
    query = f"SELECT * FROM {', '.join(scans)}"
report(spark.sql(query).collect())
spark.stop()
