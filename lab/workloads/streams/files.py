"""Scores the rows of JSON files. `backlog` files are there at the start, and one more comes each second."""

import json
import threading
import time
from pathlib import Path

from common import after_waiting, start
from stream import OPTIONS, discarded, run

ROWS_IN_A_FILE = 100
folder = Path("landing").absolute()
folder.mkdir()


def land(number: int) -> None:
    draft = folder / f".{number}"
    draft.write_text("".join(f"{json.dumps({'id': number * ROWS_IN_A_FILE + row})}\n" for row in range(ROWS_IN_A_FILE)))
    draft.rename(folder / f"{number}.json")


def keep_landing(first: int) -> None:
    for number in range(first, 1_000_000):
        time.sleep(1)
        land(number)


backlog = int(OPTIONS.get("backlog", "1"))
for number in range(backlog):
    land(number)
reader = start("landing-files").readStream.schema("id long")
if "maxFilesPerTrigger" in OPTIONS:
    reader = reader.option("maxFilesPerTrigger", OPTIONS["maxFilesPerTrigger"])
threading.Thread(target=keep_landing, args=[backlog], daemon=True).start()
run(discarded(after_waiting(reader.json(str(folder)), OPTIONS["waitMs"])), "landing")
