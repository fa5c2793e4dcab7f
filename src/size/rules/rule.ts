import type { Finding } from "../../base/finding.ts";
import type { SizingRuleId } from "../../rules/ids.ts";
import type { Sized } from "../size.ts";

export interface SizingRule {
  id: SizingRuleId;
  summary: string;
  /** `secretKeys` are the settings that were left out of the answer. */
  check(sized: Sized, secretKeys: readonly string[]): Omit<Finding, "rule"> | undefined;
}
