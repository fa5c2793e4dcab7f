"""What the streams share. Each takes its options as KEY=VALUE arguments, and all their data is synthetic."""

import json
import math
import sys
import threading
import time
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from py4j.java_gateway import JavaObject
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.streaming import DataStreamWriter

OPTIONS = dict(argument.split("=", 1) for argument in sys.argv[1:])
FIXED = OPTIONS.get("variant") == "fixed"


def landing_files(spark: SparkSession) -> DataFrame:
    """JSON files of 100 events, one of which lands every `everySeconds`."""
    folder = Path("landing").absolute()
    folder.mkdir()

    def keep_landing() -> None:
        for number in count():
            now = datetime.now(UTC).isoformat()
            draft = folder / f".{number}"
            rows = [json.dumps({"id": 100 * number + row, "timestamp": now}) for row in range(100)]
            draft.write_text("\n".join(rows))
            draft.rename(folder / f"{number}.json")
            time.sleep(float(OPTIONS.get("everySeconds", "1")))

    threading.Thread(target=keep_landing, daemon=True).start()
    return spark.readStream.schema("id long, timestamp timestamp").json(str(folder))


def events(spark: SparkSession) -> DataFrame:
    """Rows of `id` and `timestamp`, from files, from a Kafka topic, or else from the rate source."""
    if OPTIONS.get("source") == "files":
        return landing_files(spark)
    if "topic" not in OPTIONS:
        rate = spark.readStream.format("rate").option("rowsPerSecond", OPTIONS["rate"])
        rows = rate.option("numPartitions", OPTIONS.get("partitions", "2")).load()
        return rows.select(F.col("value").alias("id"), "timestamp")
    reader = spark.readStream.format("kafka").option("kafka.bootstrap.servers", OPTIONS["servers"])
    reader = reader.option("subscribe", OPTIONS["topic"]).option("startingOffsets", "earliest")
    for name in ("maxOffsetsPerTrigger", "minPartitions"):
        if name in OPTIONS:
            reader = reader.option(name, OPTIONS[name])
    return reader.load().select(F.col("value").cast("string").cast("long").alias("id"), "timestamp")


def discarded(rows: DataFrame) -> DataStreamWriter:
    return rows.writeStream.format("noop")


def as_dict(progress: JavaObject) -> dict[str, object]:
    """Spark 4 rounds the rates in a progress's JSON."""
    rates = {name: getattr(progress, name)() for name in ("inputRowsPerSecond", "processedRowsPerSecond")}
    return json.loads(progress.json()) | {name: rate for name, rate in rates.items() if math.isfinite(rate)}


def run(writer: DataStreamWriter, name: str) -> None:
    """Runs the query for `seconds`, stops it wherever it is, and saves what Spark itself says of its batches."""
    if OPTIONS.get("trigger") == "availableNow":
        writer = writer.trigger(availableNow=True)
    elif "trigger" in OPTIONS:
        writer = writer.trigger(processingTime=f"{OPTIONS['trigger']} seconds")
    # The producer waits for this file, so that Spark's start-up leaves no backlog.
    if "go" in OPTIONS:
        Path(OPTIONS["go"]).touch()
    query = writer.queryName(name).option("checkpointLocation", str(Path("checkpoint").absolute())).start()
    deadline = time.monotonic() + float(OPTIONS["seconds"])
    while time.monotonic() < deadline or len(query._jsq.recentProgress()) < int(OPTIONS.get("leastBatches", "0")):
        if query.awaitTermination(1):
            break
    query.stop()
    Path("progress.json").write_text(json.dumps([as_dict(each) for each in query._jsq.recentProgress()]))
