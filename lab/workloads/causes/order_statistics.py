"""Reports on orders and on shipping. Fault: each part builds the same RDD, and each action computes it again."""

from common import start
from order_export import read_orders
from pyspark import RDD, StorageLevel
from shared import is_fixed, report

spark = start("order statistics")


def load_orders() -> RDD[tuple[str, str, int]]:
    return read_orders(spark.sparkContext, "01").map(lambda order: (order["channel"], order["carrier"], order["cents"]))


orders = load_orders()
if is_fixed():
    orders.persist(StorageLevel.MEMORY_AND_DISK)
report([orders.map(lambda order: order[2]).sum()])
report(orders.map(lambda order: order[0]).countByValue().items())

shipments = orders if is_fixed() else load_orders()
report(shipments.map(lambda order: order[1]).countByValue().items())
report([shipments.filter(lambda order: order[1] == "courier" and order[2] < 500).count()])
spark.stop()
