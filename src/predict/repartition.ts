import { median } from "../run/numbers.ts";

/** A partition this many times the median holds a hot key. */
const HOT_FACTOR = 1.5;
/** Times vary more than sizes do for no cause. */
const SLOW_FACTOR = 2.5;

/** What each new partition gets of an amount that the old ones had. */
type Redistribution = (amounts: ArrayLike<number>) => Float64Array;

/** The share of each partition that would not spread: a hot key's, or whatever else made one task far slower. */
export function hotShares(sizes: Float64Array, times: Float64Array, byKey: boolean): Float64Array {
  const usualSize = median(sizes);
  const usualMs = median(times);
  return sizes.map((size, entry) => {
    const ms = times[entry] as number;
    const hot = byKey && size > HOT_FACTOR * usualSize ? 1 - usualSize / size : 0;
    return Math.max(hot, ms > SLOW_FACTOR * usualMs ? 1 - usualMs / ms : 0);
  });
}

/** Spreads the partitions' ordinary keys evenly over `count` new ones. A hot key moves whole. */
export function repartition(hot: Float64Array, count: number): Redistribution {
  return (amounts) => {
    const moved = new Float64Array(count);
    let even = 0;
    for (let old = 0; old < hot.length; old++) {
      const amount = amounts[old] as number;
      const share = hot[old] as number;
      const place = count < hot.length ? old % count : Math.floor((old * count) / hot.length);
      moved[place] = (moved[place] as number) + amount * share;
      even += amount * (1 - share);
    }
    return moved.map((amount) => amount + even / count);
  };
}
