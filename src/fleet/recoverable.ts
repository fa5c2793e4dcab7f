import type { RankedDiagnosis } from "../advice/diagnose.ts";
import { hourlyUsage, hourlyUsageNow } from "../advice/stream-options.ts";
import { type Prediction, predictorOf } from "../predict/predictor.ts";
import { observedUsage, type Usage } from "../predict/price.ts";
import { capacityOf } from "../predict/streams/capacity.ts";
import type { Facts } from "../run/facts.ts";
import { failedEarly } from "../run/incidents.ts";
import type { Run } from "../run/model.ts";
import { ratio, sumOf } from "../run/numbers.ts";
import { logsHaveNoEnd } from "../run/platform.ts";
import { isStreamingApp } from "../run/streams/batch-work.ts";
import { scaled } from "./usage.ts";

/** An application that lives on for longer after its last job failed is a session, whose earlier work stands. */
const FAILING_MS = 60_000;

/** What fixing each finding would give back. The amounts add up, and never to more than the run was allocated. */
export function recoverableBy(facts: Facts, diagnoses: readonly RankedDiagnosis[]): Usage[] {
  const allocated = observedUsage(facts);
  const fatal = endedByFailure(facts.run) ? diagnoses.find(({ severity }) => severity === "error") : undefined;
  if (fatal) return diagnoses.map((diagnosis) => scaled(allocated, Number(diagnosis === fatal)));

  const claims = diagnoses.map((diagnosis) =>
    isStreamingApp(facts.run) ? freedShares(facts, diagnosis) : savedShares(facts, diagnosis.prediction),
  );
  // Each fix saves its share of what the others leave.
  const partOf = (claim: Usage, unit: keyof Usage): number => {
    const left = claims.reduce((share, each) => share * (1 - each[unit]), 1);
    return (
      (1 - left) *
      ratio(
        claim[unit],
        sumOf(claims, (each) => each[unit]),
      )
    );
  };
  return claims.map((claim) => scaled(allocated, partOf(claim, "coreHours"), partOf(claim, "gibHours")));
}

function endedByFailure(run: Run): boolean {
  return failedEarly(run) && !logsHaveNoEnd(run) && run.app.end - (run.jobs.at(-1)?.end ?? 0) <= FAILING_MS;
}

/** A stream holds its executors however short its batches are, so only fewer executors give anything back. */
function freedShares(facts: Facts, { stream }: RankedDiagnosis): Usage {
  const { units } = capacityOf(facts);
  const now = hourlyUsageNow(facts);
  const then = hourlyUsage(facts, facts.run.conf, units * (1 - (stream?.freedShare ?? 0)));
  return { coreHours: 1 - ratio(then.coreHours, now.coreHours), gibHours: 1 - ratio(then.gibHours, now.gibHours) };
}

function savedShares(facts: Facts, prediction: Prediction | undefined): Usage {
  if (!prediction) return { coreHours: 0, gibHours: 0 };
  const { usage } = predictorOf(facts).baseline;
  const shareOf = (unit: keyof Usage): number => Math.max(0, ratio(usage[unit] - prediction.usage[unit], usage[unit]));
  return { coreHours: shareOf("coreHours"), gibHours: shareOf("gibHours") };
}
