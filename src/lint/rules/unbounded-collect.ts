import { isSmall } from "../flow/extent.ts";
import { nameOf } from "../flow/lineage.ts";
import type { Call } from "../flow/model.ts";
import { isCollect, reductionOf } from "../patterns/collected.ts";
import { defineLintRule, eachCall, ifLarge } from "./rule.ts";

/** Whoever broadcasts the rows, or makes a dictionary of them, needs them all and knows that they fit. */
function makesLookUp(use: Call): boolean {
  if (use.name === "dict" || (use.name === "yield" && use.args[0]?.items?.length === 2)) return true;
  return [use, ...use.result.uses].some(({ name }) => name === "broadcast" || name === "toMap");
}

export const unboundedCollect = defineLintRule({
  id: "unbounded-collect",
  summary: "Rows that nothing limits or aggregates are brought to the driver.",
  charge: "last",
  check: eachCall((call) => {
    const { on, name, result } = call;
    if (!on || !isCollect(call) || isSmall(on) || reductionOf(result)) return undefined;
    const severity = result.uses.some(makesLookUp) ? "info" : ifLarge(on);
    const form = on.kind === "rdd" ? "rdd.take(1000)" : `df.limit(1000).${name}()`;
    return {
      call,
      severity,
      message:
        severity === "warning"
          ? `${name} brings all of ${nameOf(on)} into the driver's memory, and nothing since it was read limits or aggregates it.`
          : `${name} brings all of ${nameOf(on)} into the driver's memory, and this file does not show that it is small.`,
      fix: "Aggregate or limit it first, write it out, or go through it with toLocalIterator.",
      better: { python: form, scala: form },
    };
  }),
});
