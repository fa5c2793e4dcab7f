import { anchorOf } from "./objective.ts";
import { progressOf } from "./progress.ts";
import { identityOf, type Study, type TrialPlan } from "./study.ts";
import { REPEATS } from "./verdict.ts";

/** A trial is stopped at this many times the best time, and this much more for a slow start. */
const FAR_SLOWER = 2;
const GRACE_MS = 20_000;
/** The most runs that confirm a winner: its own, and those that the baseline still lacks. */
export const CONFIRMING_RUNS = 2 * REPEATS - 1;

/** When to stop a trial. The baseline is never stopped, and a cheaper shape is allowed its predicted slowness. */
export function patienceMs(study: Study, plan: TrialPlan): number | undefined {
  const succeeded = study.trials.filter(({ outcome }) => outcome === "succeeded");
  if (succeeded.length === 0 || Object.keys(plan.settings).length === 0) return undefined;
  const bestMs = Math.min(...succeeded.map(({ elapsedMs }) => elapsedMs));
  const ownMs = succeeded.filter((trial) => identityOf(trial) === identityOf(plan)).map(({ elapsedMs }) => elapsedMs);
  const predicted = study.space?.candidates.find((candidate) => identityOf(candidate) === identityOf(plan));
  const allowedMs = study.goal === "speed" ? 0 : (predicted?.durationMs ?? 0);
  return FAR_SLOWER * Math.max(bestMs, allowedMs, ...ownMs) + GRACE_MS;
}

/** The study with its search ended early, if one more trial would leave no time to confirm a winner. */
export function withinTime(study: Study, leftMs: number): Study {
  const { next, leader } = progressOf(study);
  const runMs = anchorOf(study)?.elapsedMs ?? 0;
  if (!leader || !next || next.role === "repeat" || leftMs >= (1 + CONFIRMING_RUNS) * runMs) return study;
  return { ...study, mostTrials: new Set(study.trials.map(identityOf)).size };
}
