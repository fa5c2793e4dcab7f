"""Merges each batch into a Delta table, as a change feed's consumer does."""

from pathlib import Path

from common import start, token, uniform
from pyspark.sql import DataFrame
from stream import events, run

ROWS = 400_000
spark = start("upsert-orders")
orders = spark.range(0, ROWS, 1, 4).withColumn("note", token(1))
orders.write.format("delta").option("path", str(Path("orders").absolute())).saveAsTable("orders")


def upsert(batch: DataFrame, _batch_id: int) -> None:
    batch.select(uniform(1, ROWS).alias("id")).distinct().createOrReplaceTempView("changes")
    batch.sparkSession.sql("MERGE INTO orders t USING changes s ON t.id = s.id WHEN MATCHED THEN UPDATE SET note = ''")


run(events(spark).writeStream.foreachBatch(upsert), "upserts")
