import { testRunRule } from "../../support/run-rule.ts";
import { GIB, log, times } from "../../support/synthetic-log.ts";

const tasks = times(8, { ms: 20_000 });
const used = (blocks, later = tasks) => log().cache(tasks, { blocks }).readCache(later);

// Two executors of 4 GiB have 4.4 GiB of unified memory. The log has no block updates.
function onDisk(blockBytes, conf = {}) {
  const level = { "Use Memory": true, "Use Disk": true, Deserialized: true };
  const rdds = [{ "RDD ID": 1000, "Number of Partitions": 8, "Storage Level": level }];
  return log({ conf })
    .stage(tasks, { rdds })
    .stage(times(8, { ms: 20_000, input: blockBytes }), { rdds });
}

testRunRule("cache-eviction", {
  fires: {
    "half of the blocks in memory": [
      used(4),
      { says: "50% of its 8 partitions were computed again", settings: { "spark.executor.memory": "10g" } },
    ],
    "more bytes read from the cache than memory can hold": [
      onDisk(2 * GIB),
      { says: "72% of its 8 partitions were read from disk" },
    ],
  },
  silent: {
    "a cache that memory could hold": onDisk(GIB / 2),
    "a heap that the log does not give": onDisk(2 * GIB, { "spark.executor.memory": undefined }),
    "all of them": used(8),
    "a later look at one partition": used(4, tasks.slice(0, 1)),
  },
});
