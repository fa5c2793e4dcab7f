import { formatChange } from "../base/format.ts";
import type { Goal } from "../base/goal.ts";
import { executorCurve } from "../predict/curve.ts";
import { type Prediction, predictorOf } from "../predict/predictor.ts";
import { costOf } from "../predict/price.ts";
import { shapeOf } from "../predict/shape.ts";
import { atLeast } from "../rules/remedies/change.ts";
import { largestBy } from "../run/numbers.ts";
import { ranOn, setsOwnExecutors } from "../run/platform.ts";
import { countSettings } from "../run/requested-executors.ts";
import type { SettingKey } from "../spark/catalogue.ts";
import { isPredictable } from "./expected-effect.ts";
import type { FitContext } from "./fit-resources.ts";
import { type AdvisedChange, settingsOf } from "./merge-changes.ts";
import { roomFor } from "./run-cluster.ts";

/** The most that the cost may grow, as a multiple. */
const DEAREST: Record<Goal, number> = { speed: 2, balanced: 1.1, cost: 0.95 };
/** Further than this many times the run's executors, a prediction is not sure enough to act on. */
const REACH = 4;
const LEAST_SAVING_MS = 5000;
const PARALLELISM = /^spark\.(?:executor\.(?:cores|instances)|cores\.max|dynamicAllocation\.)/;

/** More executors, where the cluster has room for them and the run is predicted to end sooner beyond doubt. */
export function moreExecutors(
  { facts, cluster, goal, keep }: FitContext,
  changes: readonly AdvisedChange[],
): AdvisedChange[] {
  const { run } = facts;
  // One change of parallelism at a time: the next log will show what it did.
  if (changes.some(({ key }) => PARALLELISM.test(key)) || !setsOwnExecutors(run)) return [];
  const settings = settingsOf(changes);
  const { conf, executors, cores, dynamic } = shapeOf(facts, settings);
  const room = roomFor(conf, cluster) ?? 0;
  // Where the settings asked for more than the run got, the cluster was the limit.
  const asked = dynamic
    ? conf.get("spark.dynamicAllocation.maxExecutors")
    : ranOn(run) === "standalone"
      ? (conf.get("spark.cores.max") ?? Number.POSITIVE_INFINITY) / cores
      : (conf.get("spark.executor.instances") ?? executors);
  if (room <= executors || asked === undefined || Math.floor(asked) > executors || !isPredictable(facts)) return [];

  const curve = executorCurve(predictorOf(facts), settings, room, REACH);
  const now = curve.find(({ shape }) => shape.executors === executors) as Prediction;
  const worthwhile = curve.filter(
    ({ shape, durationMs, usage }) =>
      shape.executors > executors &&
      durationMs.high <= now.durationMs.expected - LEAST_SAVING_MS &&
      costOf(usage) <= DEAREST[goal] * costOf(now.usage),
  );
  const best = largestBy(worthwhile, ({ durationMs }) => -durationMs.high);
  if (!best) return [];
  const reason = `predicted: ${formatChange(now.durationMs.expected, best.durationMs.expected)} run time for ${formatChange(costOf(now.usage), costOf(best.usage))} cost`;
  const wanted = Object.entries(countSettings(run, best.shape.executors, cores));
  if (wanted.some(([key, value]) => keep.has(key) && run.conf.entries.get(key) !== value)) return [];
  const savingMs = now.durationMs.expected - best.durationMs.expected;
  return wanted
    .flatMap(([key, value]) => atLeast(run.conf, key as SettingKey, Number(value), reason))
    .map((change) => ({ ...change, rule: "predict", savingMs, vital: false }));
}
