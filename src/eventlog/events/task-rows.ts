import {
  type Column,
  TASK_COLUMNS,
  TASK_METRICS,
  type TaskColumn,
  type TaskMetric,
  TaskTable,
} from "../../run/tasks.ts";
import { Field, type TaskFields } from "./task-fields.ts";

const BATCH_ROWS = 1024;
/** A batch holds its columns one after another. These are where they start. */
const [PARTITION, EXECUTOR, OUTCOME, SPECULATIVE, LAUNCH_TIME, DURATION] = (
  ["partition", "executor", "outcome", "speculative", "launchTime", "durationMs"] as const
).map((name) => TASK_COLUMNS.indexOf(name) * BATCH_ROWS) as [number, number, number, number, number, number];

/** Collects tasks as they end, and at last sorts them by stage. */
export class TaskRows {
  private readonly batch = new Float64Array(TASK_COLUMNS.length * BATCH_ROWS);
  /** For each column, its part of each batch so far. */
  private readonly parts: (Column | undefined)[][] = TASK_COLUMNS.map(() => []);
  private readonly stageOfRow: number[] = [];
  private recordedBits = 0;

  add(stage: number, executor: number, outcome: number, fields: TaskFields): void {
    const row = (this.stageOfRow.push(stage) - 1) % BATCH_ROWS;
    const { batch } = this;
    let bits = this.recordedBits;
    for (let metric = 0; metric < TASK_METRICS.length; metric++) {
      const value = fields[metric] as number;
      if (value >= 0) bits |= 1 << metric;
      batch[metric * BATCH_ROWS + row] = value;
    }
    this.recordedBits = bits;
    const launchTime = fields[Field.launchTime] as number;
    batch[PARTITION + row] = fields[Field.partition] as number;
    batch[EXECUTOR + row] = executor;
    batch[OUTCOME + row] = outcome;
    batch[SPECULATIVE + row] = fields[Field.speculative] as number;
    batch[LAUNCH_TIME + row] = launchTime;
    batch[DURATION + row] = launchTime > 0 ? (fields[Field.finishTime] as number) - launchTime : 0;
    if (row === BATCH_ROWS - 1) this.keepBatch(BATCH_ROWS);
  }

  get count(): number {
    return this.stageOfRow.length;
  }

  /** New rows that start with these tables, one for each stage. */
  withOnly(tables: readonly TaskTable[]): TaskRows {
    const rows = new TaskRows();
    rows.recordedBits = this.recordedBits;
    for (const [stage, table] of tables.entries()) {
      for (let from = 0; from < table.count; from++) {
        const row = (rows.stageOfRow.push(stage) - 1) % BATCH_ROWS;
        for (const [index, name] of TASK_COLUMNS.entries()) rows.batch[index * BATCH_ROWS + row] = table.at(from, name);
        if (row === BATCH_ROWS - 1) rows.keepBatch(BATCH_ROWS);
      }
    }
    return rows;
  }

  get recorded(): Set<TaskMetric> {
    return new Set(TASK_METRICS.filter((_, metric) => this.recordedBits & (1 << metric)));
  }

  finish(stageCount: number): { all: TaskTable; byStage: TaskTable[] } {
    this.keepBatch(this.stageOfRow.length % BATCH_ROWS);
    const counts = new Array<number>(stageCount).fill(0);
    for (const stage of this.stageOfRow) counts[stage] = (counts[stage] as number) + 1;
    let total = 0;
    const firstRows = counts.map((count) => {
      total += count;
      return total - count;
    });
    const nextRows = [...firstRows];
    const destinations = new Uint32Array(total);
    for (let row = 0; row < total; row++) destinations[row] = (nextRows[this.stageOfRow[row] as number] as number)++;
    const zeros = new Uint32Array(total);
    const columns = Object.fromEntries(
      TASK_COLUMNS.map((name, index) => {
        const parts = this.parts[index]?.splice(0) ?? [];
        return [name, parts.some(Boolean) ? joined(parts, destinations) : zeros];
      }),
    );
    const all = new TaskTable(columns as Record<TaskColumn, Column>, 0, total);
    return { all, byStage: counts.map((count, stage) => all.window(firstRows[stage] as number, count)) };
  }

  private keepBatch(rows: number): void {
    for (const [index, parts] of this.parts.entries())
      parts.push(compact(this.batch.subarray(index * BATCH_ROWS, index * BATCH_ROWS + rows)));
  }
}

/** A copy in four bytes a value where that is enough, and nothing for zeros alone. NaN and negatives become zero. */
function compact(values: Float64Array): Column | undefined {
  let any = false;
  let wide = false;
  for (let row = 0; row < values.length; row++) {
    const value = values[row] as number;
    if (value > 0) {
      any = true;
      if (value !== value >>> 0) wide = true;
    } else values[row] = 0;
  }
  return any ? new (wide ? Float64Array : Uint32Array)(values) : undefined;
}

/** One column, with row `r` moved to `destinations[r]`. */
function joined(parts: readonly (Column | undefined)[], destinations: Uint32Array): Column {
  const wide = parts.some((part) => part instanceof Float64Array);
  const column = new (wide ? Float64Array : Uint32Array)(destinations.length);
  for (const [index, part] of parts.entries()) if (part) scatter(part, column, destinations, index * BATCH_ROWS);
  return column;
}

function scatter(part: Column, column: Column, destinations: Uint32Array, firstRow: number): void {
  for (let row = 0; row < part.length; row++) column[destinations[firstRow + row] as number] = part[row] as number;
}
