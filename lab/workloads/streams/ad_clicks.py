"""Joins two streams that have watermarks. Without a bound on their times, no row ever leaves the state."""

from common import start
from pyspark.sql import functions as F
from stream import FIXED, discarded, events, run

spark = start("ad-clicks")
shown = events(spark).toDF("ad", "shown_at").withWatermark("shown_at", "2 seconds")
clicked = events(spark).toDF("clicked_ad", "clicked_at").withWatermark("clicked_at", "2 seconds")
condition = "ad = clicked_ad"
if FIXED:
    condition += " AND clicked_at BETWEEN shown_at - INTERVAL 2 SECONDS AND shown_at + INTERVAL 2 SECONDS"
run(discarded(shown.join(clicked, F.expr(condition))), "ad_clicks")
