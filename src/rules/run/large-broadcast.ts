import { formatBytes, formatDuration, GIB, MIB } from "../../base/format.ts";
import { DRIVER_HEAP_PER_BROADCAST_BYTE } from "../../predict/driver-need.ts";
import { broadcastBytesOf } from "../../run/memory-evidence.ts";
import { largestBy, sumOf } from "../../run/numbers.ts";
import type { Operator } from "../../run/operators.ts";
import { managedBy } from "../../run/platform.ts";
import { tableOf } from "../../run/tables.ts";
import { taskHeapBytes } from "../../run/task-memory.ts";
import { defineRule } from "../diagnosis/run-rule.ts";
import { atLeast } from "../remedies/change.ts";
import { roundedMemory } from "../remedies/heap.ts";

const buildMsOf = ({ node }: Operator): number =>
  sumOf(Object.entries(node.metrics), ([name, ms]) => (/^time to (?:build|broadcast)/.test(name) ? ms : 0));

export const largeBroadcast = defineRule({
  id: "large-broadcast",
  summary: "A broadcast table is large for the memory that must hold it.",
  judgesStreams: true,
  thresholds: { minTableMiB: 128, maxHeapShare: 0.2 },
  check({ run, operators }, { minTableMiB, maxHeapShare }) {
    const driverBytes = run.conf.get("spark.driver.memory");
    // A platform that sizes the driver itself leaves no trace of it in the settings.
    const heapBytes = managedBy(run) ? taskHeapBytes(run) : Math.min(driverBytes, taskHeapBytes(run));
    const limit = Math.max(minTableMiB * MIB, Math.min(GIB, maxHeapShare * heapBytes));
    const large = operators.filter((operator) => broadcastBytesOf(operator) >= limit);
    const largest = largestBy(large, broadcastBytesOf);
    if (!largest) return [];
    const bytes = broadcastBytesOf(largest);
    const tight = !managedBy(run) && DRIVER_HEAP_PER_BROADCAST_BYTE * bytes > driverBytes;
    return [
      {
        title: "An oversized broadcast",
        message: `A broadcast of ${tableOf(largest) ?? "one side of a join"} in SQL ${largest.query.id} took ${formatBytes(bytes)} in a heap of ${formatBytes(heapBytes)}, and ${formatDuration(buildMsOf(largest))} to build and send.`,
        fix: "Select only the columns that the join needs, or drop the hint and let it shuffle. As the table grows, the driver will run out of memory.",
        hits: largest.stages.slice(0, 1).map((stage) => ({ stage, wallMs: 0 })),
        // A larger driver makes the broadcast safe, and no quicker.
        driverMs: tight ? 0 : sumOf(large, buildMsOf),
        changes: tight
          ? atLeast(
              run.conf,
              "spark.driver.memory",
              roundedMemory((DRIVER_HEAP_PER_BROADCAST_BYTE + 1) * bytes),
              "holds the broadcast safely",
            )
          : [],
        basis: "measured",
        alwaysReport: true,
        ...(tight && { severity: "warning" as const }),
        evidence: { tableBytes: bytes, heapBytes, broadcasts: large.length },
      },
    ];
  },
});
