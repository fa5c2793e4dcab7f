import { groupedBy, lastOf } from "../base/collections.ts";
import { costOf, type Prices } from "../predict/price.ts";
import { inputGrowth } from "../run/input.ts";
import { largestBy, median, quantile, sumOf } from "../run/numbers.ts";
import { isAnyonesName } from "./job-name.ts";
import type { RunSummary } from "./summary.ts";

const MOST_RUNS = 100;
/** The least rise that counts. With a single run on either side, nothing is known of the noise, and it is more. */
const LEAST_RISE = 1.25;
const LEAST_LONE_RISE = 1.5;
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
}

/** `runs` are in order of time. */
export function regressionOf(runs: readonly RunSummary[], prices: Prices): Regression | undefined {
  // Only an application's last attempt says how it went.
  const ended = groupedBy(runs, (run) => (run.attempt === null ? run : run.id))
    .map(lastOf)
    .filter(({ outcome }) => outcome !== "unfinished")
    .slice(-MOST_RUNS);
  const isShell = ended.every(({ name, scheduledJob }) => !scheduledJob && isAnyonesName(name ?? ""));
  if (isShell && ended.length < FEWEST_SHELL_RUNS) return undefined;
  if (ended.at(-1)?.outcome === "failed") return newFailure(ended);
  const sound = ended.filter(({ outcome, whole, totals }) => outcome === "succeeded" && whole && totals.tasks > 0);
  const measures = {
    slower: ({ durationMs }: RunSummary): number => durationMs,
    costlier: ({ usage }: RunSummary): number => costOf(usage, prices),
  };
  for (const kind of ["slower", "costlier"] as const) {
    const at = stepUp(sound.map(measures[kind]));
    if (at === undefined) continue;
    const before = sound.slice(0, at);
    const after = sound.slice(at);
    if (median(after.map(measures.slower)) < SHORTEST_MS) continue;
    const rise = (measure: (run: RunSummary) => number): number =>
      median(after.map(measure)) / (median(before.map(measure)) || 1);
    const [was, is] = [before, after].map((side) => ({
      bytes: median(side.map(({ input }) => input.bytes)),
      records: median(side.map(({ input }) => input.records)),
    }));
    const input = was && is ? inputGrowth(was, is) : 1;
    return {
      kind,
      ...turn(sound, at),
      ratios: { duration: rise(measures.slower), cost: rise(measures.costlier), input },
    };
  }
  return undefined;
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

/** Where the values step up to a level that they keep, and that the earlier ones' spread does not explain. */
export function stepUp(values: readonly number[]): number | undefined {
  if (values.length < 2 || values.some((value) => !(value > 0))) return undefined;
  const logs = values.map(Math.log);
  const sum = sumOf(logs, Number);
  let sumBefore = 0;
  // The split that explains most of the variance.
  const splits = logs.slice(0, -1).map((value, index) => {
    sumBefore += value;
    const before = index + 1;
    const after = logs.length - index - 1;
    return { at: before, strength: ((sum - sumBefore) / after - sumBefore / before) * Math.sqrt(before * after) };
  });
  const { at } = largestBy(splits, ({ strength }) => strength) as { at: number };
  const before = values.slice(0, at);
  const after = values.slice(at);
  const lone = Math.min(before.length, after.length) === 1;
  const usual = median(before);
  // A few high runs may be a weekly peak, so they must pass the earlier peaks too.
  const ceiling = quantile(before, after.length < 5 ? 1 : 0.9) * (lone ? LEAST_RISE : 1.1);
  const rose = median(after) >= (lone ? LEAST_LONE_RISE : LEAST_RISE) * usual && quantile(after, 0.25) > ceiling;
  return rose && (after.at(-1) as number) >= LEAST_RISE * usual ? at : undefined;
}
