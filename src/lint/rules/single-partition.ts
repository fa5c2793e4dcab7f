import { isSmall } from "../flow/extent.ts";
import { nameOf } from "../flow/lineage.ts";
import { argument, isData, numberOf } from "../flow/model.ts";
import { defineLintRule, eachCall, ifLarge } from "./rule.ts";

export const singlePartition = defineLintRule({
  id: "single-partition",
  summary: "Data that nothing has reduced is put into one partition.",
  charge: "single-task",
  check: eachCall((call) => {
    const { name, on } = call;
    if (!on || !isData(on) || isSmall(on) || !/^(?:coalesce|repartition)$/.test(name)) return undefined;
    if (numberOf(argument(call, 0, "numPartitions")) !== 1) return undefined;
    const also =
      name === "coalesce" && call.args.length + call.named.size === 1 ? ", with every step since the last shuffle" : "";
    return {
      call,
      ...ifLarge(on),
      message: `${name}(1) leaves all of ${nameOf(on)} to one task on one core${also}.`,
      fix: "Keep the partitions, or ask for enough that each holds a few hundred MB. Merge the files afterwards if one is needed.",
    };
  }),
});
