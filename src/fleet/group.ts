import { groupedBy, lastOf, type Some } from "../base/collections.ts";
import { withoutStamps } from "../compare/stamps.ts";
import { isAnyonesName, withoutCounters } from "./job-name.ts";
import type { RunSummary, ScheduledJob } from "./summary.ts";

export interface RunGroup {
  /** With "*" for what differs from run to run. */
  name: string;
  runs: Some<RunSummary>;
}

/**
 * One user's runs are of one job when their names differ only in dates and ids.
 * Where the names differ in other numbers, or say nothing, the runs must also have done the same work.
 * A platform's id for the job stands in for a name that says nothing.
 */
export function groupRuns(runs: readonly RunSummary[]): RunGroup[] {
  const parents = runs.map((_, index) => index);
  const rootOf = (index: number): number => {
    let root = index;
    while (parents[root] !== root) root = parents[root] = parents[parents[root] as number] as number;
    return root;
  };
  const ofOneJob = groupedBy(runs, (run) => jobOf(run)?.id);
  const withOwnId = new Set(ofOneJob.filter((same) => same.length === 1).flat());
  const firstWith = new Map<string, number>();
  for (const [index, run] of runs.entries()) {
    for (const tie of tiesOf(run, withOwnId.has(run))) {
      if (!firstWith.has(tie)) firstWith.set(tie, index);
      parents[rootOf(index)] = rootOf(firstWith.get(tie) as number);
    }
  }
  const groups = groupedBy([...runs.keys()], rootOf).map((indexes) => {
    const group = indexes.map((index) => runs[index]) as Some<RunSummary>;
    return { name: nameOf(group), runs: group };
  });
  return numberedApart(groups);
}

function jobOf({ name, scheduledJob }: RunSummary): ScheduledJob | undefined {
  return scheduledJob && isAnyonesName(name ?? "") ? scheduledJob : undefined;
}

function tiesOf(run: RunSummary, hasOwnId: boolean): string[] {
  const { name, user, work } = run;
  const job = jobOf(run);
  if (job) {
    // A run that Airflow or Data Factory submits gets a new job id each time.
    const isSubmitted = hasOwnId && job.name !== null && work !== null;
    return [job.id, ...(isSubmitted ? [JSON.stringify({ submitted: withoutStamps(job.name ?? ""), work })] : [])];
  }
  const given = name ?? "";
  return [
    ...(isAnyonesName(given) ? [] : [JSON.stringify([user, withoutStamps(given)])]),
    ...(work === null ? [] : [JSON.stringify([user, withoutCounters(given), work])]),
  ];
}

/** What tells a shell's job apart comes first, since a table cuts a long name short. */
function nameOf(runs: Some<RunSummary>): string {
  const latest = lastOf(runs);
  const job = jobOf(latest);
  if (job) {
    const hasOneId = runs.every((run) => jobOf(run)?.id === job.id);
    if (!hasOneId) return sharedName(runs.map((run) => jobOf(run)?.name ?? ""));
    const name = job.name === null ? latest.workName : withoutStamps(job.name);
    return name ? `${name} (${job.id})` : job.id;
  }
  const name = sharedName(runs.map((run) => run.name ?? ""));
  return latest.workName && isAnyonesName(latest.name ?? "") ? `${latest.workName} (${name})` : name;
}

/** As exact as it can be, and still be true of every run. */
function sharedName(all: readonly string[]): string {
  const names = [...new Set(all)] as Some<string>;
  const shared = (pattern: (name: string) => string): boolean => new Set(names.map(pattern)).size === 1;
  const pattern = [String, withoutStamps].find(shared) ?? withoutCounters;
  return pattern(names[0]) || "unnamed";
}

/** One user's jobs may differ only in what their names leave out, such as the columns that they read. */
function numberedApart(groups: readonly RunGroup[]): RunGroup[] {
  const counts = new Map<string, number>();
  return groups.map(({ name, runs }) => {
    const key = JSON.stringify([runs[0].user, name]);
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return { name: count > 1 ? `${name} #${count}` : name, runs };
  });
}
