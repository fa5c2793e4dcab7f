"""Income by branch, from a database. Fault: one task reads the whole table."""

from common import start
from pyspark.sql import functions as F
from shared import is_fixed, path, report

spark = start("branch income")
reader = spark.read.format("jdbc").options(url=f"jdbc:derby:{path('lending')}", dbtable="loan_payments")
if is_fixed():
    reader = reader.options(partitionColumn="loan_id", lowerBound=0, upperBound=10_000, numPartitions=4)
report(reader.load().groupBy("branch_id").agg(F.sum("cents"), F.max("instalment")).collect())
spark.stop()
