import { severityRank } from "../../base/finding.ts";
import { counted, formatDuration } from "../../base/format.ts";
import { tally } from "../check/words.ts";
import type { Linted } from "../json/lint.ts";
import { type Answer, Section } from "./answer.ts";
import { MOST_IDS } from "./items.ts";

const LEADING_WARNINGS = 3;

export function lintAnswer({ files, findings, warnings, notes, priced }: Linted): Answer {
  const ordered = priced
    ? findings
    : findings.toSorted((a, b) => severityRank(b.finding.severity) - severityRank(a.finding.severity));
  return {
    headline: `Read ${counted(files.length, "file")}. ${tally(findings.map(({ finding }) => finding))}`,
    findings: ordered.map(({ finding: { severity, rule, file, cell, line, message, fix, code, cost }, frame }) => ({
      ...{ severity, rule, file, cell, line, source: frame.text.trim(), message, fix, betterForm: code },
      timeOfItsStages: cost && formatDuration(cost.wallMs),
      stages: cost?.stageIds.slice(0, MOST_IDS),
    })),
    notes,
    warnings: new Section(warnings, LEADING_WARNINGS),
  };
}
