import { HOUR_MS } from "../base/format.ts";
import { costOf, type Prices } from "../predict/price.ts";
import type { RunRuleId } from "../rules/ids.ts";
import { type InputSize, inputGrowth, SAME_INPUT } from "../run/input.ts";
import { median, sumOf } from "../run/numbers.ts";
import { isAnyonesName } from "./job-name.ts";
import { backwards, firstOf, type List, picked, where } from "./list.ts";
import { risesAt, stepUp } from "./step-up.ts";
import type { RunSummary } from "./summary.ts";
import { scaled } from "./usage.ts";

const MOST_RUNS = 100;
/** A guess, with room for sorts and joins, which grow a little faster than their input. */
const LEAST_RISE_PER_UNIT = 1.2;
/** With one of these, a job reads more though its data has not grown. */
const EXTRA_READ_RULES: readonly RunRuleId[] = ["recomputation", "cache-eviction", "unpruned-scan", "inferred-schema"];
/** A shorter run's time is mostly the wait for executors. */
const SHORTEST_MS = 20_000;

/** Fewer runs of a shell are more likely someone's experiments than a job. */
const FEWEST_SHELL_RUNS = 5;

/** How a job got worse. */
export interface Regression {
  kind: "fails" | "slower" | "costlier";
  /** The first of the worse runs. */
  since: RunSummary;
  runs: number;
  /** The worse runs' medians over the earlier ones'. Null for a job that fails. */
  ratios: { duration: number; cost: number; input: number } | null;
  /** The keys whose values changed just then. */
  changedSettings: string[];
  /** Rules for needless reading that came with a growth of the input, which is then no excuse. */
  extraReads?: string[];
}

/** A step up in time or cost. */
export interface Rise extends Regression {
  kind: "slower" | "costlier";
  ratios: NonNullable<Regression["ratios"]>;
}

/** At most one of the two is defined. */
export interface Trend {
  regression?: Regression | undefined;
  grewWithInput?: Rise | undefined;
}

type Measure = (run: RunSummary) => number;

const duration: Measure = ({ durationMs }) => durationMs;

/** `runs` are in order of time. */
export function trendOf(runs: List<RunSummary>, prices: Prices): Trend {
  const finished = where(backwards(lastAttempts(runs)), ({ outcome, stream }) => outcome !== "unfinished" || stream);
  const ended = firstOf(finished, MOST_RUNS).reverse();
  const isShell = ended.every(({ name, scheduledJob }) => !scheduledJob && isAnyonesName(name ?? ""));
  if (isShell && ended.length < FEWEST_SHELL_RUNS) return {};
  if (ended.at(-1)?.outcome === "failed") return { regression: newFailure(ended) };
  const isStream = ended.at(-1)?.stream !== undefined;
  const sound = isStream
    ? ended.filter(({ outcome, stream }) => outcome !== "failed" && stream).map(perHour)
    : ended.filter(
        ({ outcome, whole, totals, stream }) => outcome === "succeeded" && whole && totals.tasks > 0 && !stream,
      );
  const cost: Measure = ({ usage }) => costOf(usage, prices);
  const rises = [...risesIn(sound, "slower", cost), ...risesIn(sound, "costlier", cost)];
  // More input is no excuse for a stream that no longer keeps up.
  const regression = rises.find((rise) => !followsInput(rise) || sound.at(-1)?.stream?.keepingUp === false);
  return regression ? { regression } : { grewWithInput: rises[0] };
}

/** A stream's run as the trend takes it: its latency for a time, and its cost and input by the hour. */
function perHour(run: RunSummary): RunSummary {
  const { latencyMs = 0, inputRowsPerSecond = 0 } = run.stream ?? {};
  return {
    ...run,
    durationMs: latencyMs,
    usage: scaled(run.usage, HOUR_MS / Math.max(1, run.durationMs)),
    input: { bytes: 0, records: inputRowsPerSecond },
  };
}

/** Only an application's last attempt says how it went. It stands in the place of the first. */
function lastAttempts(runs: List<RunSummary>): List<RunSummary> {
  const lastOf = new Map<unknown, number>();
  let index = 0;
  for (const { id, attempt } of runs) lastOf.set(attempt === null ? index : id, index++);
  return picked(runs, [...lastOf.values()]);
}

/** The steps up in the runs' time or cost. */
function risesIn(runs: readonly RunSummary[], kind: Rise["kind"], cost: Measure): Rise[] {
  const values = runs.map(kind === "slower" ? duration : cost);
  const usualInput = medianInput(runs);
  const perUnit = runs.map(({ input }, index) => (values[index] as number) / inputGrowth(usualInput, input));
  // A large step that the input explains may hide a smaller one that it does not.
  const steps = new Set([stepUp(values), perUnit.every(Number.isFinite) ? stepUp(perUnit) : undefined]);
  return [...steps].flatMap((at) => {
    // Start-up does not shrink with the input, so a rise per unit alone is no rise.
    if (at === undefined || !risesAt(values, at)) return [];
    const before = runs.slice(0, at);
    const after = runs.slice(at);
    if (!runs[at]?.stream && median(after.map(duration)) < SHORTEST_MS) return [];
    const rise = (measure: Measure): number => median(after.map(measure)) / (median(before.map(measure)) || 1);
    const input = inputGrowth(medianInput(before), medianInput(after));
    const extraReads = input > 1 + SAME_INPUT ? newExtraReads(before, after) : [];
    const ratios = { duration: rise(duration), cost: rise(cost), input };
    return { kind, ...turn(runs, at), ratios, ...(extraReads.length > 0 && { extraReads }) };
  });
}

function followsInput({ kind, ratios, extraReads }: Rise): boolean {
  const rise = kind === "slower" ? ratios.duration : ratios.cost;
  return ratios.input > 1 + SAME_INPUT && extraReads === undefined && rise < LEAST_RISE_PER_UNIT * ratios.input;
}

function medianInput(runs: readonly RunSummary[]): InputSize {
  return {
    bytes: median(runs.map(({ input }) => input.bytes)),
    records: median(runs.map(({ input }) => input.records)),
  };
}

/** The rules for needless reading that most runs show after a step, and most did not before. */
function newExtraReads(before: readonly RunSummary[], after: readonly RunSummary[]): string[] {
  const mostShow = (runs: readonly RunSummary[], id: string): boolean =>
    runs.filter(({ causes }) => causes.some(({ rule }) => rule === id)).length > runs.length / 2;
  return EXTRA_READ_RULES.filter((id) => mostShow(after, id) && !mostShow(before, id));
}

/** A job that has always failed now and then has not got worse. */
function newFailure(runs: readonly RunSummary[]): Regression | undefined {
  const at = runs.findLastIndex(({ outcome }) => outcome === "succeeded") + 1;
  const failureRate = sumOf(runs.slice(0, at), ({ outcome }) => Number(outcome === "failed")) / at;
  const byChance = failureRate ** (runs.length - at);
  return at > 0 && byChance < 0.1 ? { kind: "fails", ...turn(runs, at), ratios: null } : undefined;
}

function turn(runs: readonly RunSummary[], at: number): Pick<Regression, "since" | "runs" | "changedSettings"> {
  const [{ settings: before }, since] = runs.slice(at - 1) as [RunSummary, RunSummary];
  const keys = Object.keys({ ...before, ...since.settings });
  return { since, runs: runs.length - at, changedSettings: keys.filter((key) => before[key] !== since.settings[key]) };
}
