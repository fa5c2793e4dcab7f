import { appendTo } from "../../base/collections.ts";
import { remembering } from "../../base/remember.ts";
import { type Call, isData, type Program } from "./model.ts";

type Group = "actions" | "reads" | "discarded" | "steps" | "settings" | "withCaptures";

/** The calls of one group, or those with any of some names. */
export type Selection = Group | readonly string[] | ReadonlySet<string>;

const indexOf = remembering(({ calls }: Program) => {
  const byName = new Map<string, Call[]>();
  const groups: Record<Group, Call[]> = {
    actions: [],
    reads: [],
    discarded: [],
    steps: [],
    settings: [],
    withCaptures: [],
  };
  for (const call of calls) {
    const { name, role, result, on, isDiscarded } = call;
    appendTo(byName, name, call);
    if (role === "action") groups.actions.push(call);
    if (result.storage) groups.reads.push(call);
    if (isDiscarded) groups.discarded.push(call);
    if (call.captures) groups.withCaptures.push(call);
    if (isData(result)) groups.steps.push(call);
    if (on?.kind === "builder" || on?.kind === "conf" || on?.kind === "runtimeConf") groups.settings.push(call);
  }
  return { byName, groups };
});

export const byOrder = (a: Call, b: Call): number => a.result.id - b.result.id;

/** In the order of the program. */
export function callsOf(program: Program, selection: Selection): readonly Call[] {
  const { byName, groups } = indexOf(program);
  if (typeof selection === "string") return groups[selection];
  return [...selection].flatMap((name) => byName.get(name) ?? []).sort(byOrder);
}
