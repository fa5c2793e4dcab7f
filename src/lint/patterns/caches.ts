import { remembering } from "../../base/remember.ts";
import { runTogether } from "../flow/lineage.ts";
import type { Call, Value } from "../flow/model.ts";
import { CACHES, RDD_VIEWS, SHUFFLES } from "../flow/spark-api.ts";

/** A checkpoint, or a helper that is named after a way to keep data. */
const KEEPS = /(?<!un|is_?)(?:cache|persist)|checkpoint/i;

const isCache = ({ name, role }: Call): boolean => role === "step" && CACHES.has(name);

export interface Caching {
  caches: Call[];
  releases: Call[];
  /** It is kept in some way whose time is not followed. */
  isKept: boolean;
}

/** `cache` marks the value that it is called on and gives it back, so either may be the one that is unpersisted. */
export const cachingOf = remembering(({ call, uses }: Value): Caching => {
  const caches = uses.filter(isCache);
  const keeps = (each: Call): boolean => !isCache(each) && KEEPS.test(each.name);
  const all = [...uses, ...caches.flatMap(({ result }) => result.uses)];
  return {
    caches,
    releases: caches.length > 0 ? all.filter(({ name }) => name === "unpersist") : [],
    isKept: (call !== undefined && keeps(call)) || uses.some((use) => keeps(use) && !isEagerCheckpoint(use)),
  };
});

/** A DataFrame's checkpoint keeps its result, and not the DataFrame that it is called on. */
function isEagerCheckpoint({ on, role }: Call): boolean {
  return on?.kind === "frame" && role === "step";
}

/** At any time. */
export function isCached(value: Value): boolean {
  const { caches, isKept } = cachingOf(value);
  return isKept || caches.length > 0 || (value.call !== undefined && isCache(value.call));
}

/** Spark keeps an RDD's shuffle files, and starts from them the next time. It does not for a DataFrame's. */
export function keepsShuffle({ kind, call }: Value): boolean {
  return kind === "rdd" && call !== undefined && (SHUFFLES.has(call.name) || RDD_VIEWS.has(call.name));
}

export const isBefore = (earlier: Call, later: Call): boolean => earlier.result.id < later.result.id;

/** The `unpersist` that has surely emptied a value's cache by the time of an action. */
export function releaseBefore(value: Value, action: Call): Call | undefined {
  const { caches, releases } = cachingOf(value);
  const last = caches.findLast((cache) => isBefore(cache, action));
  return releases.find(
    (release) =>
      last &&
      isBefore(last, release) &&
      isBefore(release, action) &&
      runTogether(release, action) &&
      release.arms.length <= action.arms.length,
  );
}

/** Whether a value is marked for caching when an action runs. */
export function isMarkedAt(value: Value, action: Call): boolean {
  const { caches } = cachingOf(value);
  const isMarked = caches.some((cache) => cache.entry !== action.entry || isBefore(cache, action));
  return isMarked && !releaseBefore(value, action);
}
