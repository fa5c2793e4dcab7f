import { MIB } from "../../base/format.ts";
import { remembering } from "../../base/remember.ts";
import type { Run } from "../model.ts";
import { median, quantile, ratio, sumOf } from "../numbers.ts";
import { lengthOf } from "../spans.ts";
import type { Backlog, Batch, Stream } from "./model.ts";
import { falls, rises, type Trend, trendOf } from "./trend.ts";
import { triggerOf, waited } from "./trigger.ts";

/**
 * "late": it takes all its input, but its batches outlast their trigger. "too-short": too few batches to tell.
 * "limited": every batch is as large as it may be, and the source does not say how much is waiting.
 * "finished": it took what was waiting and ended, as with the trigger AvailableNow.
 */
export type PaceState = "keeping-up" | "catching-up" | "late" | "falling-behind" | "too-short" | "limited" | "finished";

export interface Percentiles {
  p50: number;
  p95: number;
  p99: number;
  max: number;
}

/** Whether a stream keeps up, and the figures that say so. */
export interface Pace {
  stream: Stream;
  state: PaceState;
  triggerMs: number | undefined;
  /** The batches that it is judged by. */
  recent: Batch[];
  /** Of the recent batches, as are all that follow. */
  batchMs: Percentiles;
  /** How long the oldest row of a batch took, from reaching the source to the batch's end. */
  latencyMs: Percentiles;
  /** From the start of one batch to the start of the next. */
  periodMs: number;
  /** The share of the time in which a batch ran. */
  busyShare: number;
  /** What reached the sources, which is more than batches took while a backlog grows. Undefined without row counts. */
  inputRowsPerSecond: number | undefined;
  /** While a batch ran. */
  processedRowsPerSecond: number | undefined;
  /** What batches took in, which is no more than they can process. */
  takenRowsPerSecond: number;
  /** For a DStream, how long after it was due a batch started. */
  backlog: (Backlog & { trend: Trend }) | undefined;
  /** The rows in each batch, where a limit such as `maxOffsetsPerTrigger` decides that. */
  rowLimit: number | undefined;
}

const FEWEST_BATCHES = 3;
/** The later half of a run is judged, but at least and at most so many batches, or a tenth of a long one. */
const RECENT = { least: 8, most: 200, shareOfLong: 0.1 };
const FEW_FOR_A_TREND = 15;
const NEVER_IDLE = 0.9;
const MOSTLY_WORK = 0.85;
/** A smaller change in a backlog is noise. Guesses. */
const NOISE = { shareOfBatch: 0.5, shareOfBacklog: 0.1, bytes: MIB, files: 5, ms: 1000 };
/** Without a limit, a stream that is behind takes more rows in each batch than in the one before. */
const GROWING_BATCHES = { factor: 1.4, shareOfSteps: 0.75, inputOverProcessed: 1.1 };

export const pacesOf = remembering(({ streams }: Run): Pace[] =>
  streams.filter(({ batches }) => batches.length > 0).map(paceOf),
);

/** True, false, or undefined where the log cannot tell. */
export function keepsUp({ state }: Pick<Pace, "state">): boolean | undefined {
  if (state === "too-short" || state === "limited") return undefined;
  return state !== "falling-behind" && state !== "late";
}

/** Each row once, where the offsets tell. */
export function rowsOf({ progress }: Batch): number {
  return progress?.offsetRows ?? progress?.inputRows ?? 0;
}

/** Zero where the source does not count its backlog in rows. */
export function rowsLeftBy({ progress }: Batch): number {
  return progress?.backlog?.kind === "rows" ? progress.backlog.amount : 0;
}

/** A DStream's is its scheduling delay. */
export function backlogAt(kind: Stream["kind"], batch: Batch): Backlog | undefined {
  return kind === "dstream" ? { kind: "ms", amount: Math.max(0, batch.start - batch.id) } : batch.progress?.backlog;
}

export function percentiles(values: readonly number[]): Percentiles {
  const at = (share: number): number => quantile(values, share);
  return { p50: at(0.5), p95: at(0.95), p99: at(0.99), max: at(1) };
}

/** Those since the last start, or of all runs if it has too few, without each run's first. */
export function steadyBatches({ batches }: Stream): Batch[] {
  const lastRun = batches.slice(batches.findLastIndex(({ isFirst }) => isFirst) + 1);
  return lastRun.length >= FEWEST_BATCHES ? lastRun : batches.filter(({ isFirst }) => !isFirst);
}

