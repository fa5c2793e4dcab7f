import { isPredictable } from "../advice/expected-effect.ts";
import { clusterOf, roomFor } from "../advice/run-cluster.ts";
import { InputError } from "../base/errors.ts";
import { counted } from "../base/format.ts";
import type { Cluster } from "../cluster/cluster.ts";
import type { DescribedCluster } from "../cluster/resolve.ts";
import type { Settings } from "../config/model.ts";
import { cheapestWithin, executorCurve, kneeOf } from "../predict/curve.ts";
import { limitsOfChange, limitsOfLog } from "../predict/limits.ts";
import { type MemoryRisk, memoryRisk } from "../predict/memory-risk.ts";
import { type Prediction, predictorOf } from "../predict/predictor.ts";
import type { Prices } from "../predict/price.ts";
import { shapeOf } from "../predict/shape.ts";
import { type ConfigFinding, checkConf } from "../rules/config/check-conf.ts";
import { type ConfigRuleId, isRule } from "../rules/ids.ts";
import type { Facts } from "../run/facts.ts";
import type { SparkConf } from "../spark/conf.ts";
import { submissionOf } from "./submission.ts";

/** The rules of `check` after which Spark would not run at all. */
const FATAL_RULES: ConfigRuleId[] = ["invalid-value", "bare-number", "cannot-start"];
/** And those after which it would not run as the user means it to. */
const DOUBTFUL_RULES: ConfigRuleId[] = [
  "misspelt-key",
  "removed-key",
  "ineffective-key",
  "large-heap",
  "dynamic-allocation-prerequisite",
  "dynamic-allocation-bounds",
];

export interface ForecastOptions {
  /** Under dynamic allocation, the most that it may have. */
  executors?: number | undefined;
  /** Other settings than the run had. */
  settings?: Settings | undefined;
  /** Find the cheapest executor count that ends within this time. */
  deadlineMs?: number | undefined;
  prices?: Prices | undefined;
  cluster?: DescribedCluster | undefined;
}

export interface Forecast {
  facts: Facts;
  prices: Prices;
  baseline: Prediction;
  prediction: Prediction;
  /** What to submit for it. */
  settings: Settings;
  risk: MemoryRisk;
  deadline: { ms: number; met: boolean } | undefined;
  /** Empty when one shape was asked for. */
  curve: Prediction[];
  knee: Prediction | undefined;
  limits: string[];
}

export function forecast(facts: Facts, options: ForecastOptions = {}): Forecast {
  const { executors, deadlineMs, prices = {} } = options;
  const { run } = facts;
  if (run.tasks.count === 0) throw new InputError("The log has no tasks, so there is nothing to predict from.");
  if (executors !== undefined && deadlineMs !== undefined)
    throw new InputError("A deadline chooses the number of executors. Leave out one of the two.");
  if (deadlineMs !== undefined && !isPredictable(facts))
    throw new InputError(
      "A deadline needs the whole log of a run that completed. This one failed, stops early or lacks tasks.",
    );
  const settings = options.settings ?? {};
  const cluster = clusterOf(run, options.cluster);
  const asked = shapeOf(facts, settings, executors);
  const fatal = newFaults(run.conf, settings, cluster, FATAL_RULES).find(({ severity }) => severity === "error");
  if (fatal) throw new InputError(`Spark would not run with these settings: ${fatal.message}`);
  const room = roomFor(asked.conf, cluster);
  if (room === 0)
    throw new InputError("No executor of this shape fits the cluster. `sparkwright size` finds one that does.");

  const predictor = predictorOf(facts);
  const answer =
    deadlineMs === undefined ? undefined : cheapestWithin(predictor, deadlineMs, { settings, room, prices });
  const changes = executors !== undefined || Object.keys(settings).length > 0;
  const granted = changes ? Math.min(asked.executors, room ?? Infinity) : asked.executors;
  const prediction = answer?.prediction ?? (changes ? predictor.predict(settings, granted) : predictor.baseline);
  const curve = changes || answer ? [] : executorCurve(predictor, {}, room);
  const { model } = predictor;
  const { shape } = prediction;
  const submission = submissionOf(model, shape);
  const faults = newFaults(run.conf, submission.settings, cluster, DOUBTFUL_RULES);
  // What the model does not know of a curve shows at its ends.
  const extremes = curve.length > 0 ? [curve[0], curve.at(-1)].flatMap((point) => point?.shape ?? []) : [shape];
  return {
    facts,
    prices,
    baseline: predictor.baseline,
    prediction,
    settings: submission.settings,
    risk: memoryRisk(model, shape),
    deadline: answer && { ms: deadlineMs as number, met: answer.met },
    curve,
    knee: curve.length > 0 ? kneeOf(curve, prices) : undefined,
    limits: [
      ...(granted < asked.executors && !answer
        ? [`The cluster has room for only ${counted(granted, "such executor")}.`]
        : []),
      ...faults.map(({ message, fix }) => [message, fix].filter(Boolean).join(" ")),
      ...submission.notes,
      ...new Set(extremes.flatMap((each) => limitsOfChange(model, each))),
      ...limitsOfLog(model),
    ],
  };
}

/** What these rules of `check` find with the changes, and did not without them. */
function newFaults(
  conf: SparkConf,
  changes: Settings,
  cluster: Cluster,
  rules: readonly ConfigRuleId[],
): ConfigFinding[] {
  if (Object.keys(changes).length === 0) return [];
  const faultsOf = (each: SparkConf): ConfigFinding[] =>
    checkConf({ conf: each, cluster }).filter(({ rule, severity }) => severity !== "info" && isRule(rule, ...rules));
  const before = faultsOf(conf).map(({ message }) => message);
  return faultsOf(conf.with(Object.entries(changes))).filter(({ message }) => !before.includes(message));
}
