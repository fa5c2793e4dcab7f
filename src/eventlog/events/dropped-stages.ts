import { type Json, list, object, text } from "./json.ts";

/**
 * When a stage puts out no rows, AQE replaces all that depends on it with an empty relation, and Spark 3's last plan
 * no longer shows the work that was done. This hangs those query stages below the empty relation, as Spark 4 does.
 * `earlier` gives the query's earlier plans, newest first, and is called only if the plan has an empty relation.
 */
export function restoreDroppedStages(plan: Json, earlier: () => Json[]): void {
  const nodes = [...nodesOf(plan)];
  const empty = nodes.find(({ simpleString }) => text(simpleString)?.startsWith("LocalTableScan <empty>"));
  if (!Array.isArray(empty?.children)) return;
  const known = new Set(nodes.map(firstMetricOf));
  for (const earlierPlan of earlier()) {
    for (const stage of nodesOf(earlierPlan, isQueryStage)) {
      const id = isQueryStage(stage) ? firstMetricOf(childrenOf(stage)[0] ?? stage) : undefined;
      if (id === undefined || known.has(id)) continue;
      empty.children.push(stage);
      for (const node of nodesOf(stage)) known.add(firstMetricOf(node));
    }
  }
}

const childrenOf = (node: Json): Json[] => list(node.children).map(object);
const firstMetricOf = (node: Json): unknown => object(list(node.metrics)[0]).accumulatorId;
const isQueryStage = (node: Json): boolean => text(node.nodeName)?.endsWith("QueryStage") ?? false;

function* nodesOf(plan: Json, stopsAt?: (node: Json) => boolean): Generator<Json> {
  const pending = [plan];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    if (!stopsAt?.(node)) for (const child of childrenOf(node)) pending.push(child);
  }
}
