import { counted, formatList } from "../../base/format.ts";
import type { Facts } from "../../run/facts.ts";
import type { Stage } from "../../run/model.ts";
import { isExchange, writerOf } from "../../run/operators.ts";
import { isStreaming } from "../../run/plan.ts";
import { tableOf } from "../../run/tables.ts";
import { shareHit } from "../diagnosis/cost.ts";
import { byCause, defineRule, type Hit, oneCause } from "../diagnosis/run-rule.ts";
import { stageName } from "../diagnosis/words.ts";

/** How much of an RDD stage is the part that it shares with another cannot be seen. */
const SHARED_RDD_SHARE = 0.5;

interface Repeat extends Hit {
  first: Stage;
  what: string;
}

export const recomputation = defineRule({
  id: "recomputation",
  summary: "The same result is computed for several actions, because it is not cached.",
  thresholds: {},
  check: (facts) =>
    byCause([...repeatedPlans(facts), ...repeatedRdds(facts)], oneCause, (hits) => {
      const [{ first, what }] = hits;
      const repeats = hits
        .filter((hit) => hit.first === first)
        .map(({ stage }) => stage.id)
        .sort((a, b) => a - b);
      const others = hits.length - repeats.length;
      return {
        title: "Work done more than once",
        message: `What ${stageName(first)} computed (${what}) was computed again in ${repeats.length > 1 ? "stages" : "stage"} ${formatList(repeats)}.${others > 0 ? ` Other work is repeated in ${counted(others, "more stage")}.` : ""}`,
        fix: "Cache the result that these actions share, and unpersist it after the last. A cache hides later changes to the source.",
        code: "shared = shared.cache()",
        changes: [],
        basis: first.query ? "measured" : "modelled",
        evidence: { repeats: hits.length, firstStage: first.id },
      };
    }),
});

function isFresh(stage: Stage): boolean {
  return (
    stage.attempt === 0 &&
    stage.status === "succeeded" &&
    !isStreaming(stage) &&
    !stage.rdds.some(({ storage }) => storage)
  );
}

/** A plan's text is cut short in the log, so the rows read and written must agree too. */
function repeatedPlans(facts: Facts): Repeat[] {
  const firsts = new Map<string, Stage>();
  return facts.operators.filter(isExchange).flatMap((exchange) => {
    const stage = writerOf(exchange);
    if (!stage || !isFresh(stage)) return [];
    const counts = (["inputRecords", "shuffleReadRecords", "shuffleWriteRecords"] as const).map((metric) =>
      stage.tasks.sum(metric),
    );
    const key = `${exchange.children[0]?.signature} ${counts}`;
    const first = firsts.get(key) ?? stage;
    firsts.set(key, first);
    const table = tableOf(exchange);
    return first === stage
      ? []
      : [{ ...shareHit(facts, stage, 1), first, what: table ? `from ${table}` : `in SQL ${first.query?.id}` }];
  });
}

function repeatedRdds(facts: Facts): Repeat[] {
  const firsts = new Map<number, Stage>();
  return facts.run.stages
    .filter((stage) => !stage.query && isFresh(stage))
    .flatMap((stage) => {
      // Reading a source or a shuffle again is cheap next to redoing the steps after it.
      const derived = stage.rdds.filter(
        ({ name, parentIds, operation = "", partitions }) =>
          parentIds.length > 0 &&
          !/Shuffled/.test(name) &&
          !/File|^Scan/.test(operation) &&
          partitions <= stage.plannedTasks,
      );
      const shared = derived.find(({ id }) => firsts.has(id));
      const first = shared && firsts.get(shared.id);
      for (const { id } of derived) if (!firsts.has(id)) firsts.set(id, stage);
      if (!first) return [];
      const wallMs = SHARED_RDD_SHARE * Math.min(facts.shareOf(first), facts.shareOf(stage));
      return [{ stage, wallMs, first, what: shared.callSite ?? `RDD ${shared.id}` }];
    });
}
