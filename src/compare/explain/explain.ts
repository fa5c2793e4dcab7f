import type { Facts } from "../../run/facts.ts";
import { lengthOf } from "../../run/spans.ts";
import type { QueryGroup, StageGroup } from "../match.ts";
import type { Pair } from "../pair-up.ts";
import { type Both, Ledger, type Reason } from "./ledger.ts";
import { explainOperators } from "./operators.ts";
import { explainGc, explainSlots } from "./resources.ts";
import { explainPauses, explainRest } from "./rest.ts";
import { explainFailures, explainTasks, explainWork } from "./stages.ts";
import { explainData, explainOtherTables, explainReads, pairTables } from "./tables.ts";

/** Two runs of one job differ by this much for no reason. */
export const ALIKE = 0.05;
const MOST_REASONS = 5;

/** Why the second run's time differs from the first's, the largest change first. */
export function explain(
  facts: Both<Facts>,
  queries: readonly Pair<QueryGroup>[],
  stages: readonly Pair<StageGroup>[],
): Reason[] {
  const ledger = new Ledger(facts, queries, stages);
  const tables = pairTables(ledger);
  // The order decides who gets time that two causes share. A pass that is gone takes its shuffle along, for example.
  explainGc(ledger);
  explainFailures(ledger);
  explainSlots(ledger);
  explainData(ledger, tables);
  explainReads(ledger, tables);
  explainWork(ledger);
  explainOtherTables(ledger, tables);
  explainOperators(ledger);
  explainTasks(ledger);
  const [before, after] = facts;
  const isAlike = Math.abs(lengthOf(after.run.app) - lengthOf(before.run.app)) <= ALIKE * lengthOf(before.run.app);
  if (isAlike && ledger.reasons.length === 0) return [];
  explainPauses(ledger);
  explainRest(ledger);
  return ledger.reasons
    .sort((a, b) => Math.abs(b.changeMs) - Math.abs(a.changeMs))
    .slice(0, MOST_REASONS)
    .map((reason) => ({ ...reason, changeMs: Math.round(reason.changeMs) }));
}
