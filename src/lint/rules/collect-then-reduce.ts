import { nameOf } from "../flow/lineage.ts";
import { isCollect, type Reduction, reductionOf } from "../patterns/collected.ts";
import { defineLintRule, eachCall, ifLarge } from "./rule.ts";

const ADVICE: Record<Reduction, { purpose: string; frame: string; rdd: string }> = {
  count: { purpose: "count them", frame: "count()", rdd: "count()" },
  emptiness: { purpose: "see if there are any", frame: "isEmpty()", rdd: "isEmpty()" },
  first: { purpose: "keep the first", frame: "limit(n)", rdd: "take(n)" },
  top: { purpose: "sort them and keep the first", frame: "orderBy(column).limit(n)", rdd: "takeOrdered(n)" },
  aggregate: { purpose: "aggregate them", frame: "agg(…)", rdd: "sum(), max() or min()" },
};

export const collectThenReduce = defineLintRule({
  id: "collect-then-reduce",
  summary: "All rows go to the driver, which keeps a count, a total or the first few.",
  charge: "last",
  check: eachCall((call) => {
    const { on, name, result } = call;
    const reduction = isCollect(call) ? reductionOf(result) : undefined;
    if (!on || !reduction || on.extent === "small") return undefined;
    // One row for each group is often one row in all.
    if (on.extent === "reduced" && reduction === "first" && !/^(?:orderBy|sort)/.test(on.call?.name ?? ""))
      return undefined;
    const { purpose, frame, rdd } = ADVICE[reduction];
    return {
      call,
      severity: ifLarge(on),
      message: `${name} brings all the rows of ${nameOf(on)} to the driver, only to ${purpose}.`,
      fix: `Let the executors do it, with ${on.kind === "rdd" ? rdd : frame}.`,
    };
  }),
});
