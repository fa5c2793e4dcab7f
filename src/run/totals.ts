import type { Run } from "./model.ts";
import { TaskOutcome, type TaskTable } from "./tasks.ts";

/** Sums over every task attempt that ended. */
export interface Totals {
  tasks: number;
  /** Neither successful, killed nor denied their commit. */
  failedTasks: number;
  executorRunTimeMs: number;
  gcTimeMs: number;
  inputBytes: number;
  outputBytes: number;
  /** Local and remote. */
  shuffleReadBytes: number;
  shuffleWriteBytes: number;
  diskSpillBytes: number;
}

export function totalsOf(tasks: TaskTable): Totals {
  return {
    tasks: tasks.count - tasks.rows(TaskOutcome.unfinished).length,
    failedTasks: tasks.rows(TaskOutcome.failed).length,
    executorRunTimeMs: tasks.sum("runMs"),
    gcTimeMs: tasks.sum("gcMs"),
    inputBytes: tasks.sum("inputBytes"),
    outputBytes: tasks.sum("outputBytes"),
    shuffleReadBytes: tasks.shuffleReadBytes,
    shuffleWriteBytes: tasks.sum("shuffleWriteBytes"),
    diskSpillBytes: tasks.sum("diskSpillBytes"),
  };
}

export const NO_TOTALS: Totals = {
  tasks: 0,
  failedTasks: 0,
  executorRunTimeMs: 0,
  gcTimeMs: 0,
  inputBytes: 0,
  outputBytes: 0,
  shuffleReadBytes: 0,
  shuffleWriteBytes: 0,
  diskSpillBytes: 0,
};

export function addTotals(first: Totals, second: Totals): Totals {
  const sum = { ...first };
  for (const name of Object.keys(sum) as (keyof Totals)[]) sum[name] += second[name];
  return sum;
}

/** Those of a stream's earlier batches included. */
export function totalsOfRun({ tasks, summarised }: Run): Totals {
  return addTotals(totalsOf(tasks), summarised?.totals ?? NO_TOTALS);
}
