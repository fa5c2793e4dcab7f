"""Runs the Python and SQL examples of lint's pages and fixes, given as JSON, and says whether each pair agrees."""

import json
import sys

from common import start
from pyspark import RDD
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame

spark = start("doc-examples")
spark.conf.set("spark.sql.shuffle.partitions", "1")
orders = spark.range(21).selectExpr("id", "chr(97 + id % 3) AS shop", "id % 7 AS day", "id * 3 AS amount")
orders.write.parquet("orders")
for table in ["orders", "returns", "visits"]:
    spark.read.parquet("orders").createTempView(table)
for name, text in {"words": "to\nbe\nor\nnot\nto\nbe\n", "prices": "item,price\na,9\nb,10\n"}.items():
    with open(name, "w") as file:
        file.write(text)


def result_of(language: str, code: str) -> object:
    names = {"spark": spark, "sc": spark.sparkContext}
    try:
        exec(code if language == "python" else f"result = spark.sql({code!r})", names)
    except AnalysisException as error:
        if "Cannot modify" not in str(error):
            raise
        return "refused"
    result = names.get("result")
    if isinstance(result, DataFrame | RDD):
        return sorted(row if isinstance(row, str) else tuple(row) for row in result.collect())
    return result


for example in json.loads(sys.argv[1]):
    flagged, better = (result_of(example["language"], example[form]) for form in ["flagged", "better"])
    # One write, or Spark's own log may land inside the line.
    sys.stdout.write(f"\n{'SAME' if flagged == better else 'DIFFERENT'} {example['number']}\n")
