import { chainTo } from "../flow/lineage.ts";
import { type Call, isData, names, textOf } from "../flow/model.ts";
import { CACHES, signatureOf } from "../flow/spark-api.ts";
import { isInside } from "../patterns/edits.ts";
import { defineLintRule, eachCall, type LintProblem } from "./rule.ts";

/** They change the value that they are called on, or a query runs as they are called. */
const WITH_EFFECT = names("setName sql checkpoint localCheckpoint transform crosstab freqItems observe");

/** Any other method of a writer may be somebody's extension, which saves. */
const SETS_UP_WRITE = names("write writeTo mode format option options partitionBy partitionedBy bucketBy sortBy using");

function isPure(call: Call): boolean {
  const { name, on, role, named, result } = call;
  if (role !== "step" || !on || !isData(result) || CACHES.has(name) || WITH_EFFECT.has(name)) return false;
  // With `inplace`, it is pandas.
  return (isData(on) || on.kind === "functions") && !named.has("inplace");
}

function problemOf(call: Call): Pick<LintProblem, "message" | "fix"> | undefined {
  const { name, on, args, result, language } = call;
  if (name === "broadcast" && (on?.kind === "functions" || on?.kind === "context"))
    return {
      message: "broadcast does not change its argument, and its result is thrown away, so nothing is broadcast here.",
      fix: on.kind === "context" ? "Keep the result, and read its value in the tasks." : "Use its result in the join.",
    };
  // Python reads `df.cache` without brackets as a field.
  const method = name === "col" && language === "python" && call.site.name !== "[]" ? textOf(args[0]) : undefined;
  if (method && signatureOf("frame", method))
    return {
      message: `Without brackets, ${method} is not called, so this statement does nothing.`,
      fix: `Write ${method}().`,
    };
  if (!isPure(call)) return undefined;
  if (result.kind !== "writer")
    return {
      message: `${call.site.name} gives a new ${result.kind === "rdd" ? "RDD" : result.isDynamic ? "DynamicFrame" : "DataFrame"}, which is thrown away, so this statement does nothing.`,
      fix: "Remove the statement, or assign its result if the step is meant to happen.",
    };
  // A writer that a variable holds keeps its options.
  const start = on?.kind === "writer" ? chainTo(call)[0] : call;
  return start && /^write(?:To)?$/.test(start.name) && SETS_UP_WRITE.has(name) && isInside(start, call)
    ? {
        message: "This write is set up and never started, so nothing is written.",
        fix: "End it with save or saveAsTable.",
      }
    : undefined;
}

export const discardedResult = defineLintRule({
  id: "discarded-result",
  summary: "The result of a transformation or a broadcast is thrown away.",
  check: eachCall("discarded", (call) => {
    const problem = call.result.escapes ? undefined : problemOf(call);
    return problem && { call, severity: "warning", ...problem };
  }),
});
