import { quantile } from "../run/numbers.ts";
import type { Partitioning } from "../run/partitioning.ts";
import { gcFactor, heapFullness, memoryNeeds, spillBytes, spillMsPerByte, taskBytesOf } from "./memory-effects.ts";
import { hotShares, repartition } from "./repartition.ts";
import type { Shape } from "./shape.ts";
import type { StageWork } from "./stage-work.ts";

/** What even an empty task spends in its own code. */
const EMPTY_TASK_MS = 4;

const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** A stage's task times when it is cut into `count` tasks on another shape. */
export function taskTimes(
  work: StageWork,
  kind: Partitioning,
  observed: Shape,
  shape: Shape,
  count: number,
): Float64Array {
  const had = work.ms.length;
  const hadBytes = taskBytesOf(observed, had);
  const taskBytes = taskBytesOf(shape, count);
  const fullness = heapFullness(work, observed, shape, count);
  if (count === had && taskBytes === hadBytes && fullness === heapFullness(work, observed, observed, had))
    return work.ms;

  const needs = memoryNeeds(work, hadBytes);
  const msPerByte = spillMsPerByte(total(work.spilledBytes), total(work.ms));
  const fixedMs = count === had ? 0 : Math.min(work.overheadMs + EMPTY_TASK_MS, 0.9 * quantile(work.ms, 0.5));
  const ownMs = work.ms.map((ms, entry) => ms - fixedMs - msPerByte * (work.spilledBytes[entry] as number));
  const move = count === had ? undefined : repartition(hotShares(work.size, work.ms, kind !== "files"), count);
  const newNeeds = move?.(needs) ?? needs;
  const slowdown = gcFactor(work, fullness);
  return (move?.(ownMs) ?? ownMs).map(
    (ms, entry) => fixedMs + slowdown * Math.max(0, ms + msPerByte * spillBytes(newNeeds[entry] as number, taskBytes)),
  );
}
