import { cacheReadsOf, computedRdds } from "./cache-use.ts";
import type { Run } from "./model.ts";
import { sumOf } from "./numbers.ts";
import { readsStorage } from "./reads.ts";
import { TaskOutcome } from "./tasks.ts";

/** Two inputs that differ by no more than this share count as the same. */
export const SAME_INPUT = 0.05;

export interface InputSize {
  bytes: number;
  records: number;
}

/** What the successful tasks read from storage. Stages that read only a cache, which Spark counts too, are left out. */
export function inputOf(run: Run): InputSize {
  const reading = run.stages.filter(
    (stage) => cacheReadsOf(run, stage).length === 0 || computedRdds(run, stage).some(readsStorage),
  );
  const total = (column: "inputBytes" | "inputRecords"): number =>
    sumOf(reading, ({ tasks }) => sumOf(tasks.rows(TaskOutcome.succeeded), (row) => tasks.at(row, column)));
  const { totals, inputRecords = 0 } = run.summarised ?? {};
  return { bytes: total("inputBytes") + (totals?.inputBytes ?? 0), records: total("inputRecords") + inputRecords };
}

/** How many times the first input the second is. Rows come first, since bytes also move with how files are split. */
export function inputGrowth(before: InputSize, after: InputSize): number {
  if (before.records > 0) return after.records / before.records;
  return before.bytes > 0 ? after.bytes / before.bytes : 1;
}
