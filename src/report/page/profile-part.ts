import { counted, truncate } from "../../base/format.ts";
import type { Step } from "../../profile/model.ts";
import { stepsOf } from "../../profile/stage-steps.ts";
import type { Facts } from "../../run/facts.ts";
import type { Stage } from "../../run/model.ts";
import { sumOf } from "../../run/numbers.ts";
import type { ProfileItem } from "../analyze/profile-item.ts";
import { type Timed, totalTime } from "./timed.ts";

/** The page finds an item's operators by its name, so every copy of a name is cut alike. */
const LONGEST_NAME = 160;

export type TimedStep = Step & Timed;

/** A stage's steps, each with its part of the stage's wall time. */
export function timedSteps(facts: Facts, stage: Stage): TimedStep[] {
  return stepsOf(facts, stage).map((step) => ({
    ...step,
    name: truncate(step.name, LONGEST_NAME),
    wallMs: step.share * facts.shareOf(stage),
  }));
}

/** The largest items, and one for the rest, so that they still add up. The costliest query or job always stays. */
export function profileWithin(items: readonly ProfileItem[], mostItems: number, mostChildren: number): ProfileItem[] {
  const mainWork = items.find(({ stages }) => stages.length > 0);
  const isKept = (item: ProfileItem, rank: number): boolean => rank < mostItems || item === mainWork;
  const kept = items.filter(isKept).map(({ table: _table, path: _path, keys: _keys, ...item }) => ({
    ...item,
    name: truncate(item.name, LONGEST_NAME),
    stages: item.stages.slice(0, 1),
    children: profileWithin(item.children, mostChildren, 0),
  }));
  const rest = items.filter((item, rank) => !isKept(item, rank));
  return rest.length > 0 ? [...kept, together(rest)] : kept;
}

function together(items: readonly ProfileItem[]): ProfileItem {
  return {
    name: `${counted(items.length, "smaller item")}, listed by --format json`,
    kind: "other",
    ...totalTime(items),
    coreMs: sumOf(items, ({ coreMs }) => coreMs),
    stages: [],
    children: [],
  };
}
