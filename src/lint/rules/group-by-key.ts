import { soleReader } from "../flow/lineage.ts";
import { onlyAggregates } from "../patterns/group-aggregates.ts";
import { defineLintRule, eachCall, unlessSmall } from "./rule.ts";

export const groupByKey = defineLintRule({
  id: "group-by-key",
  summary: "An RDD shuffles every value of a key, only to aggregate them.",
  charge: "all",
  check: eachCall((call) => {
    if (call.on?.kind !== "rdd" || !/^groupBy(?:Key)?$/.test(call.name)) return undefined;
    let reader = soleReader(call.result);
    // Python's `mapValues(list)` only makes the values printable.
    if (reader?.name === "mapValues" && reader.args[0]?.variable === "list") reader = soleReader(reader.result);
    if (!reader || !/^(?:mapValues|map|mapToPair)$/.test(reader.name)) return undefined;
    if (!onlyAggregates(reader.args[0], reader.name === "mapValues" ? "values" : "pair")) return undefined;
    return {
      call,
      severity: unlessSmall(call.on),
      message: `${call.name} sends every value across the network, and the ${reader.name} after it only aggregates them.`,
      fix: "Use reduceByKey or aggregateByKey, which combine the values in each partition first.",
      better: {
        python: "pairs.reduceByKey(lambda a, b: a + b)",
        scala: "pairs.reduceByKey(_ + _)",
        java: "pairs.reduceByKey((a, b) -> a + b)",
      },
    };
  }),
});
