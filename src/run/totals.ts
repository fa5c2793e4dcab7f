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
