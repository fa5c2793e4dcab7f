"""Energy use by meter and month. Fault: the input is one gzip file, which one task must read."""

from common import start
from pyspark.sql import functions as F
from shared import is_fixed, path, report, variant

SCHEMA = "meter_id INT, read_at TIMESTAMP, watt_hours INT, volts DOUBLE"

spark = start("energy use")
readings = spark.read.csv(path("meter_readings_split" if is_fixed() else "meter_readings"), SCHEMA)
if variant() == "repartition":
    # The usual first attempt. The one task still reads everything.
    readings = readings.repartition(8)
report(readings.groupBy("meter_id", F.month("read_at")).agg(F.sum("watt_hours"), F.max("volts")).collect())
spark.stop()
