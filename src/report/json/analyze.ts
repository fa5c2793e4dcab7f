import type { AdvisedChange } from "../../advice/advised-change.ts";
import type { Analysis } from "../../advice/analysis.ts";
import type { RankedDiagnosis, Unchecked } from "../../advice/diagnose.ts";
import type { MissingOption, Option } from "../../advice/options/options.ts";
import type { Verdict } from "../../advice/verdict.ts";
import type { Finding } from "../../base/finding.ts";
import type { Goal } from "../../base/goal.ts";
import type { OptionName } from "../../base/option.ts";
import type { Assumption } from "../../cluster/cluster.ts";
import type { MemoryRisk } from "../../predict/memory-risk.ts";
import { profileOf } from "../../profile/profile.ts";
import { stageName } from "../../rules/diagnosis/words.ts";
import { settingsOf, settingText } from "../../rules/remedies/change.ts";
import type { Facts } from "../../run/facts.ts";
import { languageOf } from "../../run/language.ts";
import type { Language, Stage, Status } from "../../run/model.ts";
import { type RanOn, ranOn } from "../../run/platform.ts";
import { lengthOf } from "../../run/spans.ts";
import { type Totals, totalsOf, totalsOfRun } from "../../run/totals.ts";
import type { WallTime } from "../../run/wall-time.ts";
import { type ProfileItem, profileItem, type StageRef, stageRef } from "../analyze/profile-item.ts";
import {
  type StreamOptionReport,
  type StreamReport,
  streamOptionReport,
  streamReports,
} from "../analyze/stream-report.ts";
import { type Estimate, type ExecutorShape, estimateOf, executorShape, relativeCost } from "./predict.ts";

/** What `sparkwright analyze --format json` writes. */
export interface AnalyzeReport {
  schemaVersion: 1;
  /** Present where the input was no event log. Nothing was measured then: times and counts are 0, and there are no stages. */
  input?: "error-text";
  /** Null stands for what the log does not say. */
  app: {
    id: string | null;
    name: string | null;
    attempt: string | null;
    sparkVersion: string | null;
    ranOn: RanOn | null;
    /** Without the application's start or end in the log, the span of its events. */
    durationMs: number;
    /** The figures are those of a part of the application. */
    sliced: boolean;
    executors: number;
    jobs: number;
  };
  goal: Goal;
  verdict: Verdict;
  /** The three parts add up to `app.durationMs`. */
  wallTime: WallTime;
  /** Core-milliseconds that executors were allocated, and those in which a task ran. */
  coreTime: { heldMs: number; usedMs: number };
  totals: Totals;
  /** Where the time went, the largest first. The items add up to `app.durationMs`. */
  profile: ProfileItem[];
  /** The most severe first, and among equals the costliest. */
  findings: RunFinding[];
  /** Rules that could not judge this log. */
  unchecked: Unchecked[];
  /** What was wrong with the log. */
  warnings: string[];
  /** The recommended changes, as Spark keys and values. */
  settings: Record<string, string>;
  /** The same, with the old values and the reasons. */
  changes: SettingChange[];
  /** What the run is predicted to take with the changes. Absent without any, or when the log is not of a whole job. */
  expected?: Estimate & { relativeCost: number };
  /** The recommended configuration, and a cheaper and a faster one where they exist. Empty unless the log is whole. */
  options: ConfigurationOption[];
  /** Each Structured Streaming query, or the DStreams, with a batch that ended. */
  streams: StreamReport[];
  /** Present for a streaming application, whose `options` are empty. They are priced in latency and cost an hour. */
  streamOptions?: StreamOptionReport[];
  /** Why each of the three that is not among them does not exist. */
  missingOptions: MissingOption[];
  /** Why the changes are not all that the findings ask for, and what to know before applying them. */
  notes: string[];
  /** What was assumed of the cluster, if one was described. */
  assumptions: Assumption[];
  /** Every attempt of every stage that ran, in order of start. Of a long stream, only those of its recent batches. */
  stages: StageSummary[];
}

/** `predict` gives the same figures for its settings, and on Databricks its executors and their memory. */
export interface ConfigurationOption extends Estimate, ExecutorShape {
  name: OptionName;
  /** All that it changes from the run. Empty for a recommended option that is the run's own. */
  settings: Record<string, string>;
  changes: SettingChange[];
  /** On Databricks, another worker type than the run had. `executors` is the number of workers there. */
  nodeType?: string;
  /** The cost as a multiple of the run's: by the prices, or else with 7.5 GiB counted as one core. */
  relativeCost: number;
  memoryRisk: MemoryRisk;
  /** What to know before taking it. */
  notes: string[];
}

export interface RunFinding extends Finding {
  /** A few words that name the cause. */
  title: string;
  /** The query or job, and the stage, where it cost most. */
  place?: string;
  /** The change, where it is one of code. */
  code?: string;
  /** The language of `code`, which is the job's own as far as the log shows it. */
  language?: Language;
  /** For error text: the line that shows the cause. `file` is given where the input has several. */
  quote?: { line: number; text: string; file?: string };
  /** With `--source`: the line that the log names for its costliest stage. */
  source?: { file: string; line: number; text: string };
  /**
   * What the simulator says that this fix alone would save, by its `settings` if it has any. Two fixes may overlap.
   * `coreMs` and `gibMs` are for a fix that frees resources and saves no time. `batchMs` is what it would take off each
   * batch of a stream.
   */
  cost: { wallMs: number; batchMs?: number; coreMs?: number; gibMs?: number; basis: "measured" | "modelled" };
  /** Where it was seen, the costliest first. */
  stages: StageRef[];
  /** The figures behind the message. Which there are depends on the rule, and may change between releases. */
  evidence: Record<string, number | string>;
  /** What this finding alone would change. */
  settings: Record<string, string>;
}

