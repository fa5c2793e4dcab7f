import { LONG_LIMIT, parseSize, parseTime, type SizeUnit, type TimeUnit } from "./units.ts";
import type { SparkVersion } from "./version.ts";

interface Facts {
  /** One value, or the value from each version on, oldest first. */
  default?: string | readonly (readonly [SparkVersion, string])[];
  /** The first release that reads the key. */
  since?: SparkVersion;
  /** Keys that are still read, and lose to this one. */
  oldNames?: readonly string[];
}

export interface Type<Value> {
  kind: "size" | "time" | "integer" | "fraction" | "flag" | "text";
  /** What a size or a time without a unit is counted in. */
  bareUnit?: SizeUnit | TimeUnit;
  parse(text: string): Value | undefined;
}

export type Setting<Value = unknown> = Facts & Type<Value>;

/** Read as bytes. */
export function sizeSetting<const F extends Facts>(bareUnit: SizeUnit, facts: F): F & Type<number> {
  return { ...facts, kind: "size", bareUnit, parse: (text) => parseSize(text, bareUnit) };
}

/** Read as milliseconds. */
export function time<const F extends Facts>(bareUnit: TimeUnit, facts: F): F & Type<number> {
  return { ...facts, kind: "time", bareUnit, parse: (text) => parseTime(text, bareUnit) };
}

export function integer<const F extends Facts>(facts: F, bits: 32 | 64 = 32): F & Type<number> {
  const fits = (value: number): boolean => (bits === 32 ? value === (value | 0) : Math.abs(value) <= LONG_LIMIT);
  const parse = (text: string): number | undefined =>
    /^[-+]?\d+$/.test(text.trim()) && fits(Number(text)) ? Number(text) : undefined;
  return { ...facts, kind: "integer", parse };
}

export function fraction<const F extends Facts>(facts: F): F & Type<number> {
  const parse = (text: string): number | undefined =>
    /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?[df]?$/i.test(text.trim()) && Math.abs(Number.parseFloat(text)) <= LONG_LIMIT
      ? Number.parseFloat(text)
      : undefined;
  return { ...facts, kind: "fraction", parse };
}

export function flag<const F extends Facts>(facts: F): F & Type<boolean> {
  const parse = (text: string): boolean | undefined =>
    /^(true|false)$/i.test(text.trim()) ? text.trim().toLowerCase() === "true" : undefined;
  return { ...facts, kind: "flag", parse };
}

export function textSetting<const F extends Facts>(facts: F): F & Type<string> {
  return { ...facts, kind: "text", parse: (value) => value };
}
