"""Listening time by genre. Fault: an RDD join shuffles every play to meet 5,000 tracks."""

from collections.abc import Iterable, Iterator
from operator import add

from common import start
from shared import is_fixed, path, report


def with_genres(plays: Iterable[tuple[str, int]], genres: dict[str, str]) -> Iterator[tuple[int, str]]:
    return ((seconds, genres[track]) for track, seconds in plays if track in genres)


spark = start("genre minutes")
sc = spark.sparkContext
lines = sc.textFile(path("plays/hour=0[0-5]"))
plays = lines.map(lambda line: line.split(",")).map(lambda fields: (fields[1], int(fields[2])))
tracks = sc.textFile(path("tracks")).map(lambda line: tuple(line.split(",")))
if is_fixed():
    genres = sc.broadcast(tracks.collectAsMap())
    joined = plays.mapPartitions(lambda partition: with_genres(partition, genres.value))
else:
    joined = plays.join(tracks).values()
report(joined.map(lambda pair: (pair[1], pair[0])).reduceByKey(add).collect())
spark.stop()
