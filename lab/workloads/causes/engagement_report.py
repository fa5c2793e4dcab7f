"""Reports on long visits. Fault: the cache is dropped after the first of four actions."""

from common import start
from pyspark.sql import functions as F
from shared import PAGE_VIEW_SCHEMA, is_fixed, path, report

spark = start("engagement report")
views = spark.read.json(path("page_views"), PAGE_VIEW_SCHEMA).where("day <= 6")
engaged = views.where("seconds_on_page > 240").select("url", "country", "device.browser", "seconds_on_page").cache()
report(engaged.groupBy("url").count().collect())
if not is_fixed():
    engaged.unpersist()
report(engaged.groupBy("country").agg(F.sum("seconds_on_page")).collect())
report(engaged.groupBy("browser").agg(F.sum("seconds_on_page")).collect())
report(engaged.groupBy("country", "browser").count().collect())
if is_fixed():
    engaged.unpersist()
spark.stop()
