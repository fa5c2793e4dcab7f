import { isSmall } from "../flow/extent.ts";
import { isCarried, upstream } from "../flow/lineage.ts";
import { type Call, type Loop, names, operands, type Value } from "../flow/model.ts";

/** A variable that a loop builds up, round by round. */
export interface Accumulation {
  start: Value;
  /** The calls between the start of a round and its end. */
  steps: Call[];
  rounds: number | undefined;
  loops: Loop[];
}

/** From so many rounds on, the time to analyse a growing plan or to start jobs shows. A guess. */
const MANY_ROUNDS = 10;
const LONG_LISTS = names(
  "columns dtypes fields fieldNames names collect collectAsList toLocalIterator ls listdir glob iglob date_range",
);
const SAME_LENGTH = names("list sorted enumerate zip zipWithIndex tqdm toSeq toList toArray asScala asList map yield");
const PLURAL_OF_MANY = /(?:^|_|[a-z](?=[A-Z]))(?:files|paths|dates|days|hours)(?:_?list)?$/i;

/** Whether the code shows that a loop has many rounds: it counts them, or goes over all columns, rows or files. */
export function isLong({ rounds, over }: Loop): boolean {
  if (rounds !== undefined) return rounds >= MANY_ROUNDS;
  let list = over;
  while (list?.call && SAME_LENGTH.has(list.call.name)) {
    const { name, args } = list.call;
    if (name === "yield" && list.isFiltered) return false;
    list = name === "yield" ? args[1] : operands(list.call).find(({ kind }) => kind !== "symbol");
  }
  // The `collect` of Scala's collections is a filter.
  if (list?.call?.name === "collect" && list.call.role !== "action") return false;
  const isOfSmallRows = list?.call?.on?.extent === "small";
  return (LONG_LISTS.has(list?.call?.name ?? "") && !isOfSmallRows) || PLURAL_OF_MANY.test(over?.variable ?? "");
}

/** Whether a step runs in each of many rounds, and not only in those that a condition picks. */
export function isRepeatedOften({ arms }: Call, { start, rounds, loops }: Accumulation): boolean {
  const isConditional = arms.length > (start.call?.arms.length ?? 0) || loops.some(({ skips }) => skips);
  return !isConditional && (rounds === undefined ? loops.some(isLong) : rounds >= MANY_ROUNDS);
}

/** The calls that lead from the start of a round to its end, in order. */
function stepsFrom(start: Value): Call[] {
  if (start.steps) return start.steps;
  const reached = new Set([start]);
  const steps: Call[] = [];
  for (const value of start.next ? upstream(start.next, isCarried).sort((a, b) => a.id - b.id) : []) {
    if (!value.call || isCarried(value) || !value.inputs.some((input) => reached.has(input))) continue;
    reached.add(value);
    steps.push(value.call);
  }
  start.steps = steps;
  return steps;
}

/** The accumulation that a call is a step of. */
export function accumulationAt(call: Call): Accumulation | undefined {
  if (call.loops.length === 0) return undefined;
  const start = upstream(call.result, isCarried).find((value) => isCarried(value) && stepsFrom(value).includes(call));
  if (!start) return undefined;
  const loops = call.loops.filter((loop) => start.carries.includes(loop));
  return { start, steps: stepsFrom(start), rounds: roundsOf(loops), loops };
}

function roundsOf(loops: readonly Loop[]): number | undefined {
  return loops.some(({ rounds }) => rounds === undefined)
    ? undefined
    : loops.reduce((all, { rounds = 1 }) => all * rounds, 1);
}

/** An action that a loop runs on other data in each round, and that waits for no earlier round. */
export interface Repetition {
  loop: Loop;
  /** Every round reads the same sources. */
  rereads: boolean;
}

export function repetitionOf(action: Call, minRounds: number): Repetition | undefined {
  const { role, on, loops, result } = action;
  if (role !== "action" || !on) return undefined;
  const loop = loops.findLast((each) => on.varies.includes(each) && (each.rounds ?? minRounds) >= minRounds);
  if (!loop || loop.leftEarly || result.carries.includes(loop)) return undefined;
  const rows = on.kind === "writer" ? upstream(on).find(({ kind }) => kind !== "writer") : on;
  const sources = upstream(on).filter((value) => value.inputs.length === 0 && !isSmall(value));
  if (!rows?.varies.includes(loop) || sources.length === 0) return undefined;
  return { loop, rereads: sources.every(({ varies }) => !varies.includes(loop)) };
}
