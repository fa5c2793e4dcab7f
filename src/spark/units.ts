import { GIB, KIB, MIB } from "../base/format.ts";
import { isVersionAtLeast, type SparkVersion } from "./version.ts";

const BYTES_IN = { b: 1, k: KIB, m: MIB, g: GIB, t: GIB * KIB, p: GIB * MIB };
const MS_IN = { us: 0.001, ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, d: 86_400_000 };

/** The largest Java long, as near as a double comes. */
export const LONG_LIMIT = 2 ** 63;

export type SizeUnit = keyof typeof BYTES_IN;
export type TimeUnit = keyof typeof MS_IN;

/** Bytes, as Spark reads a size whose bare numbers are in `bareUnit`; undefined where Spark rejects the text. */
export function parseSize(text: string, bareUnit: SizeUnit): number | undefined {
  const match = /^(-?\d+)(?:(b)|([kmgtp])b?)?$/.exec(text.trim().toLowerCase());
  if (!match) return undefined;
  const bytes = Number(match[1]) * BYTES_IN[(match[2] ?? match[3] ?? bareUnit) as SizeUnit];
  if (Math.abs(bytes) > LONG_LIMIT) return undefined;
  // Spark holds the value as a whole number of the setting's own unit.
  return Math.trunc(bytes / BYTES_IN[bareUnit]) * BYTES_IN[bareUnit];
}

/** Milliseconds, as Spark reads a time whose bare numbers are in `bareUnit`; undefined where Spark rejects the text. */
export function parseTime(text: string, bareUnit: TimeUnit): number | undefined {
  const match = /^(-?\d+)(us|ms|s|m|min|h|d)?$/.exec(text.trim().toLowerCase());
  return match && Math.abs(Number(match[1])) <= LONG_LIMIT
    ? Number(match[1]) * MS_IN[(match[2] ?? bareUnit) as TimeUnit]
    : undefined;
}

/** A size in the two spellings that Spark and the JVM both accept everywhere. */
export function mibToSetting(mib: number): string {
  return mib > 0 && mib % KIB === 0 ? `${mib / KIB}g` : `${mib}m`;
}

/** From 4.2 Spark reads `4Gi` and `4GiB` as `4g` (SPARK-55051). Gives such a size in the older spelling. */
export function inOlderSpelling(text: string, version: SparkVersion): string {
  return isVersionAtLeast(version, "4.2") ? text.replace(/^(\s*-?\d+[kmgtp])ib?(\s*)$/i, "$1$2") : text;
}
