import { median } from "../numbers.ts";
import type { Batch } from "./model.ts";

/** A measure in the first, middle and last third of some batches. Medians keep one odd batch from making a trend. */
export interface Trend {
  first: number;
  middle: number;
  last: number;
  /** From the first third to the last. */
  perSecond: number;
}

/** Undefined unless two batches have the measure. */
export function trendOf(batches: readonly Batch[], measure: (batch: Batch) => number | undefined): Trend | undefined {
  const known = batches.filter((batch) => measure(batch) !== undefined);
  if (known.length < 2) return undefined;
  const size = Math.max(1, Math.floor(known.length / 3));
  const head = known.slice(0, size);
  const tail = known.slice(-size);
  const valueIn = (some: readonly Batch[]): number => median(some.map((batch) => measure(batch) as number));
  const timeIn = (some: readonly Batch[]): number => median(some.map(({ start }) => start));
  const first = valueIn(head);
  const last = valueIn(tail);
  return {
    first,
    middle: known.length > 2 ? valueIn(known.slice(size, -size)) : (first + last) / 2,
    last,
    perSecond: (1000 * (last - first)) / Math.max(1, timeIn(tail) - timeIn(head)),
  };
}

/** By more than `least`, and still rising at the end. */
export function rises(trend: Trend | undefined, least: number): boolean {
  return trend !== undefined && trend.last - trend.first > least && trend.last > trend.middle;
}

export function falls(trend: Trend | undefined, least: number): boolean {
  return trend !== undefined && trend.first - trend.last > least;
}
