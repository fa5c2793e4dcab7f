"""Where stock falls short of gold customers' orders. Fault: the join that drops 99.5% of the rows comes last."""

from common import start
from shared import is_fixed, path, report

spark = start("stock shortfalls")
orders = spark.read.parquet(path("orders"))
inventory = spark.read.parquet(path("inventory"))
warehouses = spark.read.parquet(path("warehouses"))
products = spark.read.parquet(path("products"))
gold_customers = spark.read.parquet(path("customers")).where("tier = 'gold'")

if is_fixed():
    orders = orders.join(gold_customers, "customer_id")
stock = orders.join(inventory, "product_id").join(warehouses, "warehouse_id").join(products, "product_id")
if not is_fixed():
    stock = stock.join(gold_customers, "customer_id")
report(stock.where("on_hand < quantity * 100").groupBy("state", "category").count().collect())
spark.stop()
