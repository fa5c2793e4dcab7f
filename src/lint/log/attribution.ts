import type { Action, Attribution, Site } from "../finding.ts";
import { isSmall } from "../flow/extent.ts";
import { downstream, upstream } from "../flow/lineage.ts";
import { type Call, isData } from "../flow/model.ts";
import { isCached } from "../patterns/caches.ts";
import { spotsTo } from "../patterns/callers.ts";
import type { Charge, LintProblem } from "../rules/rule.ts";
import { storageOf } from "../sizes/stored.ts";
import { lineAt } from "../source/cell.ts";

function siteOf(call: Call): Site {
  const { cell, name, start, end, nameStart } = call.site;
  const id = spotsTo(call).map(({ place }) => `${place.cell.file} ${place.cell.number} ${place.offset}`);
  const lines = { firstLine: lineAt(cell, start), lastLine: lineAt(cell, end), line: lineAt(cell, nameStart) };
  return { id: id.join(" "), file: cell.file, name, ...lines };
}

/** Whether a call may run a job. An RDD's `sortBy` does, and so does a reader that infers a schema. */
export function mayRunJob({ role, on }: Call): boolean {
  return role === "action" || on?.kind === "reader" || on?.kind === "rdd";
}

export function actionOf(call: Call, file: string): Action {
  const { role, name, on, result, loops, entry } = call;
  const lineage = upstream(role === "action" && on ? on : result);
  const writes = role === "action" && on?.kind === "writer";
  return {
    ...siteOf(call),
    origin: `${file} ${entry}`,
    kind: writes ? "write" : result.storage && on?.kind === "reader" && name !== "table" ? "infer" : name,
    target: writes ? storageOf(call) : undefined,
    sources: lineage
      .filter(({ inputs, extent }) => inputs.length === 0 && extent !== "small")
      .map(({ storage }) => storage),
    usesCache: lineage.some(isCached),
    isRepeated: loops.length > 0,
  };
}

/** Spark is lazy, so a step is paid for by the actions that follow from it. */
export function attributionOf(problem: LintProblem, charge: Charge): Attribution {
  const { call, paidBy = call.result, severity, sizeOf } = problem;
  const awaitsSize = severity === "info" && sizeOf !== undefined && !sizeOf.some(isSmall);
  if (call.role === "action" || charge === "own") return { charge, sites: [siteOf(call)], open: false, awaitsSize };
  const values = downstream(paidBy);
  const actions = values.flatMap(({ uses }) => uses.filter(({ role }) => role === "action"));
  const open = values.some((value) => isData(value) && value.escapes);
  return { charge, sites: actions.map(siteOf), open, awaitsSize };
}

export function joinAttributions(a: Attribution, b: Attribution): Attribution {
  return { ...a, sites: [...a.sites, ...b.sites], open: a.open || b.open, awaitsSize: a.awaitsSize || b.awaitsSize };
}
