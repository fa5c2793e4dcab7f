import { GIB, MIB } from "../../base/format.ts";
import { HEADROOM } from "../../predict/streams/capacity.ts";
import { busySlotsOf, type Load, type StageLoad } from "../../predict/streams/load.ts";
import { largestBy } from "../../run/numbers.ts";
import { isStateStage } from "../../run/streams/batch-work.ts";
import { multipleAtLeast } from "./change.ts";

/** What one partition holds comfortably. A restart loads it whole. Guesses. */
const PARTITION_BYTES = { heap: 128 * MIB, rocksdb: GIB, other: 128 * MIB };
const PARTITION_ROWS_IN_BATCH = 100_000;

/** The stage of the state operator with the most tasks. */
export function stateStageOf({ stages }: Load): StageLoad | undefined {
  return largestBy(
    stages.filter(({ stage }) => isStateStage(stage)),
    ({ rates }) => rates.length,
  );
}

/** One for each slot that it has or needs, or more for a large state. */
export function statePartitionsFor(load: Load, slots: number): number {
  const bySize = load.pace.stream.stateOperators.map(({ kind, bytes }) => bytes / PARTITION_BYTES[kind]);
  const byRows = (stateStageOf(load)?.stage.tasks.sum("shuffleReadRecords") ?? 0) / PARTITION_ROWS_IN_BATCH;
  const bySlots = (load.peakFactor * busySlotsOf(load)) / HEADROOM.safe.utilisation;
  return multipleAtLeast(Math.max(1, bySlots, byRows, ...bySize), Math.max(1, slots));
}
