import { MIB } from "../../base/format.ts";
import type { Forecast } from "../../forecast/forecast.ts";
import type { MemoryRisk } from "../../predict/memory-risk.ts";
import type { Prediction, Range } from "../../predict/predictor.ts";
import { costOf, hasPrices, observedUsage, type Prices } from "../../predict/price.ts";
import { Masker } from "../../privacy/secrets.ts";
import { ratio } from "../../run/numbers.ts";
import { type RanOn, ranOn } from "../../run/platform.ts";
import { lengthOf } from "../../run/spans.ts";
import type { StreamPrediction } from "../predict/stream-report.ts";

/** Time and resources, each with its range. The resources are the executors' and the driver's. */
export interface Estimate {
  durationMs: Range;
  coreHours: Range;
  gibHours: Range;
  /** In the unit of the prices, when any is given. */
  money?: Range;
}

export interface ExecutorShape {
  /** Under dynamic allocation, the most at once. */
  executors: number;
  executorCores: number;
  executorMemoryMiB: number;
}

export interface CurvePoint extends Estimate {
  executors: number;
  /** The cost as a multiple of the observed shape's: by the prices, or else with 7.5 GiB counted as one core. */
  relativeCost: number;
}

/** What `sparkwright predict --format json` writes. */
export interface PredictReport extends Estimate, ExecutorShape {
  schemaVersion: 1;
  app: { id: string | null; name: string | null; ranOn: RanOn | null };
  dynamicAllocation: boolean;
  /** The input, as a multiple of the observed one. */
  inputScale: number;
  /** What tasks would spill, and what they did, by its size in memory. */
  spillBytes: number;
  observedSpillBytes: number;
  /** The logs that the prediction is calibrated on, with the first, which `observed` describes. */
  logs: number;
  observed: ExecutorShape & {
    durationMs: number;
    /** What the simulation gives for the observed shape. Nothing is scaled to close the gap. */
    simulatedMs: number;
    coreHours: number;
    gibHours: number;
    money?: number;
  };
  /** What to submit to get the predicted shape. */
  settings: Record<string, string>;
  /** Of running out of memory. */
  memoryRisk: MemoryRisk;
  /** When it is not met, the prediction is that of the fastest shape. */
  deadline?: { durationMs: number; met: boolean };
  /** By number of executors. Empty when a change or a deadline was given. */
  curve: CurvePoint[];
  /** The count on the curve at which time times cost is least. */
  kneeExecutors: number | null;
  /**
   * For a streaming application, which has no run time: `durationMs` is then the log's own, the costs are for that time,
   * `curve` is empty, and a deadline is a limit on the latency.
   */
  stream?: StreamPrediction;
  /** What the model does not know about this change or this log. */
  limits: string[];
  /** What was wrong with the log. */
  warnings: string[];
}

export const precise = (value: number): number => Number(value.toPrecision(5));

export function estimateOf({ durationMs, usage }: Prediction, prices: Prices = {}): Estimate {
  const { low, expected, high } = durationMs;
  const ranged = (value: number): Range => ({
    low: precise(expected > 0 ? (value * low) / expected : 0),
    expected: precise(value),
    high: precise(expected > 0 ? (value * high) / expected : 0),
  });
  return {
    durationMs: { low: Math.round(low), expected: Math.round(expected), high: Math.round(high) },
    coreHours: ranged(usage.coreHours),
    gibHours: ranged(usage.gibHours),
    ...(hasPrices(prices) && { money: ranged(costOf(usage, prices)) }),
  };
}

export function relativeCost({ usage }: Prediction, baseline: Prediction, prices: Prices = {}): number {
  return precise(ratio(costOf(usage, prices), costOf(baseline.usage, prices)));
}

export function executorShape({ shape }: Prediction): ExecutorShape {
  return {
    executors: shape.executors,
    executorCores: shape.cores,
    executorMemoryMiB: Math.round(shape.heapBytes / MIB),
  };
}

export function predictReport(forecast: Forecast): PredictReport {
  const { facts, prices, baseline, prediction, settings, risk, deadline, curve, knee, limits, logs } = forecast;
  const { app, warnings } = facts.run;
  const usage = observedUsage(facts);
  const masker = new Masker(Object.entries(settings));
  return {
    schemaVersion: 1,
    app: { id: app.id ?? null, name: app.name ?? null, ranOn: ranOn(facts.run) ?? null },
    ...executorShape(prediction),
    dynamicAllocation: prediction.shape.dynamic,
    ...estimateOf(prediction, prices),
    inputScale: prediction.shape.inputScale,
    spillBytes: Math.round(prediction.spilledBytes),
    observedSpillBytes: Math.round(baseline.spilledBytes),
    logs,
    observed: {
      ...executorShape(baseline),
      durationMs: lengthOf(app),
      simulatedMs: Math.round(baseline.durationMs.expected),
      coreHours: precise(usage.coreHours),
      gibHours: precise(usage.gibHours),
      ...(hasPrices(prices) && { money: precise(costOf(usage, prices)) }),
    },
    settings: Object.fromEntries(
      Object.entries(settings).map(([key, value]) => [masker.text(key), masker.value(key, value)]),
    ),
    memoryRisk: risk,
    ...(deadline && { deadline: { durationMs: deadline.ms, met: deadline.met } }),
    curve: curve.map((point) => ({
      executors: point.shape.executors,
      ...estimateOf(point, prices),
      relativeCost: relativeCost(point, baseline, prices),
    })),
    kneeExecutors: knee?.shape.executors ?? null,
    limits,
    warnings,
  };
}
