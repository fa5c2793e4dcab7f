import { expressionsIn } from "../flow/columns.ts";
import { callsReading } from "../flow/lineage.ts";
import type { Call } from "../flow/model.ts";
import { ROW_WISE } from "../flow/spark-api.ts";
import { accumulationAt } from "../patterns/loops.ts";
import { defineLintRule, eachCall } from "./rule.ts";

const isOneColumn = ({ name }: Call): boolean => name === "withColumn" || name === "withColumnRenamed";

/** Names such as `join_cols` and `keyColumns`: a join, a grouping or a partitioning has few columns. */
const KEY_WORDS = /(?:^|_)(?:keys?|pks?|on|join|partition(?:ing)?|group(?:by|ing)?)(?:_|$)/;

function isOverKeys({ loops }: Call): boolean {
  const words = (name = ""): string => name.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase();
  // Bare `keys` are a dictionary's, of any number.
  return loops.every(({ over }) => over?.variable !== "keys" && KEY_WORDS.test(words(over?.variable)));
}

export const withColumnInLoop = defineLintRule({
  id: "with-column-in-loop",
  summary: "A loop adds or renames columns one at a time.",
  thresholds: { minRounds: 5 },
  check: eachCall((call, { minRounds }) => {
    const accumulation = isOneColumn(call) && call.on?.kind === "frame" ? accumulationAt(call) : undefined;
    if (!accumulation || (accumulation.rounds ?? minRounds) < minRounds) return undefined;
    // With a join or a cache in each round it is an iterative algorithm, whose rounds cannot be made one.
    if (!accumulation.steps.every(({ name }) => ROW_WISE.has(name) || name === "merge")) return undefined;
    // One finding for a loop, at its first step.
    if (accumulation.steps.some((step) => isOneColumn(step) && step.result.id < call.result.id)) return undefined;
    // Spark takes one generator at a time, and a round whose result the loop itself uses is needed.
    const isUsed = callsReading(call.result).some(
      (use) => use.loops.length >= call.loops.length && !accumulation.steps.includes(use),
    );
    if (isUsed || expressionsIn(call).some(({ name }) => /explode/.test(name))) return undefined;
    const [column] = call.args;
    const innermost = call.loops.at(-1);
    if (column && innermost && !column.varies.includes(innermost) && !column.carries.includes(innermost)) {
      const message = `Each ${call.name} in this loop rewrites the same column, in a plan that is analysed anew every round.`;
      return { call, severity: "info", message, fix: "Build the column's expression in the loop, and set it once." };
    }
    const [all, since] = call.name === "withColumn" ? ["withColumns", "3.3"] : ["withColumnsRenamed", "3.4"];
    return {
      call,
      severity: accumulation.rounds === undefined && isOverKeys(call) ? "info" : "warning",
      message: `Each ${call.name} in this loop adds a step to the plan and analyses it anew, which grows slow with many columns.`,
      fix: `Gather the columns in the loop, and pass them to one select, or to ${all} (Spark ${since}).`,
      better: {
        python: `df.${all}({name: change(name) for name in names})`,
        scala: `df.${all}(names.map(name => name -> change(name)).toMap)`,
        java: `df.${all}(changesByName)`,
      },
    };
  }),
});
