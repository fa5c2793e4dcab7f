import { isCached, nameOf, readsLarge } from "../flow/lineage.ts";
import { type Call, numberOf, type Value } from "../flow/model.ts";
import { defineLintRule, eachCall } from "./rule.ts";

/** With the count on the left, and on the right. */
const TESTS = [/^(?:(?:[=!]=|>|<=) 0|(?:>=|<) 1)$/, /^(?:(?:[=!]=|<|>=) 0|(?:<=|>) 1)$/];

function testsForRows(count: Value, { name, on, args }: Call): boolean {
  if (name === "if" || name === "!" || name === "bool") return true;
  return TESTS[on === count ? 0 : 1]?.test(`${name} ${numberOf(on === count ? args[0] : on)}`) ?? false;
}

export const countForEmptiness = defineLintRule({
  id: "count-for-emptiness",
  summary: "All rows are counted to learn whether there is one.",
  charge: "all",
  check: eachCall((call) => {
    const { name, role, on, result } = call;
    if (name !== "count" || role !== "action" || !on || on.extent === "small" || result.escapes) return undefined;
    // On cached data the count also fills the cache.
    if (isCached(on) || result.uses.length === 0 || !result.uses.every((use) => testsForRows(result, use)))
      return undefined;
    const subject = on.variable ?? "df";
    return {
      call,
      severity: on.extent !== "reduced" && readsLarge(on) ? "warning" : "info",
      message: `count goes through all of ${nameOf(on)}, and is only compared with zero.`,
      fix: "Use isEmpty, which stops at the first row. PySpark's DataFrame has it from 3.3; before, use head(1).",
      better: { python: `${subject}.isEmpty()`, scala: `${subject}.isEmpty`, java: `${subject}.isEmpty()` },
    };
  }),
});