export interface SettingChange {
  key: string;
  /** Null when the setting was unset and has no default. */
  from: string | null;
  to: string;
  reason: string;
  /** The rule that asked for it, "fit" for a change that makes room for others, or "predict" for one of the search. */
  rule: string;
}

export interface StageSummary extends StageRef, Totals {
  /** Its call site. */
  name: string;
  status: Status;
  sqlId: number | null;
  /** Since the application's start. */
  startMs: number;
  durationMs: number;
  /** The wall time that its tasks account for. Stages that overlap share the time. */
  wallMs: number;
  onCriticalPath: boolean;
}

export function analyzeReport(analysis: Analysis): AnalyzeReport {
  const { facts, goal, verdict, diagnoses, unchecked, changes, notes, assumptions } = analysis;
  const { found, missing } = analysis.options();
  const [recommended] = found;
  const { app, executors, jobs, stages, warnings, summarised } = facts.run;
  const critical = new Set(facts.criticalPath);
  return {
    schemaVersion: 1,
    app: {
      id: app.id ?? null,
      name: app.name ?? null,
      attempt: app.attempt ?? null,
      sparkVersion: app.sparkVersion ?? null,
      ranOn: ranOn(facts.run) ?? null,
      durationMs: lengthOf(app),
      sliced: facts.run.sliced ?? false,
      executors: executors.filter(({ start, end }) => start <= app.end && end >= app.start).length,
      jobs: jobs.length + (summarised?.jobs ?? 0),
    },
    goal,
    verdict,
    wallTime: facts.wall,
    coreTime: { heldMs: Math.round(facts.coreTime.allocatedMs), usedMs: Math.round(facts.coreTime.usedMs) },
    totals: totalsOfRun(facts.run),
    profile: profileOf(facts).map(profileItem),
    findings: diagnoses.map((diagnosis) => finding(facts, diagnosis)),
    unchecked,
    warnings,
    settings: settingsOf(changes),
    changes: changes.map(settingChange),
    ...(recommended &&
      recommended.prediction !== analysis.pricer.baseline && { expected: priced(analysis, recommended) }),
    options: found.map((option) => configurationOption(analysis, option)),
    streams: streamReports(facts),
    ...(analysis.streamOptions && {
      streamOptions: analysis.streamOptions.map((each) => streamOptionReport(analysis, each)),
    }),
    missingOptions: missing,
    notes,
    assumptions,
    stages: stages.map((stage) => stageSummary(facts, stage, critical.has(stage))),
  };
}

export function settingChange({ key, from, value, reason, rule }: AdvisedChange): SettingChange {
  return { key, from: from ?? null, to: settingText({ key, value }), reason, rule };
}

function priced({ pricer, prices }: Analysis, { prediction }: Option): Estimate & { relativeCost: number } {
  return { ...estimateOf(prediction, prices), relativeCost: relativeCost(prediction, pricer.baseline, prices) };
}

function configurationOption(analysis: Analysis, option: Option): ConfigurationOption {
  const { name, changes, nodeType, prediction, risk, notes } = option;
  return {
    name,
    settings: settingsOf(changes),
    changes: changes.map(settingChange),
    ...executorShape(prediction),
    ...(nodeType && { nodeType }),
    ...priced(analysis, option),
    memoryRisk: risk,
    notes,
  };
}

function placeText({ work, query, stage }: NonNullable<RankedDiagnosis["place"]>): string {
  const ids = [query && `SQL ${query.id}`, stage && stageName(stage)].filter(Boolean);
  return ids.length > 0 ? `${work} (${ids.join(", ")})` : work;
}

function finding(facts: Facts, diagnosis: RankedDiagnosis): RunFinding {
  const { rule, severity, title, message, fix, place, wallMs, coreMs, gibMs, basis, hits, evidence, changes } =
    diagnosis;
  const language = languageOf(facts.run, hits[0]?.stage ?? diagnosis.work?.stages[0]);
  const code = diagnosis.code?.[language];
  return {
    rule,
    severity,
    title,
    message,
    ...(fix && { fix }),
    ...(place && { place: placeText(place) }),
    ...(code && { code, language }),
    cost: {
      wallMs: Math.round(wallMs),
      ...(diagnosis.batchMs !== undefined && { batchMs: Math.round(diagnosis.batchMs) }),
      ...(coreMs !== undefined && { coreMs: Math.round(coreMs) }),
      ...(gibMs !== undefined && { gibMs: Math.round(gibMs) }),
      basis,
    },
    stages: [...new Set(hits.map(({ stage }) => stage))].map(stageRef),
    evidence,

    settings: settingsOf(changes),
  };
}

function stageSummary(facts: Facts, stage: Stage, onCriticalPath: boolean): StageSummary {
  const { id, attempt, name, status, query, start, tasks } = stage;
  return {
    id,
    attempt,
    name,
    status,
    sqlId: query?.id ?? null,
    startMs: Math.max(0, start - facts.run.app.start),
    durationMs: lengthOf(stage),
    wallMs: Math.round(facts.shareOf(stage)),
    onCriticalPath,
    ...totalsOf(tasks),
  };
}
