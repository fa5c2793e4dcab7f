import { truncate } from "../../base/format.ts";
import type { Run } from "../../run/model.ts";
import { ratio } from "../../run/numbers.ts";
import { clip, lengthOf } from "../../run/spans.ts";
import { TaskOutcome } from "../../run/tasks.ts";
import { slotsOf } from "../../run/timeline.ts";

export interface ExecutorRow {
  /** Its place among the run's executors, by which tasks name it. */
  index: number;
  id: string;
  host: string;
  cores: number;
  slots: number;
  startMs: number;
  durationMs: number;
  tasks: number;
  failedTasks: number;
  /** The percentage of its slots' time in which they ran a task. */
  busyPercent: number;
  gcMs: number;
  readBytes: number;
  spillBytes: number;
  peakHeapBytes: number | null;
  removedReason: string;
}

/** The executors that the run, or the slice, had. */
export function executorRows(run: Run, textLength: number): ExecutorRow[] {
  const { tasks, app } = run;
  const sums = run.executors.map(() => ({ tasks: 0, failedTasks: 0, busyMs: 0, gcMs: 0, readBytes: 0, spillBytes: 0 }));
  for (let row = 0; row < tasks.count; row++) {
    const sum = sums[tasks.at(row, "executor")];
    if (!sum) continue;
    const outcome = tasks.at(row, "outcome");
    if (outcome !== TaskOutcome.unfinished) sum.tasks++;
    if (outcome === TaskOutcome.failed) sum.failedTasks++;
    sum.busyMs += tasks.at(row, "durationMs");
    sum.gcMs += tasks.at(row, "gcMs");
    sum.readBytes += tasks.at(row, "inputBytes") + tasks.shuffleReadAt(row);
    sum.spillBytes += tasks.at(row, "diskSpillBytes");
  }
  return run.executors.flatMap((executor, index) => {
    if (executor.start > app.end || executor.end < app.start) return [];
    const { busyMs, ...sum } = sums[index] as (typeof sums)[number];
    const life = clip(executor, app);
    const slots = slotsOf(executor, run);
    return {
      index,
      id: truncate(executor.id, textLength),
      host: truncate(executor.host, textLength),
      cores: executor.cores,
      slots,
      startMs: life.start - app.start,
      durationMs: lengthOf(life),
      ...sum,
      busyPercent: Math.min(100, Math.round(100 * ratio(busyMs, slots * lengthOf(life)))),
      peakHeapBytes: executor.peaks.heap ?? null,
      removedReason: truncate(executor.removedReason ?? "", 2 * textLength),
    };
  });
}
