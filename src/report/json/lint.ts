import type { LintFinding, Located } from "../../lint/finding.ts";

/** What `sparkwright lint --format json` writes. */
export interface LintReport {
  schemaVersion: 1;
  /** How many files were read. */
  files: number;
  /** In the order of the files. With `--log`: errors, the costliest, those without a price, then the trivial. */
  findings: LintFinding[];
  /** What could not be read, in the code or in the log. */
  warnings: string[];
  /** What was not linted on purpose, and what the log could not tell. */
  notes: string[];
  /** With `--baseline`: how many findings it accepts and so leaves out, and how many of its entries match none. */
  baseline?: { known: number; fixed: number };
}

/** What every view of `lint` is made from. */
export interface Linted extends Omit<LintReport, "schemaVersion" | "files" | "findings"> {
  /** The names of the files that were read. */
  files: string[];
  findings: Located[];
  /** A log was given. */
  priced: boolean;
}

export function lintReport({ files, findings, warnings, notes, baseline }: Linted): LintReport {
  return {
    schemaVersion: 1,
    files: files.length,
    findings: findings.map(({ finding }) => finding),
    warnings,
    notes,
    ...(baseline && { baseline }),
  };
}
