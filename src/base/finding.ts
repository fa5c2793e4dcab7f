/** From the mildest to the most severe. */
export const SEVERITIES = ["info", "warning", "error"] as const;

export type Severity = (typeof SEVERITIES)[number];

/** What every command's findings have in common. */
export interface Finding {
  /** The rule's id, which is also the name of its page in `docs/rules`. */
  rule: string;
  severity: Severity;
  /** What is wrong, in a sentence or two. The wording may change between releases. */
  message: string;
  /** What to do about it. */
  fix?: string;
}

export function severityRank(severity: Severity): number {
  return SEVERITIES.indexOf(severity);
}
