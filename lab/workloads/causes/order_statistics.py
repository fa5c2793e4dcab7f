"""Reports on orders and on shipping. Fault: each part builds the same RDD, and each action computes it again."""

import csv

from common import start
from pyspark import RDD, StorageLevel
from shared import is_fixed, path, report

spark = start("order statistics")


def load_orders() -> RDD[tuple[str, str, int]]:
    lines = spark.sparkContext.textFile(path("exports/orders/month=0[1-6]"))
    return lines.mapPartitions(csv.reader).map(lambda fields: (fields[12], fields[13], int(fields[5])))


orders = load_orders()
if is_fixed():
    orders.persist(StorageLevel.MEMORY_AND_DISK)
report([orders.map(lambda order: order[2]).sum()])
report(orders.map(lambda order: order[0]).countByValue().items())

shipments = orders if is_fixed() else load_orders()
report(shipments.map(lambda order: order[1]).countByValue().items())
report([shipments.filter(lambda order: order[1] == "courier" and order[2] < 500).count()])
spark.stop()
