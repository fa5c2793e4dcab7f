"""Drops events that were sent twice. Without a watermark it remembers every id."""

from common import start, token
from stream import FIXED, discarded, events, run

rows = events(start("distinct-events")).withColumn("event_id", token(1))
if FIXED:
    rows = rows.withWatermark("timestamp", "5 seconds").dropDuplicatesWithinWatermark(["event_id"])
else:
    rows = rows.dropDuplicates(["event_id"])
run(discarded(rows), "distinct_events")
