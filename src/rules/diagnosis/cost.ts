import { MIB, NS_PER_MS } from "../../base/format.ts";
import { remembering } from "../../base/remember.ts";
import type { Facts } from "../../run/facts.ts";
import type { Stage } from "../../run/model.ts";
import { largestBy, ratio, sumOf } from "../../run/numbers.ts";
import type { Operator } from "../../run/operators.ts";
import type { Hit } from "./run-rule.ts";

/** A task this long has outlasted its JVM's warming up. */
export const WARM_MS = 30_000;

/** One core's pace at hashing, serialising and compressing rows on one side of a shuffle. */
const SHUFFLE_MS_PER_ROW = 0.0003;
const SHUFFLE_BYTES_PER_MS = (200 * MIB) / 1000;
const LARGEST_SHUFFLE_SHARE = 0.6;

/** Task time in a stage as wall time. A model may overshoot, so it claims at most `largestShare` of the stage. */
export function hitFor(facts: Facts, stage: Stage, taskMs: number, largestShare: number): Hit {
  return {
    stage,
    wallMs: facts.shareOf(stage) * Math.min(largestShare, ratio(Math.max(0, taskMs), stage.tasks.sum("durationMs"))),
  };
}

export function shareHit(facts: Facts, stage: Stage, share: number): Hit {
  return { stage, wallMs: facts.shareOf(stage) * share };
}

/** Charges an operator's task time to the longest of its stages. */
export function operatorHit(
  facts: Facts,
  operator: Operator,
  taskMs: number,
  largestShare: number,
): (Hit & { operator: Operator })[] {
  const stage = largestBy(operator.stages, (each) => facts.shareOf(each));
  return stage ? [{ ...hitFor(facts, stage, taskMs, largestShare), operator }] : [];
}

/** What a stage would save if it did not write its shuffle. */
export function shuffleWriteHit(facts: Facts, stage: Stage): Hit {
  const { tasks } = stage;
  const modelledMs =
    tasks.sum("shuffleWriteRecords") * SHUFFLE_MS_PER_ROW + tasks.sum("shuffleWriteBytes") / SHUFFLE_BYTES_PER_MS;
  return hitFor(facts, stage, Math.max(modelledMs, tasks.sum("shuffleWriteNs") / NS_PER_MS), LARGEST_SHUFFLE_SHARE);
}

const sortMsOf = remembering(({ planNodes }: Stage): number =>
  sumOf(planNodes, ({ metrics }) => metrics["sort time"] ?? 0),
);

/** What a stage would save if it neither read its shuffle nor sorted it. */
export function shuffleReadHit(facts: Facts, stage: Stage): Hit {
  const { tasks } = stage;
  const modelledMs =
    tasks.sum("shuffleReadRecords") * SHUFFLE_MS_PER_ROW + tasks.shuffleReadBytes / SHUFFLE_BYTES_PER_MS;
  return hitFor(facts, stage, modelledMs + sortMsOf(stage) + tasks.sum("fetchWaitMs"), LARGEST_SHUFFLE_SHARE);
}

/** Whether work is done outside the JVM's task threads, where Spark's CPU time does not see it. */
export const worksOutsideJvm = remembering(({ rdds, planNodes }: Stage): boolean => {
  const names = [
    ...rdds.flatMap(({ name, operation = "" }) => [name, operation]),
    ...planNodes.map(({ name }) => name),
  ];
  return names.some((name) =>
    /Python|Pandas|Arrow|^RRDD|InR\b|Piped|Script|Gpu|Photon|Comet|Velox|Transformer/.test(name),
  );
});

/** The time in which a stage's tasks neither computed nor did anything else that Spark measures. */
export function waitingMs({ tasks }: Stage): number {
  const accounted =
    (tasks.sum("cpuNs") + tasks.sum("shuffleWriteNs")) / NS_PER_MS + tasks.sum("gcMs") + tasks.sum("fetchWaitMs");
  return Math.max(0, tasks.sum("runMs") - accounted);
}
