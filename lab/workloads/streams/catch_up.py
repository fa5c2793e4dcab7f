"""Takes the files that are waiting, two in each batch, and ends."""

from pathlib import Path

from common import after_waiting, start
from stream import discarded, run

spark = start("catch-up")
folder = str(Path("landing").absolute())
spark.range(0, 6000, 1, 12).write.json(folder)
rows = spark.readStream.schema("id long").option("maxFilesPerTrigger", 2).json(folder)
run(discarded(after_waiting(rows, "5")), "catch_up")
