"""Keeps the latest event of each of `keys` users: a large state that has stopped growing."""

from common import start, token
from pyspark.sql import functions as F
from stream import OPTIONS, discarded, events, run

rows = events(start("user-profiles")).withColumn("id", F.col("id") % int(OPTIONS["keys"]))
latest = rows.groupBy(F.repeat(token(1), 8).alias("user")).agg(F.max("timestamp"), F.count("*"))
run(discarded(latest).outputMode("update"), "user_profiles")
