"""Listening time by track. Fault: `partitionBy` shuffles every play before `reduceByKey` can combine any."""

from operator import add

from common import start
from shared import is_fixed, path, report

spark = start("track totals")
lines = spark.sparkContext.textFile(path("plays/hour=0[0-7]"))
plays = lines.map(lambda line: line.split(",")).map(lambda fields: (fields[1], int(fields[2])))
if not is_fixed():
    plays = plays.partitionBy(8)
report(plays.reduceByKey(add, 8).collect())
spark.stop()
