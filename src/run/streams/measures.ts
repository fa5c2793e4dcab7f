import type { Run } from "../model.ts";
import { largestBy, sumOf } from "../numbers.ts";
import { isStreamingApp } from "./batch-work.ts";
import { keepsUp, pacesOf } from "./pace.ts";

/** What runs of a streaming application are compared by, in place of their run time. The times are medians. */
export interface StreamMeasures {
  /** False if any stream does not. Null where the log cannot tell. */
  keepingUp: boolean | null;
  /** Of the slowest stream. */
  batchMs: number;
  latencyMs: number;
  /** Of all the streams. */
  inputRowsPerSecond: number;
}

/** Undefined unless it is a streaming application. */
export function streamMeasuresOf(run: Run): StreamMeasures | undefined {
  const paces = pacesOf(run);
  const slowest = largestBy(paces, ({ latencyMs }) => latencyMs.p50);
  if (!slowest || !isStreamingApp(run)) return undefined;
  const keeping = paces.map(keepsUp);
  return {
    keepingUp: keeping.includes(false) ? false : keeping.includes(true) ? true : null,
    batchMs: Math.round(slowest.batchMs.p50),
    latencyMs: Math.round(slowest.latencyMs.p50),
    inputRowsPerSecond: Number(sumOf(paces, ({ inputRowsPerSecond = 0 }) => inputRowsPerSecond).toPrecision(5)),
  };
}
