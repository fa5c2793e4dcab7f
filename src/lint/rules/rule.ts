import type { Severity } from "../../base/finding.ts";
import type { Thresholds } from "../../rules/diagnosis/run-rule.ts";
import { isSmall } from "../flow/extent.ts";
import { upstream } from "../flow/lineage.ts";
import type { Call, Program, Spot, Value } from "../flow/model.ts";
import { callsOf, type Selection } from "../flow/select.ts";
import type { Edit } from "../patterns/edits.ts";

export interface LintProblem {
  call: Call;
  /** Where it is shown, if that is not at `call` but at a caller of its function. */
  at?: Spot | undefined;
  severity: Severity;
  message: string;
  fix: string;
  /** The fix, made in the user's own code. Absent where it could change the results. */
  edit?: Edit | undefined;
  /** The data whose size decides the severity. */
  sizeOf?: readonly Value[];
  /** The data whose actions pay for it, if that is not the result of `call`. */
  paidBy?: Value;
}

/**
 * Which stages of those actions a log charges to the finding: all, the last of each run, those of one task, those of
 * the flagged call itself, or those with a matching operator.
 */
export type Charge = "all" | "last" | "single-task" | "own" | RegExp;

export interface LintRule<Limits extends Thresholds = Thresholds> {
  id: string;
  summary: string;
  /** Absent when what is wrong is no time that a stage shows. */
  charge?: Charge;
  thresholds?: Limits;
  check(program: Program, thresholds: Limits): LintProblem[];
}

export function defineLintRule<Limits extends Thresholds>(rule: LintRule<Limits>): LintRule {
  return rule;
}

/** A rule that judges each call by itself. It is given only the calls that it selects, for speed. */
export function eachCall<Limits>(
  among: Selection,
  judge: (call: Call, thresholds: Limits, program: Program) => LintProblem | undefined,
): (program: Program, thresholds: Limits) => LintProblem[] {
  return (program, thresholds) =>
    callsOf(program, among)
      .map((call) => judge(call, thresholds, program))
      .filter((problem) => problem !== undefined);
}

/** For what is wrong only on much data. */
export function ifLarge(...values: Value[]): Pick<LintProblem, "severity" | "sizeOf"> {
  return { severity: values.every(({ extent }) => extent === "large") ? "warning" : "info", sizeOf: values };
}

/** For what is wrong only where much data is read, however little of it is left. */
export function ifReadsLarge(value: Value): Pick<LintProblem, "severity" | "sizeOf"> {
  return ifLarge(upstream(value).find(({ extent }) => extent === "large") ?? value);
}

/** For what is wrong on any data but a few rows. */
export function unlessSmall(value: Value): Severity {
  return isSmall(value) ? "info" : "warning";
}
