import { isCarried, nameOf, runTogether, upstream } from "../flow/lineage.ts";
import type { Call, Value } from "../flow/model.ts";
import { PEEKS } from "../flow/spark-api.ts";
import { isKept, workBehind } from "../patterns/work.ts";
import { lineAt } from "../source/cell.ts";
import { defineLintRule, type LintProblem } from "./rule.ts";

const isPeek = ({ name, on }: Call): boolean => PEEKS.has(name) || on?.call?.name === "limit";

function problemOf(shared: Value, first: Call, again: Call): LintProblem | undefined {
  const work = workBehind(shared);
  const peeks = isPeek(first) || isPeek(again);
  if (!work || (peeks && !work.shuffles)) return undefined;
  const { cell, offset } = first.place;
  const where = `line ${lineAt(cell, offset)}${cell.fileLines ? ` of cell ${cell.number}` : ""}`;
  const before =
    first === again
      ? "in every round of the loop"
      : `after the ${first.language === "sql" ? "statement" : first.name} on ${where}`;
  // A count needs no column, so Spark leaves out the windows and UDFs that make them.
  const isPruned = /^(?:window|UDF)$/.test(work.what) && [first, again].some(({ name }) => name === "count");
  // An action under a condition, such as a count for debugging, may seldom run.
  const isOptional = first.arms.length > again.arms.length;
  const name = shared.variable ?? "df";
  return {
    call: again,
    severity: work.heavy && !peeks && !isPruned && !isOptional ? "warning" : "info",
    message: `Spark computes ${nameOf(shared)} again here, with its ${work.what}, ${before}.`,
    fix: "Cache it before its first use and unpersist it after its last, or write it once and read that back.",
    better: { python: `${name}.cache()`, scala: `${name}.cache()`, sql: "CACHE TABLE name" },
  };
}

export const missingCache = defineLintRule({
  id: "missing-cache",
  summary: "Costly data is computed anew for a second action.",
  charge: "all",
  check({ calls }) {
    const firstActions = new Map<Value, Call[]>();
    const reported = new Set<Value>();
    const isSettled = (value: Value): boolean => isKept(value) || reported.has(value);
    const actions = calls.filter(({ role }) => role === "action");
    return actions.flatMap((action) => {
      if (!action.on) return [];
      const computed = upstream(action.on, isSettled).filter(
        (value) => !isSettled(value) && /^(?:frame|rdd)$/.test(value.kind),
      );
      // A loop whose item picks the data is `action-in-loop`'s.
      const loop = action.loops.findLast(
        (each) => !each.leftEarly && each.rounds !== 1 && !action.on?.varies.includes(each),
      );
      // What a variable held before the loop may be gone after the first round.
      const everyRound = new Set(loop && upstream(action.on, isCarried).filter((value) => !isCarried(value)));
      const earlier = (value: Value): Call | undefined =>
        firstActions.get(value)?.find((other) => runTogether(other, action)) ??
        (loop &&
        everyRound.has(value) &&
        action.arms.length === value.call?.arms.length &&
        !value.call.loops.includes(loop)
          ? action
          : undefined);
      const shared = computed.find(earlier);
      const problem = shared && problemOf(shared, earlier(shared) ?? action, action);
      if (shared && problem?.severity === "warning") reported.add(shared);
      for (const value of computed) {
        const before = firstActions.get(value) ?? [];
        // A full action is the better witness, so it comes first.
        firstActions.set(value, (isPeek(action) ? [...before, action] : [action, ...before]).slice(0, 8));
      }
      return problem ?? [];
    });
  },
});
