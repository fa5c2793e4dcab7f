import { formatAmount, formatBytes, formatChange, formatDuration } from "../../base/format.ts";
import type { Range } from "../../predict/predictor.ts";
import type { PredictReport } from "../json/predict.ts";
import { observedStreamsText, streamCurveRows } from "../predict/streams.ts";
import { predictHeadline, shapeText } from "../predict/text.ts";
import { type Answer, ifAny } from "./answer.ts";

function ranged({ low, expected, high }: Range, format: (value: number) => string): string {
  return `${format(expected)} (${format(low)} to ${format(high)})`;
}

export function predictAnswer(report: PredictReport): Answer {
  const { observed, curve, money, memoryRisk, stream, settings, limits, warnings } = report;
  if (stream) {
    const sizes = streamCurveRows(report, stream).map(([size, latency, costAnHour, keepsUp]) => ({
      size,
      latency,
      costAnHour,
      keepsUp,
    }));
    return {
      headline: predictHeadline(report),
      observed: observedStreamsText(stream),
      sizes,
      memoryRisk,
      settings,
      limits,
      logWarnings: warnings,
    };
  }
  const isAsRun = curve.length > 0 && report.inputScale === 1;
  return {
    headline: predictHeadline(report),
    deadlineMet: report.deadline?.met,
    predicted: isAsRun
      ? undefined
      : {
          executors: shapeText(report),
          time: ranged(report.durationMs, formatDuration),
          timeChange: formatChange(observed.durationMs, report.durationMs.expected),
          coreHours: ranged(report.coreHours, formatAmount),
          gibHours: ranged(report.gibHours, formatAmount),
          money: money && ranged(money, formatAmount),
          spill: ifAny(report.spillBytes, formatBytes),
        },
    observed: {
      executors: shapeText(observed),
      time: formatDuration(observed.durationMs),
      simulatesTo: formatDuration(observed.simulatedMs),
      coreHours: formatAmount(observed.coreHours),
      gibHours: formatAmount(observed.gibHours),
      money: ifAny(observed.money, formatAmount),
      spill: ifAny(report.observedSpillBytes, formatBytes),
    },
    calibratedOnRuns: report.logs > 1 ? report.logs : undefined,
    memoryRisk,
    settings: report.deadline?.met === false ? undefined : report.settings,
    curve: curve.map((point) => ({
      [report.dynamicAllocation ? "mostExecutors" : "executors"]: point.executors,
      time: ranged(point.durationMs, formatDuration),
      cost: formatChange(1, point.relativeCost),
      money: point.money && formatAmount(point.money.expected),
    })),
    limits: report.limits,
    logWarnings: report.warnings,
  };
}
