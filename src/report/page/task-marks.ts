import type { Facts } from "../../run/facts.ts";
import type { Stage } from "../../run/model.ts";
import { median } from "../../run/numbers.ts";
import { bytesRead } from "../../run/skew.ts";
import { TaskOutcome } from "../../run/tasks.ts";

/** `skewed` and `slow` are the outliers: the first had the data to explain its time, and the second had not. */
export const Mark = { ordinary: 0, skewed: 1, slow: 2, failed: 3, killed: 4, unfinished: 5, warmingUp: 6 } as const;

export type Mark = (typeof Mark)[keyof typeof Mark];

/** One task attempt. A tuple, since a page holds tens of thousands. Times count from the application's start. */
export type TaskMark = [
  mark: Mark,
  stageId: number,
  partition: number,
  executor: number,
  startMs: number,
  durationMs: number,
  readBytes: number,
];

/** An outlier lasts this many times as long as the stage's median task, and at least this much longer. */
const OUTLIER = { factor: 3, marginMs: 500 };

/** An executor's first tasks of a stage load its code. If all of them are slower, by up to this much, none is an outlier. */
const LONGEST_WARM_UP_MS = 15_000;

function outlierMs(medianMs: number): number {
  return Math.max(OUTLIER.factor * medianMs, medianMs + OUTLIER.marginMs);
}

const BY_OUTCOME: Record<number, Mark> = {
  [TaskOutcome.failed]: Mark.failed,
  [TaskOutcome.killed]: Mark.killed,
  [TaskOutcome.unfinished]: Mark.unfinished,
};

export const isOutlier = (mark: Mark): boolean => mark === Mark.skewed || mark === Mark.slow;

/** Sorts a stage's tasks into kinds, and picks those worth drawing. */
export class StageMarks {
  /** The rows of outliers and of failures, each the longest first. */
  readonly outliers: number[];
  private readonly failures: number[];
  private readonly skewed: Set<number>;
  private readonly outlierMs: number;
  private readonly warmUpMs: number;

  constructor(
    private readonly facts: Facts,
    readonly stage: Stage,
  ) {
    const { rows, medianMs, skewedRows } = facts.spreadOf(stage);
    const durations = stage.tasks.column("durationMs");
    const longestFirst = (a: number, b: number): number => (durations[b] as number) - (durations[a] as number);
    this.skewed = new Set(skewedRows);
    this.outlierMs = outlierMs(medianMs);
    const long = rows.filter((row) => (durations[row] as number) >= this.outlierMs);
    const firstWave = long.length > 0 ? [...facts.firstWaveOf(stage)].map((row) => durations[row] as number) : [];
    this.warmUpMs = Math.min(outlierMs(median(firstWave)), medianMs + LONGEST_WARM_UP_MS);
    this.outliers = long.filter((row) => isOutlier(this.kindOf(row))).sort(longestFirst);
    this.failures = stage.tasks.rows(TaskOutcome.failed).sort(longestFirst);
  }

  /** The longest outliers and failures, up to `most` of each. */
  notable(most: number): TaskMark[] {
    return this.notableRows(most).map((row) => this.mark(row));
  }

  /** Every task if there are no more than `most`. Otherwise the notable ones and an even sample of the rest. */
  sample(most: number): TaskMark[] {
    const { count } = this.stage.tasks;
    if (count <= most) return Array.from({ length: count }, (_, row) => this.mark(row));
    const rows = new Set(this.notableRows(Math.ceil(most / 20)));
    const others = Math.ceil(most / 4);
    for (let each = 0; each < others; each++) rows.add(Math.floor((each * count) / others));
    return [...rows].map((row) => this.mark(row));
  }

  private notableRows(most: number): number[] {
    return [...this.outliers.slice(0, most), ...this.failures.slice(0, most)];
  }

  private kindOf(row: number): Mark {
    const { tasks } = this.stage;
    const durationMs = tasks.at(row, "durationMs");
    const ended = BY_OUTCOME[tasks.at(row, "outcome")];
    if (ended !== undefined || durationMs < this.outlierMs) return ended ?? Mark.ordinary;
    if (this.skewed.has(row)) return Mark.skewed;
    return durationMs < this.warmUpMs && this.facts.firstWaveOf(this.stage).has(row) ? Mark.warmingUp : Mark.slow;
  }

  private mark(row: number): TaskMark {
    const { tasks, id } = this.stage;
    return [
      this.kindOf(row),
      id,
      tasks.at(row, "partition"),
      tasks.at(row, "executor"),
      tasks.at(row, "launchTime") - this.facts.run.app.start,
      tasks.at(row, "durationMs"),
      bytesRead(this.stage, row),
    ];
  }
}
