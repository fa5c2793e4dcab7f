import { InputError } from "../../base/errors.ts";
import { forecast } from "../../forecast/forecast.ts";
import { limitsOfChange, limitsOfLog } from "../../predict/limits.ts";
import { predictorOf } from "../../predict/predictor.ts";
import type { Facts } from "../../run/facts.ts";
import { setsOwnExecutors } from "../../run/platform.ts";
import { countSettings } from "../../run/requested-executors.ts";
import { isStreamingApp } from "../../run/streams/batch-work.ts";
import { type CurvePoint, type PredictReport, predictReport } from "../json/predict.ts";

export interface ScalingPoint extends CurvePoint {
  /** What to submit for this count. Empty where settings do not choose it. */
  settings: Record<string, string>;
  /** What the model does not know about this count or this log. */
  limits: string[];
}

/** The run as `predict` expects it on other numbers of executors. */
export interface Scaling extends Pick<PredictReport, "observed" | "kneeExecutors" | "dynamicAllocation"> {
  curve: ScalingPoint[];
}

/** Null for a log that nothing can be predicted from, and for streams, which have no run time. */
export function scalingOf(facts: Facts): Scaling | null {
  if (isStreamingApp(facts.run)) return null;
  try {
    const answer = forecast(facts);
    const { observed, kneeExecutors, dynamicAllocation, curve } = predictReport(answer);
    const { model } = predictorOf(facts);
    const submitted = setsOwnExecutors(facts.run);
    const points = answer.curve.map(({ shape }, place) => ({
      ...(curve[place] as CurvePoint),
      settings: submitted ? countSettings(facts.run, shape.executors, shape.cores) : {},
      limits: [...limitsOfChange(model, shape), ...limitsOfLog(model)],
    }));
    return { observed, kneeExecutors, dynamicAllocation, curve: points };
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
