"""Reads the orders' CSV export as an RDD of typed records."""

import csv
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from pyspark import RDD, SparkContext
from shared import ORDER_SCHEMA, path

PARSERS = {
    "INT": int,
    "DOUBLE": float,
    "STRING": str,
    "DATE": lambda text: datetime.strptime(text, "%Y-%m-%d").date(),
    "TIMESTAMP": lambda text: datetime.strptime(text, "%Y-%m-%dT%H:%M:%S.%f%z"),
}


def parse(lines: Iterable[str]) -> Iterator[dict[str, Any]]:
    columns = [(name, PARSERS[kind]) for name, kind in map(str.split, ORDER_SCHEMA.split(", "))]
    for fields in csv.reader(lines):
        yield {name: parser(text) for (name, parser), text in zip(columns, fields, strict=True)}


def read_orders(sc: SparkContext, months: str) -> RDD[dict[str, Any]]:
    """`months` is a glob, such as `0[1-3]`."""
    return sc.textFile(path(f"exports/orders/month={months}")).mapPartitions(parse)
