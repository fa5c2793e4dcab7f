import { analyzeLoaded } from "../../api/analyze-loaded.ts";
import type { Goal } from "../../base/goal.ts";
import { isConfigFormat } from "../../config/formats.ts";
import { readProject } from "../../host/project-file.ts";
import { analyzeMarkdown } from "../../report/analyze/markdown.ts";
import { analyzeText } from "../../report/analyze/text.ts";
import { jsonText } from "../../report/text.ts";
import type { Slice } from "../../run/slice.ts";
import { describeCluster } from "../cluster-input.ts";
import type { ClusterOptions } from "../cluster-options.ts";
import { type ConfigOutputOptions, writeSettingsOrReport } from "../config-output.ts";
import { guardInputs } from "../guard-inputs.ts";
import type { Io } from "../io.ts";
import { readLog } from "../log-input.ts";
import type { FailOn } from "../options.ts";
import { enforceGate, viewFor, warn } from "../output.ts";

export interface AnalyzeFlags extends ConfigOutputOptions, ClusterOptions, Slice {
  attempt?: string;
  goal: Goal;
  keep?: string[];
  redact?: boolean;
  project?: string;
  source?: string;
  failOn: FailOn;
}

export async function runAnalyze(log: string, flags: AnalyzeFlags, io: Io): Promise<void> {
  const { goal, keep, format } = flags;
  guardInputs([log, ...(flags.cluster ?? []), flags.project, flags.update], flags.output);
  const options = {
    goal,
    keep,
    rules: await readProject(flags.project, io.stdin),
    cluster: await describeCluster(flags, io),
  };
  const logged = await readLog(log, io, flags.attempt);
  const run = flags.redact ? (await import("../../privacy/redact.ts")).redactRun(logged) : logged;
  const { analysis, report } = analyzeLoaded(run, flags, options);
  if (flags.source !== undefined) await (await import("./source.ts")).addSource(report, analysis, flags.source);
  // A configuration has no place for the notes that go with it.
  for (const warning of [...report.warnings, ...(isConfigFormat(format) ? report.notes : [])]) warn(io, warning);
  if (flags.update !== undefined && flags.update !== "-") {
    await (await import("./update.ts")).refuseOtherSettings(flags.update, report.changes, io);
  }
  const render = format === "json" ? jsonText : format === "markdown" ? analyzeMarkdown : analyzeText;
  await writeSettingsOrReport(io, flags, report.settings, async () =>
    format === "html" ? (await import("../../host/html.ts")).analyzeHtml(analysis) : render(report, viewFor(io, flags)),
  );
  enforceGate(report.findings, flags.failOn);
}
