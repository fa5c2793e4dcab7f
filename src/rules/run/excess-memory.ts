import { formatBytes, GIB, MIB } from "../../base/format.ts";
import type { Goal } from "../../base/goal.ts";
import type { Facts } from "../../run/facts.ts";
import type { Run } from "../../run/model.ts";
import { quantile, sumOf } from "../../run/numbers.ts";
import { isLocal, managedBy, ranOn } from "../../run/platform.ts";
import { clip, lengthOf } from "../../run/spans.ts";
import { TaskOutcome } from "../../run/tasks.ts";
import { executorRequest, isPython } from "../../spark/request.ts";
import { defineRule } from "../diagnosis/run-rule.ts";
import { atLeast, atMost } from "../remedies/change.ts";
import { type Remedy, roundedMemory } from "../remedies/heap.ts";

const SMALLEST_HEAP = GIB;
const RESERVED = 300 * MIB;
const HEADROOM: Record<Goal, number> = { speed: 2, balanced: 1.5, cost: 1.25 };
/** Without polling, an executor samples its heap only at each heartbeat. */
const ENOUGH_HEARTBEATS_MS = 60_000;
const HEALTHY_GC_SHARE = 0.08;
const SEVERE_GIB_MS = 120_000;

export const excessMemory = defineRule({
  id: "excess-memory",
  summary: "Executors have far more heap than their measured peak.",
  cannotCheck: (facts) =>
    mayShrink(facts.run) && peakHeapOf(facts) === undefined
      ? "set spark.executor.metrics.pollingInterval=1s (Spark 3 and later) to record the heap's peak"
      : undefined,
  supersededBy: [
    "gc-pressure",
    "recomputation",
    "io-bound",
    "too-few-tasks",
    "tiny-tasks",
    "unexplained-time",
    "missed-broadcast",
    "large-broadcast",
    "cache-eviction",
    "failures",
  ],
  thresholds: { minSpareShare: 0.3 },
  check(facts, { minSpareShare }, goal) {
    const { run, allocation } = facts;
    const { conf, tasks } = run;
    const peakBytes = mayShrink(run) ? peakHeapOf(facts) : undefined;
    const strained =
      tasks.sum("diskSpillBytes") > 0 ||
      tasks.sum("gcMs") > HEALTHY_GC_SHARE * tasks.sum("runMs") ||
      tasks.rows(TaskOutcome.failed).length > 0;
    if (peakBytes === undefined || strained) return [];
    const heapBytes = conf.get("spark.executor.memory");
    // Unified memory is only a part of the heap, and must still hold the largest tasks and the cache.
    const unifiedNeed =
      allocation.slots * tasks.max("peakMemoryBytes") +
      quantile(
        run.executors.map(({ peaks }) => peaks.storage ?? 0),
        1,
      );
    const wanted = roundedMemory(
      Math.max(
        SMALLEST_HEAP,
        HEADROOM[goal] * Math.max(peakBytes, unifiedNeed / conf.get("spark.memory.fraction") + RESERVED),
      ),
    );
    if (!(wanted <= (1 - minSpareShare) * heapBytes)) return [];
    const gibMs = ((heapBytes - wanted) / GIB) * sumOf(run.executors, (executor) => lengthOf(clip(executor, run.app)));
    return [
      {
        title: "More memory than needed",
        message: `No executor used more than ${formatBytes(peakBytes)} of its ${formatBytes(heapBytes)} heap, garbage included, and nothing spilled.`,
        ...remedy(run, wanted),
        hits: [],
        gibMs,
        basis: "measured",
        severity: gibMs >= SEVERE_GIB_MS ? "warning" : "info",
        supersededBy: run.cached.length > 0 ? ["idle-executors"] : [],
        evidence: { peakHeapBytes: peakBytes, heapBytes },
      },
    ];
  },
});

function mayShrink(run: Run): boolean {
  // With off-heap memory the work is done there, and a small heap says nothing about the node.
  if (managedBy(run) && run.conf.get("spark.memory.offHeap.enabled")) return false;
  return !isLocal(run) && run.tasks.count > 0 && run.conf.get("spark.executor.memory") > 1.5 * SMALLEST_HEAP;
}

/** Undefined unless the samples cover nearly all of the work. */
function peakHeapOf({ run, wall }: Facts): number | undefined {
  const polled = (run.conf.get("spark.executor.metrics.pollingInterval") ?? 0) > 0;
  if (!run.hasAllTasks || (!polled && wall.stagesMs < ENOUGH_HEARTBEATS_MS)) return undefined;
  let sampledMs = 0;
  const executors = run.tasks.column("executor");
  const durations = run.tasks.column("durationMs");
  const peaks = run.executors.map((executor) => executor.peaks.heap ?? 0);
  for (let row = 0; row < executors.length; row++)
    if ((peaks[executors[row] as number] as number) > 0) sampledMs += durations[row] as number;
  return sampledMs > 0.9 * run.tasks.sum("durationMs") ? quantile(peaks, 1) : undefined;
}

function remedy(run: Run, heapBytes: number): Remedy {
  const { conf } = run;
  const managed = managedBy(run);
  if (managed) return { fix: managed.fixes.otherWorkerType(conf, "less memory per core"), changes: [] };
  const manager = ranOn(run);
  const changes = atMost(conf, "spark.executor.memory", heapBytes, "the measured peak, with headroom");
  if (manager === "yarn" || manager === "kubernetes") {
    // The overhead would shrink with the heap, and what lives there was not measured.
    const deployMode = manager === "kubernetes" ? "cluster" : "client";
    const { overheadMiB } = executorRequest(conf, { manager, deployMode, python: isPython(conf) });
    if (overheadMiB > 384)
      changes.push(
        ...atLeast(conf, "spark.executor.memoryOverhead", overheadMiB * MIB, "keeps the overhead as it was"),
      );
  }
  return { fix: "Lower the heap. The same memory then holds more executors, or other jobs.", changes };
}
