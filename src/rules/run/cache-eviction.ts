import { counted, formatBytes, formatPercent } from "../../base/format.ts";
import type { CachedData } from "../../run/model.ts";
import { shareHit } from "../diagnosis/cost.ts";
import { byCause, defineRule, oneCause } from "../diagnosis/run-rule.ts";
import { stageName } from "../diagnosis/words.ts";
import { moreHeapPerTask } from "../remedies/heap.ts";

/** Reading a block back from local disk costs about this much of computing it again. */
const DISK_WEIGHT = 0.2;

export const cacheEviction = defineRule({
  id: "cache-eviction",
  summary: "Cached data does not fit in memory, so later stages compute it again or read it from disk.",
  cannotCheck: ({ run }) =>
    run.cached.some(({ stages, blocks }) => stages.length > 1 && !blocks) &&
    !run.conf.get("spark.eventLog.logBlockUpdates.enabled")
      ? "set spark.eventLog.logBlockUpdates.enabled=true to record the cache"
      : undefined,
  supersededBy: ["memory-split"],
  thresholds: { minMissingShare: 0.2 },
  check: (facts, { minMissingShare }) =>
    byCause(
      facts.run.cached.flatMap((data) => {
        const missingShare = missingShareOf(data);
        // A stage with fewer tasks, as for show() or take(), never tried to cache the rest.
        const [, ...later] = data.stages.filter(
          ({ plannedTasks, attempt }) => attempt === 0 && plannedTasks >= data.rdd.partitions,
        );
        const weight = data.rdd.storage?.disk ? DISK_WEIGHT : 0.8;
        return missingShare < minMissingShare
          ? []
          : later.map((stage) => ({ ...shareHit(facts, stage, missingShare * weight), data, missingShare }));
      }),
      oneCause,
      ([{ stage, data, missingShare }]) => {
        const { rdd, blocks } = data;
        const heldBytes = blocks?.peakMemoryBytes ?? 0;
        const factor = 1.25 / (1 - missingShare);
        const roomier = factor <= 3 ? moreHeapPerTask(facts.run, factor, "holds the whole cache") : { changes: [] };
        return {
          title: "A cache that does not fit",
          message: `Memory held only ${formatBytes(heldBytes)} of cached RDD ${rdd.id}: ${formatPercent(missingShare)} of its ${counted(rdd.partitions, "partition")} were ${rdd.storage?.disk ? "read from disk" : "computed again"} in ${stageName(stage)}.`,
          fix: `Cache fewer columns or rows${roomier.changes.length > 0 ? ", or add heap" : ""}. For data this large, cache in the storage layer: write Parquet to local HDFS, or use Alluxio or a disk cache.`,
          changes: roomier.changes.filter(({ bound }) => bound === "atLeast"),
          basis: "modelled",
          evidence: { rdd: rdd.id, missingShare, heldBytes, evictions: blocks?.evictions ?? 0 },
        };
      },
    ),
});

function missingShareOf({ rdd, blocks }: CachedData): number {
  return blocks && rdd.storage?.memory && rdd.partitions > 0
    ? Math.max(0, 1 - blocks.peakBlocksInMemory / rdd.partitions)
    : 0;
}
