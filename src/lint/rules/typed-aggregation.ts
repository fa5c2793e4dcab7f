import { soleReader } from "../flow/lineage.ts";
import { onlyAggregates } from "../patterns/group-aggregates.ts";
import { defineLintRule, eachCall, unlessSmall } from "./rule.ts";

export const typedAggregation = defineLintRule({
  id: "typed-aggregation",
  summary: "A Dataset is aggregated through lambdas, where columns would do.",
  charge: "all",
  check: eachCall(["groupByKey"], (call) => {
    const reader = call.on?.kind === "frame" ? soleReader(call.result) : undefined;
    if (!reader || !call.on) return undefined;
    const advice = {
      call,
      fix: "Group by columns, and aggregate with built-in functions.",
    };
    if (reader.name === "mapGroups" && onlyAggregates(reader.args[0], "arguments")) {
      const message = "mapGroups shuffles and sorts every row, and its function only aggregates them.";
      return { ...advice, severity: unlessSmall(call.on), message };
    }
    if (!/^(?:count|reduceGroups)$/.test(reader.name) || call.on.extent === "small") return undefined;
    const message = `groupByKey with ${reader.name} builds an object of every row, so Spark reads all its columns.`;
    return { ...advice, severity: "info", message };
  }),
});
