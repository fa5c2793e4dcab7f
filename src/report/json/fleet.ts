import { byRule, lossesIn, recoverableOf } from "../../fleet/causes.ts";
import type { Fleet, JobHistory } from "../../fleet/fleet.ts";
import { descending, inMemory, type List, type NewList, picked, sortedIndexes } from "../../fleet/list.ts";
import type { Regression } from "../../fleet/regression.ts";
import { isIncomplete, type RunCause, type RunOutcome, type RunSummary, type Skipped } from "../../fleet/summary.ts";
import { addUsage, noUsage } from "../../fleet/usage.ts";
import { costOf, hasPrices, type Prices, type Usage } from "../../predict/price.ts";
import { settingsOf, settingText } from "../../rules/remedies/change.ts";
import { median } from "../../run/numbers.ts";
import type { StreamMeasures } from "../../run/streams/measures.ts";
import type { Totals } from "../../run/totals.ts";

/** What `sparkwright fleet --format json` writes. */
export interface FleetReport {
  schemaVersion: 1;
  /** What all the runs were allocated, and the modelled part of it that fixing their findings would give back. */
  held: Amount;
  recoverable: Amount;
  /** The most to recover first. */
  jobs: FleetJob[];
  /** The one in most jobs first. */
  causes: FleetCause[];
  /** Every attempt of every application, in order of start. */
  apps: FleetApp[];
  /** Logs that could not be read. */
  unreadable: Skipped[];
  /** Files that are not logs, and further copies of a run. */
  ignored: Skipped[];
}

export interface Amount extends Usage {
  /** Only with prices. */
  money?: number;
}

export interface FleetJob {
  /** Its place in `jobs`, from 1. */
  rank: number;
  /** With "*" for what differs from run to run. A shell's job is named by its platform, or after its tables. */
  name: string;
  user: string | null;
  /** That of its latest run. */
  queue: string | null;
  runs: number;
  failedRuns: number;
  /** Runs whose log stops early or lacks events. No cause found in them does not mean that there is none. */
  incompleteRuns?: number;
  medianDurationMs: number;
  /** For a streaming application, those of its latest run. */
  stream?: StreamMeasures;
  held: Amount;
  recoverable: Amount;
  /** In the order of `analyze`. Where the runs disagree, the costlier runs decide. */
  causes: JobCause[];
  /** The changes advised, from all its recent runs. */
  settings: Record<string, string>;
  changes: JobSetting[];
  notes: string[];
  worse: Worsening | null;
  /** A rise in time or cost that the growth of the input explains, so that the job is not `worse`. */
  grewWithInput?: Worsening;
}

export interface JobCause {
  rule: string;
  /** The title and the fix are those of the run where it cost most, whose log is `source`. */
  title: string;
  fix: string;
  source: string;
  runs: number;
  recoverable: Amount;
}

export interface JobSetting {
  key: string;
  from: string | null;
  to: string;
  rule: string;
  reason: string;
  /** The application whose need set the value. */
  decidedBy: string;
  /** How many runs asked for a change of this key. */
  runs: number;
}

export interface Worsening {
  kind: "fails" | "slower" | "costlier";
  /** The start of the first worse run, in ISO 8601, and how many there have been. */
  since: string;
  runs: number;
  /** The worse runs' medians over the earlier ones'. Null for a job that fails. */
  ratios: { duration: number; cost: number; input: number } | null;
  /** The keys whose values changed just then. */
  changedSettings: string[];
  /** Rules for needless reading that came with a growth of the input. The job is then not judged per unit of input. */
  extraReads?: string[];
  /** The ratios are then of latency, cost an hour and rows a second. */
  ofStream?: true;
}

export interface FleetCause {
  rule: string;
  jobs: number;
  runs: number;
  recoverable: Amount;
}

/** Null stands for what the log does not say. */
export interface FleetApp {
  id: string | null;
  attempt: string | null;
  name: string | null;
  user: string | null;
  queue: string | null;
  sparkVersion: string | null;
  /** The path or URL of its log. */
  source: string;
  /** The rank of its job. */
  job: number;
  /** In ISO 8601. */
  start: string;
  durationMs: number;
  outcome: RunOutcome;
  /** False when events are known to be missing from its log. */
  whole?: boolean;
  held: Amount;
  recoverable: Amount;
  totals: Totals;
  /** The rules that gave a warning or an error, in the order of `analyze`. */
  rules: string[];
  /** What was wrong with the log. */
  warnings: string[];
}

/** The report as the views take it: its two long lists may lie on disk. */
export interface LongFleetReport extends Omit<FleetReport, "jobs" | "apps"> {
  jobs: List<FleetJob>;
  apps: List<FleetApp>;
}

