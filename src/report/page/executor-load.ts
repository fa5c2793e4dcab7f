import type { Run, Span } from "../../run/model.ts";
import { lengthOf } from "../../run/spans.ts";
import type { TaskTable } from "../../run/tasks.ts";
import { slotsOf } from "../../run/timeline.ts";

/** How busy executors were over time, for when the tasks are too many to draw. */
export interface ExecutorLoad {
  startMs: number;
  stepMs: number;
  /** Neighbouring executors share a row where they are many. `first` and `last` index the run's executors. */
  rows: { first: number; last: number; count: number; tenths: number[] }[];
}

/** In `tenths`, a step in which no executor of the row was allocated. Otherwise they give the share of slots in use. */
export const NOT_ALLOCATED = -1;

export function executorLoad(run: Run, tasks: TaskTable, span: Span, mostRows: number, steps: number): ExecutorLoad {
  const stepMs = Math.max(1, lengthOf(span)) / steps;
  const present = [...run.executors.entries()].filter(([, { start, end }]) => start <= span.end && end >= span.start);
  const perRow = Math.ceil(present.length / mostRows);
  const rows: { first: number; last: number; count: number; allocated: Float64Array; busy: Float64Array }[] = [];
  const rowOf: (typeof rows)[number][] = [];
  const add = (sums: Float64Array, start: number, end: number, weight: number): void => {
    const from = Math.max(0, (start - span.start) / stepMs);
    const to = Math.min(steps, (end - span.start) / stepMs);
    for (let step = Math.floor(from); step < to; step++)
      sums[step] = (sums[step] as number) + weight * (Math.min(to, step + 1) - Math.max(from, step));
  };
  for (const [place, [index, executor]] of present.entries()) {
    if (place % perRow === 0)
      rows.push({
        first: index,
        last: index,
        count: 0,
        allocated: new Float64Array(steps),
        busy: new Float64Array(steps),
      });
    const row = rows.at(-1) as (typeof rows)[number];
    row.last = index;
    row.count++;
    rowOf[index] = row;
    add(row.allocated, executor.start, executor.end, slotsOf(executor, run));
  }
  const executors = tasks.column("executor");
  const launches = tasks.column("launchTime");
  const durations = tasks.column("durationMs");
  for (let task = 0; task < tasks.count; task++) {
    const row = rowOf[executors[task] as number];
    if (row) add(row.busy, launches[task] as number, (launches[task] as number) + (durations[task] as number), 1);
  }
  return {
    startMs: span.start - run.app.start,
    stepMs,
    rows: rows.map(({ allocated, busy, ...row }) => ({
      ...row,
      tenths: Array.from(allocated, (slots, step) =>
        slots > 0 ? tenthsOf((busy[step] as number) / slots) : NOT_ALLOCATED,
      ),
    })),
  };
}

/** A little work is never drawn as none. */
function tenthsOf(share: number): number {
  return share > 0 ? Math.min(10, Math.max(1, Math.round(10 * share))) : 0;
}
