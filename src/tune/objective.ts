import type { Goal } from "../base/goal.ts";
import { inputGrowth } from "../run/input.ts";
import type { Study, Trial } from "./study.ts";

/** What the goal wants small, as a logarithm. The balanced goal weighs a tenth of the time like a tenth of the cost. */
export function lossOf(goal: Goal, { durationMs, cost }: { durationMs: number; cost: number }): number {
  const time = Math.log(Math.max(1, durationMs));
  const money = Math.log(Math.max(1e-12, cost));
  return { speed: time, cost: money, balanced: (time + money) / 2 }[goal];
}

/** The first run that succeeded. The space was made from it, and inputs are measured against its input. */
export function anchorOf({ trials }: Study): Trial | undefined {
  return trials.find(({ outcome }) => outcome === "succeeded");
}

export function growthOf(study: Study, trial: Trial): number {
  const anchor = anchorOf(study);
  return anchor && trial.outcome !== "stopped" ? inputGrowth(anchor.input, trial.input) : 1;
}

/** A trial's time and cost had its input been the anchor's. Only the time in stages follows the input. */
export function atEqualInput(study: Study, trial: Trial): { durationMs: number; cost: number } {
  const { durationMs, stagesMs, cost } = trial;
  const adjusted = durationMs - stagesMs + stagesMs / (growthOf(study, trial) || 1);
  return { durationMs: adjusted, cost: durationMs > 0 ? (cost * adjusted) / durationMs : cost };
}

export function trialLoss(study: Study, trial: Trial): number {
  return lossOf(study.goal, atEqualInput(study, trial));
}
