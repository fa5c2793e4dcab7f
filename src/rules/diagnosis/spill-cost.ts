import { MIB } from "../../base/format.ts";
import type { Facts } from "../../run/facts.ts";
import type { Stage } from "../../run/model.ts";
import { ratio, sumOf } from "../../run/numbers.ts";
import type { Hit } from "./run-rule.ts";

/** One task's pace at writing a spill and reading it back, by the bytes on disk and by their size in memory. */
const DISK_BYTES_PER_MS = (100 * MIB) / 1000;
const MEMORY_BYTES_PER_MS = (200 * MIB) / 1000;
const LARGEST_SHARE_OF_TASK = 0.5;

export interface Spill extends Hit {
  rows: number[];
  diskBytes: number;
}

/** A skewed task's spill is a sign of the skew, and more partitions would not end it. */
export function spillOf(facts: Facts, stage: Stage): Spill[] {
  const { tasks } = stage;
  if (tasks.sum("diskSpillBytes") === 0) return [];
  const spread = facts.spreadOf(stage);
  const skewed = new Set(spread.skewedRows);
  const rows = spread.rows.filter((row) => tasks.at(row, "diskSpillBytes") > 0 && !skewed.has(row));
  const wallMs = sumOf(rows, (row) => {
    const spillMs =
      tasks.at(row, "diskSpillBytes") / DISK_BYTES_PER_MS + tasks.at(row, "memorySpillBytes") / MEMORY_BYTES_PER_MS;
    return (
      facts.shareOfRows(stage, [row]) * Math.min(LARGEST_SHARE_OF_TASK, ratio(spillMs, tasks.at(row, "durationMs")))
    );
  });
  return rows.length > 0
    ? [{ stage, wallMs, rows, diskBytes: sumOf(rows, (row) => tasks.at(row, "diskSpillBytes")) }]
    : [];
}