/** What is counted of a job as its runs go by. */
interface RunCounts {
  failedRuns: number;
  incompleteRuns: number;
  durations: number[];
}

export function fleetReport(fleet: Fleet, newList: NewList = inMemory): LongFleetReport {
  const { prices, unreadable, ignored } = fleet;
  const jobs = newList<FleetJob>();
  const apps = newList<FleetApp>();
  const starts: number[] = [];
  const allocated = noUsage();
  const recoverable = noUsage();
  const causes = new Map<string, FleetCause>();
  const causeOf = (rule: string): FleetCause => {
    if (!causes.has(rule)) causes.set(rule, { rule, jobs: 0, runs: 0, recoverable: noUsage() });
    return causes.get(rule) as FleetCause;
  };
  for (const job of fleet.jobs) {
    const rank = jobs.length + 1;
    const counts: RunCounts = { failedRuns: 0, incompleteRuns: 0, durations: [] };
    for (const run of job.runs) {
      const losses = lossesIn(run, job.advice);
      apps.push(appOf(run, losses, rank, prices));
      starts.push(Math.trunc(run.startMs));
      counts.failedRuns += Number(run.outcome === "failed");
      counts.incompleteRuns += Number(isIncomplete(run));
      counts.durations.push(run.durationMs);
      addUsage(allocated, run.usage);
      for (const [{ rule }] of byRule(losses)) causeOf(rule).runs++;
      for (const loss of losses) {
        addUsage(recoverable, loss.recoverable);
        addUsage(causeOf(loss.rule).recoverable, loss.recoverable);
      }
    }
    for (const { rule } of job.causes) causeOf(rule).jobs++;
    jobs.push(jobOf(job, counts, rank, prices));
  }
  const byStart = sortedIndexes(starts.length, (a, b) => descending(starts, b, a));
  return {
    schemaVersion: 1,
    held: priced(allocated, prices),
    recoverable: priced(recoverable, prices),
    jobs,
    causes: [...causes.values()]
      .map((cause) => ({ ...cause, recoverable: priced(cause.recoverable, prices) }))
      .sort((a, b) => b.jobs - a.jobs || costOf(b.recoverable, prices) - costOf(a.recoverable, prices)),
    apps: picked(apps, byStart),
    unreadable,
    ignored,
  };
}

function priced(usage: Usage, prices: Prices): Amount {
  return hasPrices(prices) ? { ...usage, money: costOf(usage, prices) } : usage;
}

const dateOf = ({ startMs }: RunSummary): string => new Date(startMs).toISOString();

function jobOf(
  { name, runs, causes, allocated, recoverable, advice, regression, grewWithInput }: JobHistory,
  { failedRuns, incompleteRuns, durations }: RunCounts,
  rank: number,
  prices: Prices,
): FleetJob {
  const { user, queue, stream } = runs.at(-1) as RunSummary;
  return {
    ...{ rank, name, user, queue, runs: runs.length, failedRuns, incompleteRuns },
    medianDurationMs: median(durations),
    ...(stream && { stream }),
    held: priced(allocated, prices),
    recoverable: priced(recoverable, prices),
    causes: causes.map((cause) => ({ ...cause, recoverable: priced(cause.recoverable, prices) })),
    settings: settingsOf(advice.changes),
    changes: advice.changes.map((change) => ({
      key: change.key,
      from: change.from ?? null,
      to: settingText(change),
      rule: change.rule,
      reason: change.reason,
      decidedBy: change.decidedBy,
      runs: change.askedBy,
    })),
    notes: advice.notes,
    worse: regression ? worsening(regression) : null,
    ...(grewWithInput && { grewWithInput: worsening(grewWithInput) }),
  };
}

function worsening(regression: Regression): Worsening {
  return { ...regression, since: dateOf(regression.since), ...(regression.since.stream && { ofStream: true }) };
}

function appOf(run: RunSummary, losses: readonly RunCause[], job: number, prices: Prices): FleetApp {
  return {
    id: run.id,
    attempt: run.attempt,
    name: run.name,
    user: run.user,
    queue: run.queue,
    sparkVersion: run.sparkVersion,
    source: run.source,
    job,
    start: dateOf(run),
    durationMs: run.durationMs,
    outcome: run.outcome,
    whole: run.whole,
    held: priced(run.usage, prices),
    recoverable: priced(recoverableOf(losses), prices),
    totals: run.totals,
    rules: [...new Set(run.causes.map(({ rule }) => rule))],
    warnings: run.warnings,
  };
}
