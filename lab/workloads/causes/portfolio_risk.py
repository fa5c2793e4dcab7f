"""Simulates each portfolio's worst loss. Fault: one partition, so dynamic allocation gives up the second executor."""

import random

from common import start
from shared import is_fixed, report

DAYS = 250
TRIALS = 900


def worst_loss(portfolio: int) -> tuple[int, int]:
    market = random.Random(portfolio)
    years = (sum(market.gauss(0, 100) for _ in range(DAYS)) for _ in range(TRIALS))
    return portfolio, round(min(years))


spark = start("portfolio risk")
portfolios = spark.sparkContext.parallelize(range(200), 8 if is_fixed() else 1)
report(portfolios.map(worst_loss).collect())
spark.stop()
