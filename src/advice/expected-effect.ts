import { isModelled } from "../predict/limits.ts";
import type { Savings } from "../predict/model.ts";
import { type Prediction, predictorOf } from "../predict/predictor.ts";
import { isRule, type RunRuleId } from "../rules/ids.ts";
import type { Facts } from "../run/facts.ts";
import { failedEarly } from "../run/incidents.ts";
import type { Stage } from "../run/model.ts";
import { ratio } from "../run/numbers.ts";
import { reachesEnd } from "../run/platform.ts";
import type { RankedDiagnosis } from "./diagnose.ts";

/** The simulator coalesces partitions as AQE does, but only a finding knows what else that would fix. */
const FIXES_BEYOND_THE_MODEL: RunRuleId[] = ["data-skew"];

/** For the findings that these settings fix in a way that the simulator does not know, the cost that they found. */
export function savingsOf(
  facts: Facts,
  diagnoses: readonly RankedDiagnosis[],
  settings: Readonly<Record<string, string>>,
): Savings {
  const savings = new Map<Stage, number>();
  for (const { rule, changes, hits, severity } of diagnoses) {
    const isFixed = severity !== "info" && changes.length > 0 && changes.every(({ key }) => key in settings);
    const isSimulated = changes.every(({ key }) => isModelled(key)) && !isRule(rule, ...FIXES_BEYOND_THE_MODEL);
    if (!isFixed || isSimulated) continue;
    for (const { stage, wallMs } of hits)
      savings.set(stage, Math.min(1, (savings.get(stage) ?? 0) + ratio(wallMs, facts.shareOf(stage))));
  }
  return savings;
}

/** Whether the run shows the whole job, so that another shape's time can be told from it. */
export function isPredictable({ run }: Facts): boolean {
  return reachesEnd(run) && run.hasAllTasks && !run.sliced && run.tasks.count > 0 && !failedEarly(run);
}

/** The run under the advised settings. */
export function expectedEffect(
  facts: Facts,
  diagnoses: readonly RankedDiagnosis[],
  settings: Readonly<Record<string, string>>,
): Prediction | undefined {
  if (Object.keys(settings).length === 0 || !isPredictable(facts)) return undefined;
  return predictorOf(facts).predict(settings, undefined, savingsOf(facts, diagnoses, settings));
}
