import { classify } from "./classify.ts";
import type { GeneratedClass } from "./generated-code.ts";
import type { SampleKind } from "./kinds.ts";
import type { Recording } from "./stacks.ts";

export type SampleCounts = Partial<Record<SampleKind, number>>;

/**
 * The share of the ticks outside native code that gave a sample. JFR must stop a thread to sample Java code, and often
 * fails to on a busy machine. It never has to stop a thread in native code.
 */
function javaCaptureRate({ samples, ticks }: Recording): number {
  const nativeTicks = samples.reduce((total, { isNative, weight }) => total + (isNative ? weight : 0), 0);
  const captured = samples.filter(({ isNative }) => !isNative).length;
  return captured / Math.max(ticks.length - nativeTicks, captured, 1);
}

/** Counts one stage's samples by kind. Native samples are scaled down to match the losses among the Java samples. */
export function countSamples(recording: Recording, sources: ReadonlyMap<string, GeneratedClass>): SampleCounts {
  const captureRate = javaCaptureRate(recording);
  const counts = new Map<SampleKind, number>();
  for (const { frames, isNative, weight } of recording.samples) {
    const kind = classify(frames, sources);
    counts.set(kind, (counts.get(kind) ?? 0) + (isNative ? weight * captureRate : weight));
  }
  const rounded = [...counts].map(([kind, count]) => [kind, Math.round(count)] as const);
  return Object.fromEntries(rounded.filter(([, count]) => count > 0));
}
