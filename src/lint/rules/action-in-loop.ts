import { isSmall } from "../flow/extent.ts";
import { isCached, nameOf, readsLarge, upstream } from "../flow/lineage.ts";
import type { Call } from "../flow/model.ts";
import { PEEKS } from "../flow/spark-api.ts";
import { repetitionOf } from "../patterns/loops.ts";
import { isKept, workBehind } from "../patterns/work.ts";
import { defineLintRule, eachCall, ifLarge, type LintProblem } from "./rule.ts";

const FETCHES = /^(?:collect|toPandas|first|head)/;

/** An action on the very same rows in each round. With costly steps behind them, it is `missing-cache`'s. */
function sameEveryRound(call: Call, minRounds: number): LintProblem | undefined {
  const { role, name, on, loops, arms, result } = call;
  const loop = loops.at(-1);
  // A `while` may be waiting for the data to change.
  if (role !== "action" || !on || !loop?.over || loop.leftEarly || (loop.rounds ?? minRounds) < minRounds)
    return undefined;
  if (
    on.kind === "writer" ||
    PEEKS.has(name) ||
    isSmall(on) ||
    result.varies.includes(loop) ||
    result.carries.includes(loop)
  )
    return undefined;
  const lineage = upstream(on);
  const isReadInLoop = lineage.some((value) => value.inputs.length === 0 && (value.call?.loops.includes(loop) ?? true));
  if (isReadInLoop || lineage.some(isKept) || workBehind(on)) return undefined;
  return {
    call,
    severity: arms.length > (lineage.at(-1)?.call?.arms.length ?? 0) ? "info" : ifLarge(on),
    message: `${name} runs the same job on ${nameOf(on)} in every round of the loop.`,
    fix: "Unless the loop changes the stored data, run it once before the loop and keep the result.",
  };
}

export const actionInLoop = defineLintRule({
  id: "action-in-loop",
  summary: "A loop goes through the same data once for each of its items.",
  charge: "all",
  thresholds: { minRounds: 3 },
  check: eachCall((call, { minRounds }) => {
    const repetition = repetitionOf(call, minRounds);
    if (!repetition) return sameEveryRound(call, minRounds);
    if (!repetition.rereads || !call.on) return undefined;
    const lineage = upstream(call.on);
    const varying = lineage.filter(({ varies }) => varies.includes(repetition.loop));
    const shared = lineage.find((value) => !varying.includes(value));
    const isAllCached = upstream(call.on, isCached).every((value) => value.inputs.length > 0 || isCached(value));
    const writes = call.on.kind === "writer";
    const form = writes ? 'df.write.partitionBy("key").parquet(path)' : 'df.groupBy("key").count().collect()';
    const filters = varying.some((value) => /^(?:filter|where)$/.test(value.call?.name ?? ""));
    // Fetching the item's own rows is how a table of parameters is read.
    const isLookUp = filters && FETCHES.test(call.name) && !isSmall(call.on) && !readsLarge(call.on);
    // A limit ends the scan early, and outputs that no filter parts have no column to be partitioned by.
    const gainsLittle = lineage.some((value) => value.call?.name === "limit") || (writes && !filters);
    return {
      call,
      severity:
        isAllCached || isLookUp || gainsLittle || /^(?:take|isEmpty|show|display)$/.test(call.name)
          ? "info"
          : "warning",
      message: `${call.name} runs a job in every round of the loop, and each one starts from ${nameOf(shared)} again.`,
      fix: writes
        ? "Write once with partitionBy. If the outputs must differ in more than their folder, cache the data before the loop."
        : "Compute all the rounds in one job: group by the loop's item, or put one aggregate for each item into one agg.",
      better:
        filters && call.on.kind !== "rdd"
          ? { python: form, scala: form, java: form.replace("write", "write()").replace("collect", "collectAsList") }
          : {},
    };
  }),
});
