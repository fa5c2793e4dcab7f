import { remembering } from "../base/remember.ts";
import type { PlanNode, Query, Stage } from "./model.ts";
import { listAfter } from "./operators.ts";
import { DSTREAM_ID } from "./streams/model.ts";

/** A plan's operators, each before its children. */
export function* operatorsOf(plan: PlanNode | undefined): Generator<PlanNode> {
  const pending = plan ? [plan] : [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    for (const child of node.children.toReversed()) pending.push(child);
  }
}

/** The join that made a stage read shuffled data, if one did. */
export function shuffleJoinOf(stage: Stage): PlanNode | undefined {
  return stage.planNodes.find(isShuffleJoin);
}

export function isShuffleJoin({ name }: PlanNode): boolean {
  return /SortMergeJoin|Shuffled\w*HashJoin/.test(name);
}

/** The shuffles that a stage read: both it and a parent report their metrics. */
export const exchangesInto = remembering((stage: Stage): PlanNode[] => {
  const written = new Set(stage.parents.flatMap(({ planNodes }) => planNodes));
  return stage.planNodes.filter((node) => /Exchange/.test(node.name) && written.has(node));
});

/** The columns by which a stage's input was shuffled. */
export function shuffleKeysOf(stage: Stage): string[] {
  const [exchange] = exchangesInto(stage);
  return listAfter("hashpartitioning", exchange?.text ?? "").slice(0, -1);
}

export function isStreaming(stage: Stage): boolean {
  return (
    stage.job?.batch?.streamId !== DSTREAM_ID &&
    (stage.job?.batch !== undefined || /\brunId = /.test(stage.job?.description ?? ""))
  );
}

/** Some platforms turn AQE on without a trace in the settings, so the plan is asked too. */
export function isAdaptive(stage: Stage): boolean {
  return stage.conf.get("spark.sql.adaptive.enabled") || (stage.query !== undefined && hasAdaptivePlan(stage.query));
}

const hasAdaptivePlan = remembering(({ plan }: Query): boolean =>
  [...operatorsOf(plan)].some(({ name }) => name === "AdaptiveSparkPlan"),
);
