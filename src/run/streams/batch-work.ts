import { appendTo } from "../../base/collections.ts";
import { truncate } from "../../base/format.ts";
import { remembering } from "../../base/remember.ts";
import type { Run, Stage } from "../model.ts";
import { sumOf } from "../numbers.ts";
import { isInStream, purposeOf } from "../purpose.ts";
import { lengthOf } from "../spans.ts";
import type { Batch, Stream } from "./model.ts";
import { type Pace, pacesOf, rowsOf } from "./pace.ts";

const LONGEST_NAME = 60;
/** A query of fewer batches, as with the trigger Once, is advised as a batch job. */
const FEWEST_BATCHES = 2;

export function streamName({ kind, name, id }: Stream): string {
  return kind === "dstream" ? "DStream" : truncate(name ?? (id.split("-")[0] as string), LONGEST_NAME);
}

const stagesByBatch = remembering(({ stages }: Run): Map<string, Stage[]> => {
  const byBatch = new Map<string, Stage[]>();
  for (const stage of stages) {
    const batch = stage.job?.batch;
    if (batch && purposeOf(stage) !== "receiver") appendTo(byBatch, `${batch.streamId} ${batch.id}`, stage);
  }
  return byBatch;
});

/** Empty for a batch that ran no job, or that is only summarised. */
export function stagesOfBatch(run: Run, stream: Stream, { id, start, end }: Batch): Stage[] {
  // A restart runs the batch that was cut short again, under the same id.
  return (stagesByBatch(run).get(`${stream.id} ${id}`) ?? []).filter(
    (stage) => stage.end >= start && stage.start <= end,
  );
}

/** The recent batches that have their stages, and rows if any of them has. */
export function detailedBatches(run: Run, { stream, recent }: Pace): Batch[] {
  const detailed = recent.filter((batch) => stagesOfBatch(run, stream, batch).length > 0);
  const withRows = detailed.filter((batch) => rowsOf(batch) > 0);
  return withRows.length > 0 ? withRows : detailed;
}

/** A real batch of median length, so that its parts add up. */
export function typicalBatch(run: Run, pace: Pace): Batch {
  const detailed = detailedBatches(run, pace);
  const sorted = (detailed.length > 0 ? detailed : pace.recent).toSorted((a, b) => lengthOf(a) - lengthOf(b));
  return sorted[Math.ceil(sorted.length / 2) - 1] as Batch;
}

export function isStateStage({ rdds }: Stage): boolean {
  return rdds.some(({ name }) => name.includes("StateStore"));
}

export const taskMsOf = (stages: readonly Stage[]): number => sumOf(stages, ({ tasks }) => tasks.sum("durationMs"));

/** Whether a stream waits for data or for its trigger, unlike one that only took what was waiting. */
export function followsTheClock(run: Run): boolean {
  const paces = pacesOf(run);
  const areFinished =
    paces.length > 0 && paces.length === run.streams.length && paces.every(({ state }) => state === "finished");
  return !areFinished && run.stages.some(isInStream);
}

/** Whether streams are most of what the application does. It then runs until it is stopped, and has no run time. */
export const isStreamingApp = remembering((run: Run): boolean => {
  const goesOn = ({ stream, state }: Pace): boolean => stream.batches.length >= FEWEST_BATCHES && state !== "finished";
  if (!pacesOf(run).some(goesOn)) return false;
  const own = run.stages.filter(({ job }) => job?.batch);
  const other = run.stages.filter((stage) => !stage.job?.batch && purposeOf(stage) !== "receiver");
  const streamingMs = sumOf(run.streams, ({ batches }) => (batches.at(-1)?.end ?? 0) - (batches[0]?.start ?? 0));
  return taskMsOf(own) + (run.summarised?.taskMs ?? 0) >= taskMsOf(other) || 2 * streamingMs >= lengthOf(run.app);
});
