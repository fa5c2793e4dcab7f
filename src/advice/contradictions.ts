import { formatList } from "../base/format.ts";
import type { Change } from "../rules/remedies/change.ts";
import type { RankedDiagnosis } from "./diagnose.ts";

/** Of two findings that pull a setting opposite ways, the earlier keeps it. `ranked` has the most important first. */
export function withoutContradictions(ranked: readonly RankedDiagnosis[]): RankedDiagnosis[] {
  const kept: RankedDiagnosis[] = [];
  for (const diagnosis of ranked) {
    const keysAgainst = (other: RankedDiagnosis): string[] =>
      diagnosis.changes.filter((change) => other.changes.some((each) => opposes(change, each))).map(({ key }) => key);
    const winner = kept.find((other) => keysAgainst(other).length > 0);
    if (!winner) kept.push(diagnosis);
    // A setting of the session can differ from query to query. The executors' cannot, so that finding goes.
    else if (keysAgainst(winner).every((key) => key.startsWith("spark.sql."))) {
      const keys = formatList([...new Set(keysAgainst(winner))]);
      const fix = `${diagnosis.fix} Set ${keys} for this query alone, since the finding ${winner.rule} needs another value elsewhere.`;
      kept.push({ ...diagnosis, fix, changes: [] });
    }
  }
  return kept;
}

function opposes(a: Change, b: Change): boolean {
  if (a.key !== b.key) return false;
  if (a.bound === "exactly" && b.bound === "exactly") return a.value !== b.value;
  return a.bound !== b.bound && (a.bound === "atLeast" || b.bound === "atMost" ? a.value > b.value : a.value < b.value);
}
