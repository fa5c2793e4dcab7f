import { groupedBy } from "../base/collections.ts";
import { formatList, truncate } from "../base/format.ts";
import { lastingName, lastingPath, type Place, withoutNumbers, withoutStamps } from "../compare/stamps.ts";
import { bytesOf } from "../eventlog/bytes.ts";
import { xxhash32 } from "../eventlog/codecs/xxhash.ts";
import { shortCallSite } from "../run/call-site.ts";
import type { Facts } from "../run/facts.ts";
import { largestBy, sumOf } from "../run/numbers.ts";
import { isStorageScan, readsOf } from "../run/reads.ts";
import { isWrite, locationOf, tableOf, targetOf } from "../run/tables.ts";
import type { RunSummary } from "./summary.ts";

const MOST_NAMED = 2;
const LONGEST_NAME = 100;

/**
 * What a run did, in terms that stay the same from day to day: the tables that it read and wrote.
 * Where it wrote none, the columns that it read count too, or without SQL its calls.
 */
export function workDoneBy(facts: Facts): Pick<RunSummary, "work" | "workName"> {
  const { run, operators } = facts;
  const scans = operators.filter(isStorageScan);
  // A scan counts though it never ran, as on a day when its partition was empty.
  const read = [
    ...run.stages.flatMap((stage) => readsOf(facts, stage)),
    ...scans.map((scan) => ({ table: tableOf(scan), path: locationOf(scan), bytes: 0 })),
  ].filter(isNamed);
  const written = operators.filter(isWrite).map(targetOf).filter(isNamed);
  const columns = scans.flatMap(({ node }) => node.metadata.ReadSchema ?? []).map(withoutStamps);
  const calls = run.stages.map(({ name }) => withoutNumbers(shortCallSite(name)));
  const details = written.length > 0 ? [] : scans.length > 0 ? columns : calls;
  const marks = [...marksOf("read", read), ...marksOf("write", written), ...details];
  if (marks.length === 0) marks.push(...calls);
  if (marks.length === 0) return { work: null, workName: null };
  const bySize = groupedBy(read, ({ table, path }) => table ?? path)
    .map((same) => ({ ...same[0], bytes: sumOf(same, ({ bytes }) => bytes) }))
    .sort((a, b) => b.bytes - a.bytes);
  const name = tablesText(namesOf(bySize), namesOf(written.toReversed())) || mainCallOf(facts);
  return {
    work: xxhash32(bytesOf([...new Set(marks)].sort().join("\n")), 0).toString(16),
    workName: name ? truncate(name, LONGEST_NAME) : null,
  };
}

function isNamed({ table, path }: Place): boolean {
  return Boolean(table ?? path);
}

function marksOf(verb: string, places: readonly Place[]): string[] {
  const distinct = groupedBy(places, ({ table, path }) => `${table}\n${path}`);
  return distinct.map(([place]) => `${verb} ${lastingName(place)} ${lastingPath(place.path ?? "")}`);
}

function namesOf(places: readonly Place[]): string[] {
  return [...new Set(places.flatMap((place) => lastingName(place) ?? []))];
}

function tablesText(read: readonly string[], written: readonly string[]): string {
  const sources = formatList(read, MOST_NAMED);
  const targets = formatList(written, MOST_NAMED);
  if (sources && targets) return `${sources} → ${targets}`;
  return (sources && `reads ${sources}`) || (targets && `writes ${targets}`);
}

function mainCallOf(facts: Facts): string | undefined {
  const longest = largestBy(facts.run.stages, (stage) => facts.shareOf(stage));
  return longest && shortCallSite(longest.name).replace(/:\d+$/, "");
}
