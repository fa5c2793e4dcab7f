import { LINT_RULES } from "../lint/rules/index.ts";
import type { RuleSummary } from "./choices.ts";
import { CONFIG_RULES } from "./config/index.ts";
import { RUN_RULES } from "./run/index.ts";

export interface ListedRule extends RuleSummary {
  /** What it reads: an event log, a configuration (which may be a log's own), the answer of `size`, or code. */
  reads: "log" | "configuration" | "sizing" | "code";
}

/** They are judged in `size/findings.ts`. */
const SIZING_RULES = {
  "assumed-maximum": "The answer needs containers that stock YARN rejects.",
  "guide-count": "A vendor's guide gives a count that the cluster does not.",
  "little-task-memory": "Each task has less memory than the workload wants.",
  "masters-share-node": "The executors all fit only if the masters land on different nodes.",
  "secret-left-out": "A secret setting is left out of the answer.",
  "slow-nodes": "A large cluster usually has a slow node.",
  "stranded-resources": "The shape leaves much of the cluster unused.",
  "wide-executors": "Many tasks share one executor's heap.",
};

export const ALL_RULES: readonly ListedRule[] = [
  ...RUN_RULES.map(({ id, summary, thresholds }) => ({ id, summary, thresholds, reads: "log" as const })),
  ...CONFIG_RULES.map(({ id, summary }) => ({ id, summary, reads: "configuration" as const })),
  ...Object.entries(SIZING_RULES).map(([id, summary]) => ({ id, summary, reads: "sizing" as const })),
  ...LINT_RULES.map(({ id, summary, thresholds }) => ({ id, summary, thresholds, reads: "code" as const })),
];
