"""A DStream whose every batch has `rows` rows, which each wait `waitMs` for a remote service."""

import time

from common import start
from pyspark.streaming import StreamingContext
from stream import OPTIONS

wait_seconds = float(OPTIONS["waitMs"]) / 1000
spark = start("dstream-scores").sparkContext
context = StreamingContext(spark, int(OPTIONS["trigger"]))
batch = spark.parallelize(range(int(OPTIONS["rows"])), int(OPTIONS["partitions"]))
context.queueStream([], default=batch).map(lambda _: time.sleep(wait_seconds)).foreachRDD(lambda rdd: rdd.foreach(id))
context.start()
context.awaitTerminationOrTimeout(int(OPTIONS["seconds"]))
context.stop(stopSparkContext=True, stopGraceFully=False)
