import { groupedBy } from "../../base/collections.ts";
import { isSmall } from "../flow/extent.ts";
import { upstream } from "../flow/lineage.ts";
import type { Call, Value } from "../flow/model.ts";
import { UNIONS } from "../flow/spark-api.ts";
import { isCached } from "../patterns/caches.ts";
import { displayName, UNNAMED } from "../sizes/stored.ts";
import { defineLintRule, eachCall } from "./rule.ts";

const isUnion = ({ name, role, on }: Call): boolean => UNIONS.has(name) && role === "step" && on?.kind === "frame";

/** SQL's UNION is a union and a `distinct`. */
function unionBehind({ call }: Value): Call | undefined {
  const inner = call?.name === "distinct" ? call.on?.call : call;
  return inner && isUnion(inner) ? inner : undefined;
}

function branchesOf(last: Call): Value[] {
  const branches: Value[] = [];
  for (let union: Call | undefined = last; union?.on; union = unionBehind(union.on)) {
    branches.push(...union.args.filter(({ kind }) => kind === "frame"));
    if (!unionBehind(union.on)) branches.push(union.on);
  }
  return branches;
}

function isLast({ result }: Call): boolean {
  const next = result.uses.flatMap((use) => (use.name === "distinct" ? use.result.uses : use));
  return !next.some((use) => isUnion(use) && use.on && unionBehind(use.on)?.result === result);
}

export const repeatedScan = defineLintRule({
  id: "repeated-scan",
  summary: "The branches of a union each scan the same table.",
  charge: "all",
  thresholds: { minScans: 2 },
  check: eachCall(UNIONS, (call, { minScans }) => {
    if (!isUnion(call) || !isLast(call)) return undefined;
    const scans = branchesOf(call).flatMap((branch) => {
      const sources = upstream(branch, isCached).filter(
        (value) => value.storage && !isSmall(value) && !isCached(value),
      );
      return [...new Map(sources.map((source) => [source.storage?.name, source])).values()];
    });
    const same = groupedBy(scans, ({ storage }) => storage?.name).find(
      (group) => group.length >= minScans && group[0].storage?.name !== UNNAMED,
    );
    return (
      same && {
        call,
        severity: "info",
        message: `${same.length} branches of this union each scan ${displayName(same[0])}.`,
        fix: "If they read the same partitions, make their rows in one pass: with one filter and CASE WHEN, with stack or explode, or with GROUPING SETS.",
      }
    );
  }),
});
