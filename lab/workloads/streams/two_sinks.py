"""Writes each batch to two places."""

from common import heavy, start
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from stream import FIXED, events, run


def write(batch: DataFrame, _batch_id: int) -> None:
    if FIXED:
        batch.persist()
    batch.write.format("noop").mode("append").save()
    batch.where("score < '8'").write.format("noop").mode("append").save()
    if FIXED:
        batch.unpersist()


rows = events(start("two-sinks")).withColumn("score", heavy(F.col("id").cast("string"), 60))
run(rows.writeStream.foreachBatch(write), "two_sinks")
