import { remembering } from "../../base/remember.ts";
import { quantile, sumOf } from "../../run/numbers.ts";
import { lengthOf } from "../../run/spans.ts";
import { type Pace, steadyBatches } from "../../run/streams/pace.ts";
import type { Range } from "../predictor.ts";
import { busySlotsOf, type Load } from "./load.ts";

/** How a stream would run on some number of slots, once any backlog is gone. */
export interface SteadyState {
  /** The share of the time that its rows take. From 1 on it falls behind without end, and the times are infinite. */
  utilisation: number;
  /** What a batch takes with no rows. */
  emptyBatchMs: number;
  batchMs: number;
  periodMs: number;
  latencyMs: Range;
  /** It takes all its input, and its batches end within their trigger. */
  keepsUp: boolean;
}

/** How far task times may differ from those of the log. A guess. */
const SPREAD = 1.3;
/** A stream without a trigger that is idle so much takes its pace from its data. */
const MOSTLY_WAITS = 0.8;

type Timing = Record<"batchMs" | "periodMs" | "latencyMs", number>;

/** A stream that never waits may have any trigger up to its shortest batch. Undefined if it waits. */
export const hiddenTriggerMs = remembering(({ triggerMs, busyShare, stream }: Pace): number | undefined => {
  if (triggerMs !== undefined || busyShare < MOSTLY_WAITS) return undefined;
  return quantile(steadyBatches(stream).map(lengthOf), 0);
});

/** Tasks in the order given, each on the slot that is free first. A part of a slot slows all of them alike. */
function makespan(durations: readonly number[], slots: number): number {
  const whole = Math.ceil(slots);
  const totalMs = sumOf(durations, Number);
  const ends = new Float64Array(Math.min(whole, durations.length));
  for (const ms of durations) {
    let first = 0;
    for (let slot = 1; slot < ends.length; slot++) if ((ends[slot] as number) < (ends[first] as number)) first = slot;
    ends[first] = (ends[first] as number) + ms;
  }
  return Math.max(
    totalMs / slots,
    ends.reduce((a, b) => Math.max(a, b), 0),
  );
}

/** A batch takes `emptyBatchMs`, and `utilisation` of the time in which its rows arrived. */
export function steadyState({ pace, driverMs, stages }: Load, slots: number): SteadyState {
  const emptyBatchMs = driverMs + sumOf(stages, ({ fixedMs, rates }) => fixedMs * Math.ceil(rates.length / slots));
  const utilisation = sumOf(stages, ({ rates }) => makespan(rates, slots));
  const { busyShare, periodMs: observedMs, stream } = pace;
  const at = (factor: number, triggerMs = pace.triggerMs): Timing => {
    const intervalMs = triggerMs ?? (busyShare < MOSTLY_WAITS ? observedMs : 0);
    const onTimeMs = factor * (emptyBatchMs + utilisation * intervalMs);
    // A late batch of a DStream is no larger for it, so the delay only grows.
    const canGrow = stream.kind === "structured" && factor * utilisation < 1;
    const backToBackMs = canGrow ? (factor * emptyBatchMs) / (1 - factor * utilisation) : Number.POSITIVE_INFINITY;
    const isOnTime = intervalMs > 0 && onTimeMs <= intervalMs;
    const batchMs = isOnTime ? onTimeMs : backToBackMs;
    const periodMs = isOnTime ? intervalMs : backToBackMs;
    return { batchMs, periodMs, latencyMs: batchMs + (isOnTime ? (triggerMs ?? batchMs) : periodMs) };
  };
  const { batchMs, periodMs, latencyMs } = at(1);
  return {
    ...{ utilisation, emptyBatchMs, batchMs, periodMs },
    latencyMs: {
      low: at(1 / SPREAD).latencyMs,
      expected: latencyMs,
      high: at(SPREAD, hiddenTriggerMs(pace)).latencyMs,
    },
    keepsUp: Number.isFinite(batchMs) && batchMs <= (pace.triggerMs ?? batchMs),
  };
}

/** Streams that share their slots. Each has what the rows of the others leave free. */
export function steadyStates(loads: readonly Load[], slots: number): SteadyState[] {
  const busy = sumOf(loads, busySlotsOf);
  return loads.map((load) => {
    const own = busySlotsOf(load);
    return steadyState(load, Math.max(slots - (busy - own), busy > 0 ? (slots * own) / busy : slots, 0.01));
  });
}
