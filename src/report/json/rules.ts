import { isOff, type RuleChoices, thresholdsOf } from "../../rules/choices.ts";
import type { ListedRule } from "../../rules/registry.ts";

/** What `sparkwright rules --format json` writes. */
export interface RulesReport {
  schemaVersion: 1;
  rules: {
    id: string;
    summary: string;
    /** "log", "configuration", "sizing" or "code". Later releases may add kinds. */
    reads: string;
    enabled: boolean;
    /** Those in effect, the project file's included. */
    thresholds: Record<string, number>;
    /** Its page of the manual, in Markdown. Only when one rule was asked for. */
    page?: string;
  }[];
}

export function rulesReport(rules: readonly (ListedRule & { page?: string })[], choices: RuleChoices): RulesReport {
  return {
    schemaVersion: 1,
    rules: rules.map((rule) => ({
      ...rule,
      enabled: !isOff(choices, rule.id),
      thresholds: thresholdsOf(choices, rule),
    })),
  };
}
