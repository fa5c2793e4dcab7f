import type { Batch, Stream } from "./model.ts";

/** Between batches that run back to back, Spark pauses for a few milliseconds. */
const LEAST_WAIT_MS = 100;
/** How late Spark's timer may wake, at most, and as a share of the interval. */
const LATENESS = { ms: 150, share: 0.1 };
const FEWEST_WAITS = 3;
const MOST_WAITS = 200;
const ALIGNED_SHARE = 0.8;

const multiples = (unitMs: number, most: number): number[] =>
  Array.from({ length: most }, (_, at) => (at + 1) * unitMs);
/** The intervals that people write, the longest first. */
const INTERVALS = [...multiples(250, 10), ...multiples(1000, 600), ...multiples(60_000, 1440)].sort((a, b) => b - a);

/** Whether the stream was idle before a batch, waiting for its trigger or for data. */
export function waited(batch: Batch, before: Batch | undefined): boolean {
  return before !== undefined && !batch.isFirst && batch.start - before.end >= LEAST_WAIT_MS;
}

/**
 * No log records the trigger. A processing-time trigger starts a batch at a multiple of its interval since the epoch,
 * so it shows in the batches that waited for it. Undefined for a stream without one, or whose batches all outlast it.
 */
export function triggerOf({ kind, batches }: Stream): number | undefined {
  if (kind === "dstream") return batchIntervalOf(batches);
  // Reporting a run's first batch loads classes, which looks like a wait.
  const starts = batches
    .filter((batch, index) => waited(batch, batches[index - 1]) && !batches[index - 1]?.isFirst)
    .slice(-MOST_WAITS)
    .map(({ start }) => start);
  if (starts.length < FEWEST_WAITS) return undefined;
  return INTERVALS.find((interval) => {
    const slack = Math.min(LATENESS.ms, LATENESS.share * interval);
    const aligned = starts.filter((start) => start % interval <= slack).length;
    return aligned >= Math.max(FEWEST_WAITS, ALIGNED_SHARE * starts.length);
  });
}

/** A DStream's batch that has no job leaves no trace, so the interval is what all the gaps are multiples of. */
function batchIntervalOf(batches: readonly Batch[]): number | undefined {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  const gaps = batches.slice(1).map(({ id }, index) => Math.abs(id - (batches[index] as Batch).id));
  return gaps.reduce(divisor, 0) || undefined;
}
