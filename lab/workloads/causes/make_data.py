"""Writes the jobs' synthetic input, including the copies that the fixed variants read."""

import os
import shutil

from common import start, token, uniform
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from shared import path

NEW_YEAR_2025 = 1_735_689_600
PRODUCTS = 2_000
STORES = 200
TRACKS = 5_000

spark = start("make data")


def rows(count: int, files: int, **columns: Column) -> DataFrame:
    return spark.range(count, numPartitions=files).select(*(value.alias(name) for name, value in columns.items()))


def save(name: str, table: DataFrame, file_format: str = "parquet", **options: str | bool) -> None:
    """Skips a finished table, so that an interrupted run goes on where it stopped."""
    if not os.path.exists(path(f"{name}/_SUCCESS")):
        table.write.save(path(name), file_format, "overwrite", **options)


def number(salt: int, count: int) -> Column:
    return uniform(salt, count).cast("int")


def one_of(salt: int, *values: str) -> Column:
    return F.array(*map(F.lit, values))[number(salt, len(values))]


def moment(salt: int) -> Column:
    return F.timestamp_seconds(NEW_YEAR_2025 + uniform(salt, 365 * 86_400))


def period(rows_each: int) -> Column:
    """Counts from 1. A job picks its input's size by the periods that it reads."""
    return (F.col("id") / rows_each + 1).cast("int")


row_id = F.col("id").cast("int")

orders = rows(
    3_000_000,
    12,
    order_id=row_id,
    customer_id=number(1, 100_000),
    product_id=number(2, PRODUCTS),
    store_id=number(3, STORES),
    quantity=number(4, 9) + 1,
    cents=number(5, 10_000),
    discount=number(6, 40) / 100,
    tax=number(7, 2_000) / 100,
    weight_kg=number(8, 30_000) / 1000,
    ordered_at=moment(9),
    shipped_at=moment(10),
    delivered_on=F.to_date(moment(11)),
    channel=one_of(12, "web", "app", "phone", "store"),
    carrier=one_of(13, "post", "courier", "pickup"),
    address=F.concat(number(14, 900), F.lit(" Market Street, Flat "), number(15, 40)),
    receipt=token(16),
    month=F.format_string("%02d", period(250_000)),
)
save("exports/orders", orders, "csv", partitionBy="month")
save("orders", orders, partitionBy="month")

page_views = rows(
    9_600_000,
    24,
    visitor_id=uniform(1, 300_000),
    url=F.concat(F.lit("/products/"), number(2, PRODUCTS)),
    referrer=one_of(3, "search", "newsletter", "direct", "advert"),
    country=one_of(4, "BR", "DE", "FR", "IN", "JP", "US"),
    load_ms=uniform(5, 3_000),
    seconds_on_page=uniform(6, 300),
    device=F.struct(one_of(7, "Chrome", "Firefox", "Safari").alias("browser"), uniform(8, 2_000).alias("width")),
    day=period(400_000),
)
save("page_views", page_views, "json", partitionBy="day")

store_sales = rows(
    40_000_000, 4, store_id=number(1, STORES), hour=number(2, 24), quantity=number(3, 9) + 1, cents=number(4, 10_000)
)
save("store_sales", store_sales)
save("stores", rows(STORES, 1, store_id=row_id, region=one_of(1, "north", "south", "east", "west")))

inventory = rows(PRODUCTS * 150, 1, product_id=row_id % PRODUCTS, warehouse_id=period(PRODUCTS), on_hand=number(1, 500))
save("inventory", inventory)
save("warehouses", rows(150, 1, warehouse_id=row_id + 1, state=one_of(1, "CA", "NY", "OH", "TX", "WA")))
save("products", rows(PRODUCTS, 1, product_id=row_id, category=one_of(1, "books", "garden", "music", "toys")))
save("customers", rows(100_000, 1, customer_id=row_id, tier=F.when(number(1, 200) == 0, "gold").otherwise("basic")))

plays = rows(
    24_000_000,
    24,
    listener_id=number(1, 900_000),
    track_id=number(2, TRACKS),
    seconds=number(3, 400),
    hour=F.format_string("%02d", period(1_000_000) - 1),
)
save("plays", plays, "csv", partitionBy="hour")
save("tracks", rows(TRACKS, 1, track_id=row_id, genre=one_of(1, "folk", "jazz", "pop", "rock", "soul")), "csv")

readings = rows(
    5_000_000, 8, meter_id=number(1, 500), read_at=moment(2), watt_hours=number(3, 5_000), volts=number(4, 2_500) / 10
)
save("meter_readings", readings.coalesce(1), "csv", compression="gzip")
save("meter_readings_split", readings, "csv", compression="gzip")

reviews = rows(
    4_000_000,
    4,
    product_id=number(1, PRODUCTS),
    stars=number(2, 5) + 1,
    posted_at=moment(3),
    body=F.concat_ws(
        "\n",
        one_of(4, "Arrived on time, well packed.", "Late, and the box was open.", "Just as described."),
        one_of(5, "Would buy again.", "I sent it back.", "Good for the price, but the manual is hard to follow."),
    ),
)
save("exports/reviews", reviews.coalesce(1), "csv")
save("reviews", reviews)

rate_by_currency = {f"rate_{currency}": uniform(currency, 2_000_000) for currency in range(60)}
rates = rows(150 * 24, 1, hour=row_id % 24, **rate_by_currency, day=period(24))
save("exchange_rates", rates, partitionBy="day")


def create_lending_database() -> None:
    """The payments are a view, because loading them into Derby is slow, and so that reading them can wait."""
    shutil.rmtree(path("lending"), ignore_errors=True)
    url = f"jdbc:derby:{path('lending')};create=true"
    connection = spark._jvm.java.sql.DriverManager.getConnection(url)
    execute = connection.createStatement().execute
    execute("CREATE TABLE loans (loan_id INT PRIMARY KEY, branch_id INT, principal INT)")
    loans = rows(10_000, 1, LOAN_ID=row_id, BRANCH_ID=number(1, 40), PRINCIPAL=number(2, 5_000_000))
    loans.write.jdbc(url, "loans", "append")
    execute("""
        CREATE FUNCTION deliver(instalment INT, cents INT) RETURNS INT
        LANGUAGE JAVA PARAMETER STYLE JAVA NO SQL EXTERNAL NAME 'Network.deliver'""")
    # Constants and a fixed join order, so that parallel readers use the same plan and share no page or row lock.
    execute("""
        CREATE VIEW loan_payments AS
        SELECT loan_id, branch_id, y * 12 + m AS instalment,
               deliver(y * 12 + m, principal / 120 + principal * (121 - y * 12 - m) / 24000) AS cents
        FROM --DERBY-PROPERTIES joinOrder=FIXED
             loans,
             (VALUES 0, 1, 2, 3, 4, 5, 6, 7, 8, 9) AS years (y),
             (VALUES 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12) AS months (m)""")
    # Otherwise every job would begin by replaying Derby's log.
    execute("CALL SYSCS_UTIL.SYSCS_CHECKPOINT_DATABASE()")
    connection.close()


create_lending_database()
spark.stop()
