"""Two collects whose code misleads lint. The first costs nothing and the second most of the run.

Each argument is a key, which it then tries to change in the running session.
"""

import sys

from common import heavy, start
from pyspark.errors import AnalysisException
from pyspark.sql import functions as F

spark = start("two-collects")
spark.range(10).write.parquet("returns")
returns = spark.read.parquet("returns")
returns.take(1)
names = returns.collect()
orders = spark.range(400_000).select(heavy(F.col("id").cast("string"), 30).alias("digest"))
digests = orders.collect()
print("RESULT", names[-1], digests[-1], len(names), len(digests))

for key in sys.argv[1:]:
    try:
        spark.conf.set(key, "1")
        print("ACCEPTED", key)
    except AnalysisException:
        print("REFUSED", key)
