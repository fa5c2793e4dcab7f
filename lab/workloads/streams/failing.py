"""A foreachBatch function that raises on the driver, in an application that then ends as usual."""

from contextlib import suppress

from common import start
from pyspark.errors import StreamingQueryException
from pyspark.sql import DataFrame
from stream import events, run


def write(batch: DataFrame, batch_id: int) -> None:
    batch.count()
    if batch_id == 6:
        raise ConnectionError("the warehouse refused the batch")


spark = start("failing-sink")
with suppress(StreamingQueryException):
    run(events(spark).writeStream.foreachBatch(write), "to_warehouse")
spark.stop()
