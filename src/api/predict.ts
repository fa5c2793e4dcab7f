import { InputError } from "../base/errors.ts";
import type { ClusterSpec } from "../cluster/cluster.ts";
import { type ForecastOptions, forecast } from "../forecast/forecast.ts";
import { type LogInput, loadRun } from "../host/load-run.ts";
import { type PredictReport, predictReport } from "../report/json/predict.ts";
import { Facts } from "../run/facts.ts";
import type { Run } from "../run/model.ts";

export interface PredictOptions extends Omit<ForecastOptions, "cluster"> {
  /** The application attempt to read. The default is the last. */
  attempt?: string;
  /** No more executors are predicted than it has room for. */
  cluster?: ClusterSpec;
}

/** What `sparkwright predict --format json` gives. */
export async function predict(log: LogInput, options: PredictOptions = {}): Promise<PredictReport> {
  const { executors = 1, attempt } = options;
  if (!Number.isInteger(executors) || executors < 1 || executors > 1_000_000)
    throw new InputError("executors must be a whole number from 1 to 1,000,000.");
  return predictLoaded(await loadRun(log, { attempt }), options);
}

/** `predict`, for a log that has been read and options that have been validated. */
export function predictLoaded(run: Run, options: ForecastOptions): PredictReport {
  return predictReport(forecast(new Facts(run), options));
}
