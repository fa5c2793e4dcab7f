"""What the jobs share. Each is submitted with two arguments: the data's folder, and the variant to run."""

import hashlib
import os
import sys
from collections.abc import Iterable

PAGE_VIEW_SCHEMA = (
    "visitor_id LONG, url STRING, referrer STRING, country STRING, load_ms LONG, seconds_on_page LONG, "
    "device STRUCT<browser: STRING, width: LONG>, day INT"
)

ORDER_SCHEMA = (
    "order_id INT, customer_id INT, product_id INT, store_id INT, quantity INT, cents INT, discount DOUBLE, "
    "tax DOUBLE, weight_kg DOUBLE, ordered_at TIMESTAMP, shipped_at TIMESTAMP, delivered_on DATE, channel STRING, "
    "carrier STRING, address STRING, receipt STRING"
)


def path(name: str) -> str:
    return os.path.join(sys.argv[1], name)


def variant() -> str:
    return sys.argv[2]


def is_fixed() -> bool:
    return variant() == "after"


def report(rows: Iterable[object]) -> None:
    """Prints a digest that does not depend on the rows' order. It runs on the driver, so it adds no stage."""
    lines = sorted(map(str, rows))
    digest = hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]
    # One write, because Spark's log shares the stream and can land between the pieces of a `print`.
    sys.stdout.write(f"RESULT {len(lines)} {digest}\n")
