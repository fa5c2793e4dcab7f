import { LINT_RULES } from "../lint/rules/index.ts";
import { SIZING_RULES } from "../size/rules/index.ts";
import type { RuleSummary } from "./choices.ts";
import { CONFIG_RULES } from "./config/index.ts";
import { RUN_RULES } from "./run/index.ts";

export interface ListedRule extends RuleSummary {
  /** What it reads: an event log, a configuration (which may be a log's own), the answer of `size`, or code. */
  reads: "log" | "configuration" | "sizing" | "code";
}

export const ALL_RULES: readonly ListedRule[] = [
  ...RUN_RULES.map(({ id, summary, thresholds }) => ({ id, summary, thresholds, reads: "log" as const })),
  ...CONFIG_RULES.map(({ id, summary }) => ({ id, summary, reads: "configuration" as const })),
  ...SIZING_RULES.toSorted((a, b) => a.id.localeCompare(b.id, "en")).map(({ id, summary }) => ({
    id,
    summary,
    reads: "sizing" as const,
  })),
  ...LINT_RULES.map(({ id, summary, thresholds }) => ({ id, summary, thresholds, reads: "code" as const })),
];
