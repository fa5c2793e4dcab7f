import { type ForecastOptions, forecast } from "../forecast/forecast.ts";
import { forecastStreams, isStreamPredictable } from "../forecast/stream-forecast.ts";
import { type GivenPrices, resolvePrices } from "../predict/node-price.ts";
import { type PredictReport, predictReport } from "../report/json/predict.ts";
import { streamPredictReport } from "../report/predict/stream-report.ts";
import { Facts } from "../run/facts.ts";
import type { Run } from "../run/model.ts";

/** `predict`, for a log that has been read and options that have been validated. */
export function predictLoaded(
  run: Run,
  options: Omit<ForecastOptions, "prices"> & { prices?: GivenPrices | undefined },
  others: readonly Run[] = [],
): PredictReport {
  const prices = resolvePrices(options.prices, { cluster: options.cluster ?? {}, run });
  const facts = new Facts(run);
  if (isStreamPredictable(facts))
    return streamPredictReport(forecastStreams(facts, { ...options, prices }, others.length > 0));
  return predictReport(
    forecast(
      facts,
      { ...options, prices },
      others.map((other) => new Facts(other)),
    ),
  );
}
