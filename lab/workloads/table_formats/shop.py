"""Statements on a Delta or an Iceberg table of orders, all synthetic.

Arguments: the format, the case, and perhaps Python code that fixes the table. Only the case's work is logged.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import report
from pyspark.sql import SparkSession

FORMAT, CASE, *FIX = sys.argv[1:]
TABLE = "shop.orders"
LOCATION = f"LOCATION '{Path('orders').absolute()}'" if FORMAT == "delta" else ""
COLUMNS = "id AS order_id, pmod(xxhash64(id), 100000) AS customer_id, md5(CAST(id AS STRING)) AS note, 1 AS amount"
# Compaction would otherwise make one file of so small a table.
SMALL_FILES = {"delta": "", "iceberg": "TBLPROPERTIES ('write.target-file-size-bytes' = '4000000')"}[FORMAT]

Step = Callable[[SparkSession], object]


def create(rows: int, files: int, clauses: str = "") -> Step:
    select = f"SELECT {COLUMNS}, CAST(id % 2 AS INT) AS region FROM range(0, {rows}, 1, {files})"
    return lambda spark: spark.sql(f"CREATE TABLE {TABLE} USING {FORMAT} {clauses} {LOCATION} AS {select}")


def merge(spark: SparkSession, region: int | None = None) -> None:
    """Changes one order in 10,000. With `region`, only those of one partition."""
    changes = f"SELECT id * 10000 + {region or 0} AS order_id FROM range(200)"
    own_partition = f"AND t.region = {region}" if FIX and region is not None else ""
    spark.sql(
        f"MERGE INTO {TABLE} t USING ({changes}) s ON t.order_id = s.order_id {own_partition} "
        "WHEN MATCHED THEN UPDATE SET amount = 2"
    )


def merge_at_once(spark: SparkSession) -> None:
    def until_committed(region: int) -> None:
        try:
            merge(spark, region)
        except Exception:  # Each format has its own, and the second try fails for any other cause.
            merge(spark, region)

    with ThreadPoolExecutor() as pool:
        list(pool.map(until_committed, [0, 1]))


def with_deletes(spark: SparkSession) -> None:
    properties = "'write.delete.mode' = 'merge-on-read', 'write.delete.granularity' = 'file'"
    create(600_000, 60, f"TBLPROPERTIES ({properties})")(spark)
    spark.sql(f"DELETE FROM {TABLE} WHERE customer_id < 5000")


def with_appends(count: int, properties: str) -> Step:
    def prepare(spark: SparkSession) -> None:
        create(10, 1, f"TBLPROPERTIES ({properties})")(spark)
        for number in range(1, count):
            spark.sql(f"INSERT INTO {TABLE} SELECT {COLUMNS}, 0 FROM range({10 * number}, {10 * number + 10}, 1, 1)")

    return prepare


def statement(text: str) -> Step:
    return lambda spark: spark.sql(text)


def small_updates(spark: SparkSession) -> None:
    for order in range(4):
        spark.sql(f"UPDATE {TABLE} SET amount = 2 WHERE order_id = {order}")


def nothing(_: SparkSession) -> None:
    pass


CASES: dict[str, tuple[Step, Step]] = {
    "merge": (create(2_000_000, 8), merge),
    "update": (create(2_000_000, 8), statement(f"UPDATE {TABLE} SET amount = 2 WHERE customer_id < 10")),
    "delete": (create(2_000_000, 8), statement(f"DELETE FROM {TABLE} WHERE customer_id < 10")),
    "lookup": (create(2_000_000, 16, SMALL_FILES), nothing),
    "small-files": (create(400_000, 300), nothing),
    "delete-files": (with_deletes, nothing),
    "log": (create(1000, 2), small_updates),
    "manifests": (with_appends(110, "'commit.manifest-merge.enabled' = 'false'"), nothing),
    "conflict": (create(600_000, 2, "PARTITIONED BY (region)"), merge_at_once),
}


def session(is_logged: bool) -> SparkSession:
    spark = SparkSession.builder.appName(f"orders-{CASE}").config("spark.eventLog.enabled", is_logged).getOrCreate()
    spark.sql("CREATE NAMESPACE IF NOT EXISTS shop")
    return spark


def stored_bytes() -> int:
    """Tasks do not report the delete files that they write."""
    folder = Path("orders" if FORMAT == "delta" else "warehouse")
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


prepare, work = CASES[CASE]
# A fix that is a setting belongs to the session that does the work.
is_setting = any('"SET ' in code for code in FIX)
spark = session(False)
prepare(spark)
if FIX and not is_setting:
    exec(FIX[0])
if FORMAT == "delta":
    spark._jvm.org.apache.spark.sql.delta.DeltaLog.clearCache()
spark.stop()

spark = session(True)
if is_setting:
    exec(FIX[0])
if FORMAT == "delta":
    spark.sql(f"CREATE TABLE {TABLE} USING delta {LOCATION}")
bytes_before = stored_bytes()
work(spark)
sys.stdout.write(f"ADDED {stored_bytes() - bytes_before}\n")
orders = spark.table(TABLE)
report(orders.where("customer_id = 77") if CASE == "lookup" else orders)
spark.stop()
