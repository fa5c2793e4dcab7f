import { Redactor } from "../privacy/redact.ts";
import type { CompareReport } from "./json/compare.ts";
import type { TuneReport } from "./json/tune.ts";

// Reports that cannot simply be made from a redacted run.

type Pair = { name: string; before: { id: number } | null; after: { id: number } | null };

/** Stages are matched by their paths and call sites, so the pairs are those of the logs as they are. */
export function redactedCompare(plain: CompareReport, ofRedactedRuns: CompareReport): CompareReport {
  const renamed = <Each extends Pair>(pairs: readonly Each[], others: readonly Pair[]): Each[] => {
    const [first, second] = (["before", "after"] as const).map(
      (side) => new Map(others.map((pair) => [pair[side]?.id, pair.name])),
    );
    return pairs.map((pair) => ({
      ...pair,
      name: (pair.after ? second?.get(pair.after.id) : first?.get(pair.before?.id)) ?? "",
    }));
  };
  return {
    ...ofRedactedRuns,
    queries: renamed(plain.queries, ofRedactedRuns.queries),
    stages: renamed(plain.stages, ofRedactedRuns.stages),
    // Its words come only from the redacted runs. A difference that the stand-ins alone make is left out.
    explanation: (ofRedactedRuns.explanation ?? []).filter(({ cause }) =>
      plain.explanation?.some((reason) => reason.cause === cause),
    ),
    notes: plain.notes,
  };
}

/** A study keeps no log to say who the users and hosts are, so the job's name and its command are left out whole. */
export function redactedTune(report: TuneReport): TuneReport {
  const redactor = new Redactor([]);
  const text = (each: string): string => redactor.text(each);
  const { verdict, next, dimensions, trials, notes } = report;
  return {
    ...report,
    appName: null,
    verdict: text(verdict),
    ...(next && { next: { role: next.role, settings: next.settings } }),
    dimensions: dimensions.map((dimension) => ({ ...dimension, reason: text(dimension.reason) })),
    trials: trials.map((trial) => ({ ...trial, ...(trial.failure && { failure: text(trial.failure) }) })),
    notes: notes.map(text),
  };
}