function paceOf(stream: Stream): Pace {
  const steady = steadyBatches(stream);
  const most = Math.max(RECENT.most, Math.ceil(RECENT.shareOfLong * steady.length));
  const count = Math.max(RECENT.least, Math.min(most, Math.ceil(steady.length / 2)));
  const recent = steady.length > 0 ? steady.slice(-count) : stream.batches;
  const triggerMs = triggerOf(stream);
  const backlog = backlogOf(stream, recent);
  const inputRowsPerSecond = arrivalRate(recent);
  const busyMs = sumOf(recent, lengthOf);
  const periods = recent.slice(1).map(({ start }, index) => start - (recent[index] as Batch).start);
  const processed = 1000 * ratio(sumOf(recent, rowsOf), busyMs);
  const measured = {
    ...{ stream, triggerMs, recent, backlog, inputRowsPerSecond },
    batchMs: percentiles(recent.map(lengthOf)),
    latencyMs: percentiles(latencies(stream, recent, triggerMs, inputRowsPerSecond)),
    periodMs: periods.length > 0 ? median(periods) : busyMs,
    busyShare: ratio(busyMs, (recent.at(-1) as Batch).end - (recent[0] as Batch).start),
    processedRowsPerSecond: inputRowsPerSecond === undefined ? undefined : processed,
    takenRowsPerSecond: Math.min(processed, 1000 * ratio(sumOf(recent.slice(1), rowsOf), sumOf(periods, Number))),
    rowLimit: rowLimitOf(recent),
  };
  const state = stateOf(measured);
  if (state !== "falling-behind" && ranToItsEnd({ ...measured, state })) return { ...measured, state: "finished" };
  // A stream that is far behind ends few batches, and two show that.
  const isClear = steady.length >= FEWEST_BATCHES || (steady.length === 2 && state === "falling-behind");
  return { ...measured, state: isClear ? state : "too-short" };
}

/**
 * No log records the trigger AvailableNow. Such a query never waits and ends between two batches, which a stop hardly
 * ever does to a stream whose time is nearly all in its work. Kafka's offsets also show that nothing more was taken in.
 */
function ranToItsEnd({ stream, recent, backlog, inputRowsPerSecond, state }: Pace): boolean {
  const { isStopped, unfinished, batches } = stream;
  if (!isStopped || unfinished || countsArrivals(recent)) return false;
  const hasWaited = batches.some((batch, index) => waited(batch, batches[index - 1]) && !batches[index - 1]?.isFirst);
  if (hasWaited) return false;
  if (backlog) return backlog.amount === 0 && (backlog.trend.first > 0 || !inputRowsPerSecond || batches.length === 1);
  if (state === "limited") return true;
  const workShare = median(batches.map((batch) => ratio(batch.progress?.addBatchMs ?? 0, lengthOf(batch))));
  return workShare >= MOSTLY_WORK && isCutByLimit(batches);
}

/** What was waiting comes in several batches only under a limit, which makes all but the last about as large. */
function isCutByLimit(batches: readonly Batch[]): boolean {
  const rows = batches.map(rowsOf).filter(Boolean).slice(0, -1);
  return quantile(rows, 0.1) >= 0.6 * quantile(rows, 0.9);
}

function backlogOf({ kind }: Stream, recent: readonly Batch[]): Pace["backlog"] {
  const last = recent.at(-1) as Batch;
  const backlog = backlogAt(kind, last);
  if (!backlog) return undefined;
  const flat = { first: backlog.amount, middle: backlog.amount, last: backlog.amount, perSecond: 0 };
  return { ...backlog, trend: trendOf(recent, (batch) => backlogAt(kind, batch)?.amount) ?? flat };
}

/** A batch takes the rows that came since the one before it started, apart from those that it leaves as backlog. */
function arrivalRate(recent: readonly Batch[]): number | undefined {
  const [first, ...rest] = recent;
  const last = rest.at(-1);
  if (!first?.progress) return undefined;
  if (!last) return first.progress.inputRowsPerSecond;
  return (
    1000 * ratio(Math.max(0, sumOf(rest, rowsOf) + rowsLeftBy(last) - rowsLeftBy(first)), last.start - first.start)
  );
}

function predecessors({ batches }: Stream, recent: readonly Batch[]): Map<Batch, Batch | undefined> {
  const last = batches.slice(-2 * recent.length - 1);
  return new Map(last.map((batch, at) => [batch, batch.isFirst ? undefined : last[at - 1]]));
}

