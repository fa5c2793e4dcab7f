import { nameOf } from "../flow/lineage.ts";
import type { Call, Value } from "../flow/model.ts";
import { cachingOf, isBefore, releaseBefore } from "../patterns/caches.ts";
import { partingSpots, spotInLoop } from "../patterns/callers.ts";
import type { Edit } from "../patterns/edits.ts";
import { Actions, isPeek, type Reuse } from "../patterns/reuse.ts";
import { describePlace } from "../source/cell.ts";
import { defineLintRule, type LintProblem } from "./rule.ts";

/** Adds `.cache()` to the assignment that names the data, where that ends in a method. */
function cacheEdit({ assignment, isDynamic }: Value): Edit | undefined {
  const { cell, value } = assignment ?? {};
  if (!cell || value?.kind !== "call" || isDynamic || !/^\w/.test(value.name)) return undefined;
  const isInfix = value.target && !/\.\s*$/.test(cell.text.slice(value.start, value.nameStart));
  return isInfix ? undefined : { cell, start: value.end, end: value.end, text: ".cache()" };
}

function remedyFor(shared: Value, first: Call, again: Call): Pick<LintProblem, "fix" | "edit"> {
  const from = again.place.cell;
  const at = ({ place }: Call): string => describePlace(place.cell, place.offset, from);
  const release = releaseBefore(shared, again);
  if (release) return { fix: `Move the unpersist on ${at(release)} below this use.` };
  const late = cachingOf(shared).caches.find((cache) => isBefore(first, cache));
  if (late) return { fix: `Move the ${late.name} on ${at(late)} above the first use.` };
  if (shared.isDynamic)
    return { fix: "A DynamicFrame has no cache. Cache its toDF(), and make the DynamicFrame from that with fromDF." };
  if (again.language === "sql" && !shared.assignment)
    return { fix: "Run CACHE TABLE on the view before its first use, or write it to a table once and read that." };
  const edit = cacheEdit(shared);
  const where = edit ? `on ${describePlace(edit.cell, edit.start, from)}` : "before its first use";
  return { fix: `Cache it ${where} and unpersist it after its last use, or write it once and read that back.`, edit };
}

function problemOf({ shared: value, work, first, loop }: Reuse, again: Call): LintProblem | undefined {
  const peeks = isPeek(first) || isPeek(again);
  if (peeks && !work.shuffles) return undefined;
  const shared = (value.call?.name === "fromDF" && value.inputs[0]) || value;
  const [firstSpot, at] = loop ? [first, spotInLoop(again, loop)] : partingSpots(first, again);
  const action = first.language === "sql" ? "statement" : first.on?.kind === "writer" ? "write" : first.name;
  const before = loop
    ? "in every round of the loop"
    : `after the ${action} on ${describePlace(firstSpot.place.cell, firstSpot.place.offset, at.place.cell)}`;
  // A count needs no column, so Spark leaves out the windows and UDFs that make them.
  const isPruned = /^(?:window|UDF)$/.test(work.what) && [first, again].some(({ name }) => name === "count");
  // An action under a condition, such as a count for debugging, may seldom run.
  const isOptional = first.arms.length > again.arms.length || again.arms.some(({ isHandler }) => isHandler);
  return {
    call: again,
    at,
    severity: work.heavy && !peeks && !isPruned && !isOptional ? "warning" : "info",
    message: `Spark computes ${nameOf(shared)} again here, with its ${work.what}, ${before}.`,
    ...remedyFor(shared, first, again),
  };
}

function inOnePlan({ shared, work, first: reader }: Reuse): LintProblem {
  const reuse =
    shared.kind === "frame" ? ", unless both uses need the same columns and rows and so share a shuffle" : "";
  return {
    call: reader,
    severity: "info",
    message: `One job uses ${nameOf(shared)} twice, so Spark computes it twice, with its ${work.what}${reuse}.`,
    fix: "If the Spark UI shows its steps twice, cache it, or get both results in one pass.",
  };
}

export const missingCache = defineLintRule({
  id: "missing-cache",
  summary: "Costly data is computed anew for a second action.",
  charge: "all",
  check({ calls }) {
    const actions = new Actions();
    const problems: LintProblem[] = [];
    for (const action of calls) {
      if (action.role !== "action" || !action.on) continue;
      const { reuse, twice } = actions.run(action, action.on);
      const problem = reuse ? problemOf(reuse, action) : twice && inOnePlan(twice);
      if (reuse && problem?.severity === "warning") actions.settle(reuse.shared);
      if (problem) problems.push(problem);
    }
    return problems;
  },
});
