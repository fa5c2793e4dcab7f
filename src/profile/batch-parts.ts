import { groupedBy } from "../base/collections.ts";
import type { Facts } from "../run/facts.ts";
import type { Stage } from "../run/model.ts";
import { ratio, sumOf } from "../run/numbers.ts";
import { clip, lengthOf, totalLength, union } from "../run/spans.ts";
import { isStateStage, stagesOfBatch, taskMsOf } from "../run/streams/batch-work.ts";
import type { Batch, Stream } from "../run/streams/model.ts";
import type { Basis, DriverKind, ItemKind } from "./model.ts";
import { stepsOf } from "./stage-steps.ts";

interface Phase {
  name: string;
  kind: DriverKind;
  ms: number;
}

export interface BatchPart {
  name: string;
  kind: ItemKind;
  wallMs: number;
  basis: Basis;
  children: BatchPart[];
}

export const IN_THE_SINK = { name: "Driver work around the tasks", kind: "driver" } as const;

/** What Spark times of a batch, apart from the sink's part, in which the tasks run. */
export function timedPhases({ progress }: Batch): Phase[] {
  if (!progress) return [];
  return [
    { name: "Find the sources' offsets", kind: "listing", ms: progress.offsetsMs },
    { name: "Plan the batch", kind: "planning", ms: progress.planningMs },
    { name: "Write the offset and commit logs", kind: "commit", ms: progress.offsetLogMs + progress.commitLogMs },
  ];
}

/** Where one batch's time went, in the order in which it passed. The parts add up to the batch. */
export function partsOfBatch(facts: Facts, stream: Stream, batch: Batch): BatchPart[] {
  const stages = stagesOfBatch(facts.run, stream, batch);
  const part = (name: string, kind: ItemKind, wallMs: number, basis: Basis = "measured"): BatchPart => ({
    ...{ name, kind, wallMs, basis },
    children: [],
  });
  const timed = timedPhases(batch);
  const timedMs = sumOf(timed, ({ ms }) => ms);
  // With asynchronous progress tracking, the logs are written beside the batch.
  const scale = Math.min(1, ratio(lengthOf(batch), timedMs));
  const phases = timed.map(({ name, kind, ms }) => part(name, kind, scale * ms));
  const sink = part(IN_THE_SINK.name, IN_THE_SINK.kind, lengthOf(batch) - scale * timedMs);
  const stagesMs = Math.min(sink.wallMs, totalLength(union(stages.map((stage) => clip(stage, batch)))));
  const stateMs = taskMsOf(stages.filter(isStateStage));
  const commitShare = Math.min(1, ratio(batch.progress?.stateCommitMs ?? 0, stateMs));
  const wallOf = (stage: Stage): number => stagesMs * ratio(lengthOf(stage), sumOf(stages, lengthOf));
  const commitMs = commitShare * sumOf(stages.filter(isStateStage), wallOf);
  const steps = stages.flatMap((stage) =>
    stepsOf(facts, stage).map(({ name, kind, share, basis }) =>
      part(name, kind, share * wallOf(stage) * (isStateStage(stage) ? 1 - commitShare : 1), basis),
    ),
  );
  const children = groupedBy(steps, ({ name }) => name)
    .map((same) => ({ ...same[0], wallMs: sumOf(same, ({ wallMs }) => wallMs) }))
    .sort((a, b) => b.wallMs - a.wallMs);
  const ofKind = (kind: ItemKind): BatchPart[] => phases.filter((phase) => phase.kind === kind);
  return [
    ...ofKind("listing"),
    ...ofKind("planning"),
    { ...part("Run the tasks", "job", stagesMs - commitMs), children },
    part("Commit the state", "commit", commitMs, "estimated"),
    stages.length > 0 ? { ...sink, wallMs: sink.wallMs - stagesMs } : { ...sink, name: "Run the batch" },
    ...ofKind("commit"),
  ].filter(({ wallMs }) => wallMs > 0);
}
