import type { Attribution, Site } from "./finding.ts";
import { downstream } from "./flow/lineage.ts";
import { type Call, isData } from "./flow/model.ts";
import type { Charge, LintProblem } from "./rules/rule.ts";
import { lineAt } from "./source/cell.ts";

export function siteOf({ site: { cell, name, start, end, nameStart } }: Call): Site {
  return { name, firstLine: lineAt(cell, start), lastLine: lineAt(cell, end), line: lineAt(cell, nameStart) };
}

/** Spark is lazy, so a step is paid for by the actions that follow from it. */
export function attributionOf({ call, paidBy = call.result }: LintProblem, charge: Charge): Attribution {
  if (call.role === "action" || charge === "own") return { charge, sites: [siteOf(call)], open: false };
  const values = downstream(paidBy);
  const actions = values.flatMap(({ uses }) => uses.filter(({ role }) => role === "action"));
  return { charge, sites: actions.map(siteOf), open: values.some((value) => isData(value) && value.escapes) };
}
