import { isSmall } from "../flow/extent.ts";
import { isCarried, MOST_STEPS, runTogether, upstream } from "../flow/lineage.ts";
import { type Call, isData, type Loop, type Value } from "../flow/model.ts";
import { PEEKS } from "../flow/spark-api.ts";
import { displayName, storageOf, UNNAMED } from "../sizes/stored.ts";
import { cachingOf, isBefore, isMarkedAt, keepsShuffle, releaseBefore } from "./caches.ts";
import { isKept, type Work, workBehind } from "./work.ts";

const MOST_WITNESSES = 8;
const MOST_CANDIDATES = 4;

export const isPeek = ({ name, on }: Call): boolean => PEEKS.has(name) || on?.call?.name === "limit";

/** Data that Spark computes a second time. */
export interface Reuse {
  shared: Value;
  work: Work;
  /** The action that computed it before. In a loop, that is the same one. */
  first: Call;
  loop?: Loop | undefined;
}

const inOrder = (a: Call, b: Call): [Call, Call] => (isBefore(a, b) ? [a, b] : [b, a]);

/** Data, or a list or a map that has been made of it. */
function mayHoldRows(value: Value): boolean {
  return isData(value) ? value.kind !== "writer" : value.items !== undefined;
}

/** A call of a function that is not followed. A view or a list may never be read. */
function isHandOver({ role, name, on }: Call): boolean {
  return (
    role === "opaque" &&
    /^\w/.test(name) &&
    !(on && isData(on)) &&
    !/^(?:for|yield|merge|display|info|debug)$/.test(name)
  );
}

/** With no costly step, a second action still reads the source again. */
function scanIn(lineage: readonly Value[], isReady: (value: Value) => boolean, before = 0): Work | undefined {
  const source = lineage.find((value) => value.inputs.length === 0 && !isReady(value) && !isSmall(value));
  // Two actions right on a table each read only the columns that they need.
  if (!source || (source.storage && source === lineage[0] && before < 2)) return undefined;
  return { what: source.storage ? `scan of ${displayName(source)}` : "earlier steps", shuffles: false, heavy: false };
}

/** Goes through a program's actions in order, and knows which shuffles have run and which caches are full. */
export class Actions {
  private readonly computedBy = new Map<Value, Call[]>();
  /** What a later action starts from: a cache that an action has filled, or an RDD's shuffle that one has run. */
  private readonly filled = new Set<Value>();
  private readonly settled = new Set<Value>();
  /** By table or path, the last action that wrote it. */
  private readonly writes = new Map<string, Call>();

  /** From now on the value counts as cached, so that one missing cache is one finding. */
  settle(value: Value): void {
    this.settled.add(value);
  }

  noteChange(call: Call): void {
    this.writes.set(storageOf(call).name.toLowerCase(), call);
  }

  /** Runs an action. Gives what it computes after an earlier action or round has. */
  run(action: Call, rows: Value): Reuse | undefined {
    const isReady = (value: Value): boolean => this.isReady(value, action);
    const computed = upstream(rows, isReady).filter((value) => !isReady(value) && /^(?:frame|rdd)$/.test(value.kind));
    const reuse = this.reuseAmong(computed, action, isReady) ?? this.reuseInLoop(computed, action, rows);
    for (const value of computed) {
      const before = this.computedBy.get(value) ?? [];
      // A full action is the better witness, so it comes first.
      this.computedBy.set(value, (isPeek(action) ? [...before, action] : [action, ...before]).slice(0, MOST_WITNESSES));
      if (keepsShuffle(value) || isMarkedAt(value, action)) this.filled.add(value);
    }
    if (rows.kind === "writer") this.noteChange(action);
    return reuse;
  }

  /** Data that an action has computed, and that also goes to code that is out of sight. */
  handedOn(): Reuse[] {
    const found = new Map<Call, Reuse>();
    const isReady = (value: Value): boolean => this.settled.has(value) || isKept(value);
    for (const [shared, [first]] of this.computedBy) {
      if (!first || isPeek(first) || found.has(first) || isReady(shared) || !this.leaves(shared, first)) continue;
      const work = workBehind(shared, isReady) ?? scanIn(upstream(shared, isReady), isReady);
      if (work) found.set(first, { shared, work, first });
    }
    return [...found.values()];
  }

  private leaves(shared: Value, action: Call): boolean {
    const values = new Set([shared]);
    for (const value of values) {
      if (value.isReturned || value.uses.some((use) => isHandOver(use) && runTogether(...inOrder(use, action))))
        return true;
      if (values.size + value.uses.length > MOST_STEPS) break;
      for (const { result } of value.uses) if (mayHoldRows(result) && !this.computedBy.has(result)) values.add(result);
    }
    return false;
  }

  private isReady(value: Value, action: Call): boolean {
    const { isKept: isOutOfSight, caches } = cachingOf(value);
    if (isOutOfSight || this.settled.has(value)) return true;
    if (keepsShuffle(value) && this.filled.has(value)) return true;
    if (caches.length === 0) return false;
    // A cache that is released while it is empty is `unused-cache`'s.
    if (releaseBefore(value, action)) return !this.filled.has(value);
    return this.filled.has(value) || caches.some(({ entry }) => entry !== action.entry);
  }

  private reuseAmong(computed: readonly Value[], action: Call, isReady: (value: Value) => boolean): Reuse | undefined {
    const seen = new Set<Value>();
    let tried = 0;
    let light: Reuse | undefined;
    for (const shared of computed) {
      const first = seen.has(shared)
        ? undefined
        : this.computedBy.get(shared)?.find((each) => runTogether(each, action));
      if (!first) continue;
      const lineage = upstream(shared, isReady);
      const work = lineage.some((value) => this.wasRewritten(value, first))
        ? undefined
        : (workBehind(shared, isReady) ?? scanIn(lineage, isReady, this.computedBy.get(shared)?.length));
      const reuse = work && { shared, work, first };
      if (work?.heavy) return reuse;
      light ??= reuse;
      if (++tried >= MOST_CANDIDATES) break;
      for (const value of lineage) seen.add(value);
    }
    return light;
  }

  /** Then the second action is meant to see other rows, and Spark would empty a cache anyway. */
  private wasRewritten({ storage }: Value, since: Call): boolean {
    const write = storage && storage.name !== UNNAMED ? this.writes.get(storage.name.toLowerCase()) : undefined;
    return write !== undefined && write.result.id >= since.result.id;
  }

  private reuseInLoop(computed: readonly Value[], action: Call, rows: Value): Reuse | undefined {
    // A loop whose item picks the data is `action-in-loop`'s.
    const loop = action.loops.findLast((each) => !each.leftEarly && each.rounds !== 1 && !rows.varies.includes(each));
    if (!loop) return undefined;
    const isOlder = ({ call }: Value): boolean => call !== undefined && !call.loops.includes(loop);
    // What a variable held before the loop may be gone after the first round, which also fills the caches.
    const isGone = (value: Value): boolean => isCarried(value) || this.settled.has(value) || isKept(value);
    const everyRound = new Set(upstream(rows, isGone).filter((value) => !isGone(value)));
    const shared = computed.find(
      (value) => everyRound.has(value) && isOlder(value) && action.arms.length === value.call?.arms.length,
    );
    const work = shared && workBehind(shared);
    return work && { shared, work, first: action, loop };
  }
}