function latencies(stream: Stream, recent: readonly Batch[], triggerMs = 0, rowsPerSecond = 0): number[] {
  if (stream.kind === "dstream") return recent.map(({ id, end }) => triggerMs + Math.max(0, end - id));
  const before = predecessors(stream, recent);
  return recent.map((batch) => {
    const previous = before.get(batch);
    const sinceMs = previous ? batch.start - previous.start : 0;
    // An idle stream looks for data at every trigger, so no row waited longer than that.
    const waitMs = waited(batch, previous)
      ? Math.min(sinceMs, Math.max(triggerMs, lengthOf(previous as Batch)))
      : sinceMs;
    const { kind: unit, amount = 0 } = previous?.progress?.backlog ?? {};
    const queuedMs = unit === "ms" ? amount : unit === "rows" ? 1000 * ratio(amount, rowsPerSecond) : 0;
    return queuedMs + waitMs + lengthOf(batch);
  });
}

function rowLimitOf(recent: readonly Batch[]): number | undefined {
  const full = recent.filter((batch) => rowsLeftBy(batch) > 0);
  const rows = full.map(rowsOf);
  return 2 * full.length >= recent.length && isConstant(rows) ? quantile(rows, 1) : undefined;
}

function isConstant(values: readonly number[]): boolean {
  return median(values) > 0 && quantile(values, 0.25) >= 0.98 * quantile(values, 1);
}

function stateOf(pace: Omit<Pace, "state">): PaceState {
  const { backlog, recent, triggerMs, batchMs, busyShare } = pace;
  const isBusy = busyShare >= NEVER_IDLE;
  const noise = noiseIn(pace);
  const isAhead = backlog !== undefined && falls(backlog.trend, noise);
  if (rises(backlog?.trend, noise) && (backlog?.amount ?? 0) > noise) return "falling-behind";
  if (isAhead && backlog.amount > noise) return "catching-up";
  if (isBusy && !isAhead && (batchesGrow(pace) || (!backlog && lagsEventTime(pace)))) return "falling-behind";
  if (triggerMs !== undefined && batchMs.p50 > triggerMs && !isAhead) return "late";
  return isBusy && !backlog && isConstant(recent.map(rowsOf)) && !countsArrivals(recent) ? "limited" : "keeping-up";
}

function noiseIn({ backlog, recent, batchMs, triggerMs = 0 }: Omit<Pace, "state">): number {
  if (backlog?.kind === "rows") return NOISE.shareOfBatch * median(recent.map(rowsOf));
  if (backlog?.kind === "ms") return Math.max(NOISE.ms, NOISE.shareOfBatch * Math.max(triggerMs, batchMs.p50));
  return backlog ? Math.max(NOISE[backlog.kind], NOISE.shareOfBacklog * backlog.trend.first) : 0;
}

/** The rate source has no limit, and its batches are alike because its offsets are whole seconds. */
function countsArrivals(recent: readonly Batch[]): boolean {
  return recent.every(({ progress }) => progress?.offsetRows !== undefined && !progress.backlog);
}

function batchesGrow({ stream, recent, batchMs }: Omit<Pace, "state">): boolean {
  const { factor, shareOfSteps, inputOverProcessed } = GROWING_BATCHES;
  const before = predecessors(stream, recent);
  // Spark's own input rate is since it last looked for data, which in an idle stream was milliseconds ago.
  const outrun = recent.filter((batch) => {
    const sinceMs = batch.start - (before.get(batch)?.start ?? Number.NEGATIVE_INFINITY);
    return rowsOf(batch) > 0 && lengthOf(batch) > inputOverProcessed * sinceMs;
  });
  if (outrun.length >= shareOfSteps * recent.length) return true;
  const grows = (trend: Trend | undefined): boolean => rises(trend, (factor - 1) * (trend?.first ?? 0));
  const durations = trendOf(recent, lengthOf);
  // Among few batches two slow ones make a trend, unless the last shows that it has passed.
  const hasPassed = recent.length < FEW_FOR_A_TREND && lengthOf(recent.at(-1) as Batch) < 0.85 * batchMs.max;
  return !hasPassed && grows(durations) && rises(durations, NOISE.ms) && grows(trendOf(recent, rowsOf));
}

/** Where the source reports no backlog, the events' own times may show one. */
function lagsEventTime({ recent, batchMs }: Omit<Pace, "state">): boolean {
  const eventTimes = trendOf(recent, ({ progress }) => progress?.latestEventTime);
  const lag = trendOf(recent, ({ start, progress }) => progress?.latestEventTime && start - progress.latestEventTime);
  return rises(eventTimes, 0) && rises(lag, Math.max(NOISE.ms, 2 * batchMs.p50)) && (lag?.perSecond ?? 0) > 100;
}
