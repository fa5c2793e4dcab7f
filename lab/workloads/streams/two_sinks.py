"""Writes each batch to two places."""

from common import after_waiting, start
from pyspark.sql import DataFrame
from stream import FIXED, events, run


def write(batch: DataFrame, _batch_id: int) -> None:
    if FIXED:
        batch.persist()
    batch.write.format("noop").mode("append").save()
    batch.where("id % 2 = 0").write.format("noop").mode("append").save()
    if FIXED:
        batch.unpersist()


rows = after_waiting(events(start("two-sinks")), "3")
run(rows.writeStream.foreachBatch(write), "two_sinks")
