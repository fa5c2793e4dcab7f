import { formatDuration, formatPercent } from "../../base/format.ts";
import { ratio } from "../../run/numbers.ts";
import { managedBy, type RanOn, ranOn } from "../../run/platform.ts";
import { lengthOf } from "../../run/spans.ts";
import { defineRule } from "../diagnosis/run-rule.ts";

const ADVICE: Partial<Record<RanOn, string>> = {
  yarn: "See whether the queue was full. Keep Spark's jars on the cluster (spark.yarn.archive), and ship less with the job.",
  kubernetes: "Read the pods' events: the usual causes are pulling the image and waiting for new nodes.",
};

export const slowStartup = defineRule({
  id: "slow-startup",
  summary: "Much of the run is spent waiting for the first executor.",
  thresholds: { normalMs: 30_000, minShare: 0.2 },
  check({ run, wall: { startupMs } }, { normalMs, minShare }) {
    const share = ratio(startupMs, lengthOf(run.app));
    if (startupMs <= normalMs || share < minShare) return [];
    const platform = ranOn(run);
    const never = run.executors.length === 0;
    return [
      {
        title: never ? "No executor ever started" : "Slow start-up",
        message: never
          ? `The application waited ${formatDuration(startupMs)} and got no executor.`
          : `The first executor came after ${formatDuration(startupMs)}, which is ${formatPercent(share)} of the run. The cost is the wait beyond a usual ${formatDuration(normalMs)}.`,
        fix: never
          ? "The cluster was full, or no node can hold the executor asked for. `sparkwright check` tells which size fits."
          : (managedBy(run)?.fixes.fasterStartup ??
            (platform && ADVICE[platform]) ??
            "See whether the cluster was full, and ship fewer jars and files with the job."),
        hits: [],
        driverMs: startupMs - normalMs,
        changes: [],
        basis: "measured",
        evidence: { startupMs },
      },
    ];
  },
});
