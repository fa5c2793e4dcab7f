import type { PricedNode } from "../predict/node-price.ts";
import type { Usage } from "../predict/price.ts";
import type { Change } from "../rules/remedies/change.ts";
import type { InputSize } from "../run/input.ts";
import type { StreamMeasures } from "../run/streams/measures.ts";
import type { Totals } from "../run/totals.ts";
import type { List } from "./list.ts";

/** Changes when an older release could no longer read a summary. */
export const SUMMARY_VERSION = 1;

export const RUN_OUTCOMES = ["succeeded", "failed", "unfinished"] as const;
export type RunOutcome = (typeof RUN_OUTCOMES)[number];

/** What a fleet keeps of one attempt of one application. It is stored as JSON. */
export interface RunSummary {
  /** A path or a URL. */
  source: string;
  id: string | null;
  attempt: string | null;
  name: string | null;
  user: string | null;
  queue: string | null;
  sparkVersion: string | null;
  /** A digest of what the run read, wrote or called, which tells apart the jobs that share a name. */
  work: string | null;
  /** The same in words, such as "sales → daily_totals". Release 0.1.0 wrote neither this nor `scheduledJob`. */
  workName?: string | null | undefined;
  scheduledJob?: ScheduledJob | null | undefined;
  startMs: number;
  durationMs: number;
  outcome: RunOutcome;
  /** No events are known to be missing. */
  whole: boolean;
  executors: number;
  usage: Usage;
  /** Where the log shows its workers, for a node-hour price. Release 0.1.0 did not write it. */
  worker?: PricedNode | undefined;
  input: InputSize;
  totals: Totals;
  /** For a streaming application. Release 0.1.0 did not write it. */
  stream?: StreamMeasures | undefined;
  /** The settings that tuning moves, where the run set them. */
  settings: Record<string, string>;
  /** For the settings that give a job capacity: what the run had, and what it needed. Absent where there is no limit. */
  had: Record<string, number>;
  needed: Record<string, number>;
  /** Its warnings and errors, in the order of `analyze`. */
  causes: RunCause[];
  changes: RunChange[];
  warnings: string[];
  /** `workName` and the words of its causes, changes and warnings come from the redacted log. */
  redacted?: true;
}

/** A job as its platform knows it. */
export interface ScheduledJob {
  /** Such as "job-313". */
  id: string;
  name: string | null;
}

export interface RunCause {
  rule: string;
  severity: "warning" | "error";
  title: string;
  fix: string;
  /** Those of one run add up. */
  recoverable: Usage;
}

export interface RunChange extends Omit<Change, "from"> {
  from: string | null;
  rule: string;
  /** Without it the run fails. */
  vital: boolean;
  /** The job's own code sets this key, which wins over the command line. */
  inCode: boolean;
}

export interface Skipped {
  source: string;
  reason: string;
}

/** What came of reading some files. */
export interface Scan {
  runs: RunSummary[];
  unreadable: Skipped[];
  /** Files that are not logs. */
  ignored: Skipped[];
}

/** The same for a whole fleet, whose runs may lie on disk. */
export interface LongScan extends Omit<Scan, "runs"> {
  runs: List<RunSummary>;
}

export function gathered(scans: readonly Partial<Scan>[]): Scan {
  return {
    runs: scans.flatMap(({ runs = [] }) => runs),
    unreadable: scans.flatMap(({ unreadable = [] }) => unreadable),
    ignored: scans.flatMap(({ ignored = [] }) => ignored),
  };
}

export function endOf({ startMs, durationMs }: RunSummary): number {
  return startMs + durationMs;
}

/** Its log stops early or lacks events, so it cannot show that nothing was wrong. */
export function isIncomplete({ outcome, whole }: { outcome: RunOutcome; whole?: boolean }): boolean {
  return outcome === "unfinished" || whole === false;
}

/** Only the log could say which of a finding's words are private. */
export function withoutWords(cause: RunCause): RunCause {
  return { ...cause, title: cause.rule, fix: `See \`sparkwright rules ${cause.rule}\`.` };
}
