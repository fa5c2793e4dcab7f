import { type Change, settingText } from "../rules/remedies/change.ts";
import type { SparkConf } from "../spark/conf.ts";

/** Stands for the rule of a change that only makes room for others. */
export const FIT = "fit";

export interface AdvisedChange extends Change {
  rule: string;
  /** The wall time that its finding costs. */
  savingMs: number;
  /** Without it the job fails. */
  vital: boolean;
}

/** One change for each setting. Bounds in one direction give the furthest; against each other, the earlier wins. */
export function furthest<Each extends Change>(changes: readonly Each[]): Each[] {
  const merged = new Map<string, Each>();
  for (const change of changes) {
    const known = merged.get(change.key);
    if (!known) merged.set(change.key, change);
    else if (goesFurther(change, known))
      merged.set(change.key, { ...known, value: change.value, reason: change.reason });
  }
  return [...merged.values()];
}

function goesFurther(change: Change, known: Change): boolean {
  if (change.bound !== known.bound || change.bound === "exactly") return false;
  return change.bound === "atLeast" ? change.value > known.value : change.value < known.value;
}

export function settingsOf(changes: readonly Change[]): Record<string, string> {
  return Object.fromEntries(furthest(changes).map((change) => [change.key, settingText(change)]));
}

export function applied(conf: SparkConf, changes: readonly Change[]): SparkConf {
  return conf.with(Object.entries(settingsOf(changes)));
}
