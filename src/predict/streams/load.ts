import { remembering } from "../../base/remember.ts";
import type { Facts } from "../../run/facts.ts";
import type { Stage } from "../../run/model.ts";
import { median, quantile, ratio, sumOf } from "../../run/numbers.ts";
import { lengthOf, totalLength, union } from "../../run/spans.ts";
import { detailedBatches, isStateStage, stagesOfBatch, typicalBatch } from "../../run/streams/batch-work.ts";
import type { Batch } from "../../run/streams/model.ts";
import { type Pace, pacesOf, rowsOf, steadyBatches } from "../../run/streams/pace.ts";

/** One stage of a typical batch. */
export interface StageLoad {
  stage: Stage;
  /** What each task takes however few rows it has. */
  fixedMs: number;
  /** For each task, the time that its rows take, for each millisecond of input. */
  rates: number[];
}

/** A stream's work, apart from the size of its batches and of its cluster. */
export interface Load {
  pace: Pace;
  /** The part of a batch in which no task runs. */
  driverMs: number;
  stages: StageLoad[];
  /** How many times the recent input the busiest stretch of the log had. */
  peakFactor: number;
  /** False where the backlog grows in a unit that cannot be turned into work, so that the load is only a floor. */
  isWhole: boolean;
}

/** A task of a state operator with fewer rows spends nearly all its time on opening and committing its store. */
const FEW_ROWS = 200;
/** The input's peak is that of so many batches together, since single ones come in bursts. */
const PEAK_BATCHES = 10;

/** Of the streams that have a recent batch in detail. */
export const loadsOf = remembering((facts: Facts): Load[] =>
  pacesOf(facts.run).flatMap((pace) => (detailedBatches(facts.run, pace).length === 0 ? [] : loadOf(facts, pace))),
);

/** The task slots that a stream's rows keep busy, on average. */
export function busySlotsOf({ stages }: Load): number {
  return sumOf(stages, ({ rates }) => sumOf(rates, (rate) => rate));
}

function loadOf({ run }: Facts, pace: Pace): Load {
  const stagesOf = (batch: Batch): Stage[] => stagesOfBatch(run, pace.stream, batch);
  const detailed = detailedBatches(run, pace);
  const typical = typicalBatch(run, pace);
  const rowMs = (batch: Batch): number => sumOf(stagesOf(batch), (stage) => sumOf(rowTimes(stage, batch), Number));
  // A DStream counts no rows, nor does Spark for some unions of sources. A batch then stands for one interval's input.
  const countsRows = rowsOf(typical) > 0;
  const amountOf = (batch: Batch): number => (countsRows ? rowsOf(batch) : 1);
  const perMs = countsRows ? (pace.inputRowsPerSecond ?? 0) / 1000 : 1 / (pace.triggerMs ?? pace.periodMs);
  const unseen = unseenInput(
    pace,
    sumOf(detailed.flatMap(stagesOf), ({ tasks }) => tasks.sum("inputBytes")) / detailed.length,
  );
  const busySlots = (unseen ?? 1) * perMs * ratio(sumOf(detailed, rowMs), sumOf(detailed, amountOf));
  const scale = ratio(busySlots, rowMs(typical));
  return {
    pace,
    driverMs: median(detailed.map((batch) => Math.max(0, lengthOf(batch) - totalLength(union(stagesOf(batch)))))),
    stages: stagesOf(typical).map((stage) => ({
      stage,
      fixedMs: fixedMsOf(stage, typical),
      rates: rowTimes(stage, typical).map((ms) => scale * ms),
    })),
    peakFactor: peakFactorOf(pace, countsRows ? rowsOf : lengthOf),
    isWhole: unseen !== undefined && pace.state !== "limited",
  };
}

function rowTimes(stage: Stage, batch: Batch): number[] {
  const fixedMs = fixedMsOf(stage, batch);
  return Array.from(stage.tasks.column("durationMs"), (ms) => Math.max(0, ms - fixedMs));
}

function fixedMsOf(stage: Stage, { progress }: Batch): number {
  const { tasks } = stage;
  const durations = tasks.column("durationMs");
  const overheadMs = ratio(Math.max(0, tasks.sum("durationMs") - tasks.sum("runMs")), tasks.count);
  if (!isStateStage(stage)) return Math.min(overheadMs, quantile(durations, 0));
  if (median(tasks.column("shuffleReadRecords")) < FEW_ROWS) return ratio(tasks.sum("durationMs"), tasks.count);
  return Math.min(overheadMs + ratio(progress?.stateCommitMs ?? 0, tasks.count), median(durations));
}

/** What arrives, as a multiple of what batches take, where the backlog is not counted in rows. */
function unseenInput({ stream, backlog, state, periodMs }: Pace, bytesInBatch: number): number | undefined {
  if (stream.kind === "dstream" || backlog?.kind === "rows" || state !== "falling-behind" || !backlog) return 1;
  const { kind, trend } = backlog;
  if (kind === "ms" && trend.perSecond < 1000) return 1000 / (1000 - trend.perSecond);
  return kind === "bytes" && bytesInBatch > 0 ? 1 + (trend.perSecond * periodMs) / 1000 / bytesInBatch : undefined;
}

function peakFactorOf({ stream, recent }: Pace, amountOf: (batch: Batch) => number): number {
  const rateIn = (batches: readonly Batch[]): number =>
    ratio(sumOf(batches.slice(1), amountOf), (batches.at(-1)?.start ?? 0) - (batches[0]?.start ?? 0));
  const steady = steadyBatches(stream);
  let peak = 0;
  for (let from = 0; from + PEAK_BATCHES < steady.length; from += PEAK_BATCHES)
    peak = Math.max(peak, rateIn(steady.slice(from, from + PEAK_BATCHES + 1)));
  return Math.max(1, ratio(peak, rateIn(recent)));
}

/** The same load, with the state in so many partitions. */
export function withStatePartitions(load: Load, partitions: number): Load {
  const recut = (each: StageLoad): StageLoad => ({
    ...each,
    rates: new Array<number>(partitions).fill(sumOf(each.rates, Number) / partitions),
  });
  return { ...load, stages: load.stages.map((each) => (isStateStage(each.stage) ? recut(each) : each)) };
}

/** The same load, with each stage's rows spread evenly over at least so many tasks. The state keeps its partitions. */
export function spreadOver(load: Load, tasks: number): Load {
  const spread = (each: StageLoad): StageLoad => {
    const count = tasks * Math.ceil(each.rates.length / tasks);
    return { ...each, rates: new Array<number>(count).fill(sumOf(each.rates, Number) / count) };
  };
  return { ...load, stages: load.stages.map((each) => (isStateStage(each.stage) ? each : spread(each))) };
}

/** A state operator's rows took 2 to 4 times as long in RocksDB as on the heap, on the lab's stream `sessions`. */
export const ROCKSDB_SLOWDOWN = 4;

export function inRocksDb(load: Load): Load {
  return {
    ...load,
    stages: load.stages.map((each) => (isStateStage(each.stage) ? scaledStage(each, ROCKSDB_SLOWDOWN) : each)),
  };
}

export function scaledBy(load: Load, factor: number): Load {
  return { ...load, stages: load.stages.map((each) => scaledStage(each, factor)) };
}

function scaledStage(stage: StageLoad, factor: number): StageLoad {
  return { ...stage, rates: stage.rates.map((rate) => factor * rate) };
}
