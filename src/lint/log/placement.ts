import { appendTo, groupedBy } from "../../base/collections.ts";
import { allWork, methodOf, type Work } from "../../profile/work.ts";
import type { CallSite } from "../../run/call-site.ts";
import type { Facts } from "../../run/facts.ts";
import type { Stage } from "../../run/model.ts";
import { purposeOf } from "../../run/purpose.ts";
import { readsOf } from "../../run/reads.ts";
import { sourceOf } from "../../run/sources.ts";
import { callSitesOf, fileFinder } from "../call-sites.ts";
import type { Action } from "../finding.ts";
import { isSameStorage, type Logged } from "./storage.ts";

/** Which of the code's actions ran each query and job of a log. */
export interface Placement {
  /** By the id of a site. */
  workAt: Map<string, Work[]>;
  unplaced: Stage[];
  /** Files that the log names and that were not linted. */
  strangers: Set<string>;
  /** Lines that the log names and that hold no action. */
  moved: Set<string>;
}

/** What a method of the user's reaches the log as. */
const LOGGED_AS: Record<string, string> = { display: "show", first: "take", head: "take", toPandas: "collect" };
const sameMethod = (name: string): string => (Object.hasOwn(LOGGED_AS, name) ? (LOGGED_AS[name] as string) : name);

/** Runtimes differ on which line of a call over several they report, so any will do if the method is the same. */
function actionsAt(actions: readonly Action[], { method, line }: CallSite): Action[] {
  const fits = actions.filter(
    (site) => (method ?? site.name) === site.name && site.firstLine <= line && line <= site.lastLine,
  );
  const best = fits.findLast((site) => site.line === line) ?? fits.at(-1);
  return fits.filter((site) => site.line === best?.line && site.name === best.name);
}

function kindOf(work: Work): string {
  if (work.target) return "write";
  const isInference = work.stages.every((stage) => purposeOf(stage) === "inference");
  return isInference ? "infer" : sameMethod(methodOf(work));
}

/** How many names of tables and paths agree, or -1 if one does not. */
function agreement(action: Action, target: Logged | undefined, sources: readonly Logged[]): number {
  const written = target && isSameStorage(action.target, target);
  const read = action.sources.map((storage) => sources.map((source) => isSameStorage(storage, source)));
  const isUnread = (matches: (boolean | undefined)[]): boolean =>
    matches.length > 0 && matches.every((each) => each === false);
  const readsOther = sources.some((_, index) => isUnread(read.map((matches) => matches[index])));
  const isOther = !written && (readsOther || (!action.usesCache && read.some(isUnread)));
  return written === false || isOther ? -1 : (written ? 2 : 0) + Number(read.flat().includes(true));
}

/** Of the actions that may have run a query, those whose tables agree best with it. */
function likeliest(facts: Facts, work: Work, actions: readonly Action[]): { actions: Action[]; isNamed: boolean } {
  const sources = [
    ...new Set(work.stages.flatMap((stage) => readsOf(facts, stage).map((read) => sourceOf(facts, read)))),
  ];
  const scores = actions.map((action) => agreement(action, work.target, sources));
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  return { actions: actions.filter((_, index) => scores[index] === best), isNamed: best > 0 };
}

/** By the line that the log names. Where it names none, by the method, the tables and the order. */
export function place(facts: Facts, files: readonly string[], actions: readonly Action[]): Placement {
  const placement: Placement = { workAt: new Map(), unplaced: [], strangers: new Set(), moved: new Set() };
  const findFile = fileFinder(files);
  const byFile = new Map(groupedBy(actions, ({ file }) => file).map((group) => [group[0].file, group]));
  const byKind = new Map(
    groupedBy(actions, ({ kind }) => sameMethod(kind)).map((group) => [sameMethod(group[0].kind), group]),
  );
  const callSites = callSitesOf(facts.run);
  const unnamed: Work[] = [];
  const ranFiles = new Set<string>();
  for (const work of allWork(facts).filter(({ stages }) => stages.length > 0)) {
    const site = work.stages.map((stage) => callSites.get(stage)?.action).findLast(Boolean);
    const file = site && findFile(site.path);
    const named = site && file !== undefined ? actionsAt(byFile.get(file) ?? [], site) : [];
    if (!site) unnamed.push(work);
    else if (file === undefined) placement.strangers.add(site.path.replace(/^.*[\\/]/, ""));
    else if (named.length === 0) placement.moved.add(`${file}:${site.line}`);
    const fitting = named.length > 1 ? likeliest(facts, work, named).actions : named;
    for (const { id, file: ran } of fitting.length > 0 ? fitting : named) {
      appendTo(placement.workAt, id, work);
      ranFiles.add(ran);
    }
  }

  // An action that the log has a line for did not run the work that it has none for.
  const candidates = unnamed.map((work) => {
    const open = (byKind.get(kindOf(work)) ?? []).filter(({ id }) => !placement.workAt.has(id));
    const { actions: fitting, isNamed } = likeliest(facts, work, open);
    const ran = fitting.filter(({ file }) => ranFiles.has(file));
    // With no table in common, only a file that is known to have run will do.
    return { work, actions: ran.length > 0 || (!isNamed && files.length > 1) ? ran : fitting, isNamed };
  });
  for (const group of groupedBy(candidates, (each) => each.actions.map(({ id }) => id).join("\n"))) {
    const [{ actions: fitting, isNamed }] = group;
    const [only] = fitting;
    const takesAll =
      fitting.length === 1 && only && isNamed && (only.isRepeated || /^(?:write|infer)$/.test(only.kind));
    const isInOrder =
      fitting.length === group.length &&
      fitting.every(({ origin, isRepeated }) => origin === only?.origin && !isRepeated);
    for (const [index, { work }] of group.entries()) {
      const action = takesAll ? only : isInOrder ? fitting[index] : undefined;
      if (action) appendTo(placement.workAt, action.id, work);
      else placement.unplaced.push(...work.stages);
    }
  }
  return placement;
}
