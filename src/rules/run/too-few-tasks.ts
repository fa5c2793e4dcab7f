import { counted, formatDuration } from "../../base/format.ts";
import type { Facts } from "../../run/facts.ts";
import type { Stage } from "../../run/model.ts";
import { median, sumOf } from "../../run/numbers.ts";
import { partitioningOf } from "../../run/partitioning.ts";
import { byCause, defineRule, type Hit, main } from "../diagnosis/run-rule.ts";
import { elsewhere, stageName } from "../diagnosis/words.ts";
import type { Remedy } from "../remedies/heap.ts";
import { morePartitions } from "../remedies/partitioning.ts";

/** However finely work is split, a task takes about this long to get going. */
const FLOOR_MS = 1000;
const TASKS_PER_SLOT = 2;

interface Shortage extends Hit {
  slots: number;
  runMs: number;
}

export const tooFewTasks = defineRule({
  id: "too-few-tasks",
  summary: "A long stage has fewer tasks than the application has cores, and the rest stand idle.",
  thresholds: { minTaskMs: 4000, maxTasksPerSlot: 0.75 },
  check: (facts, { minTaskMs, maxTasksPerSlot }) =>
    byCause(
      facts.run.stages
        // A retry runs only the tasks that were lost.
        .filter((stage) => stage.attempt === 0 && stage.end - stage.start >= minTaskMs && stage.rdds.length > 0)
        .filter((stage) => stage.plannedTasks <= maxTasksPerSlot * facts.slotsDuring(stage))
        .map((stage) => shortageOf(facts, stage))
        .filter(({ runMs }) => runMs >= minTaskMs),
      ({ stage }) => partitioningOf(stage).replace("coalesced", "sql-shuffle"),
      (hits) => {
        const [{ stage, slots, runMs }] = hits;
        return {
          title: "Too few tasks",
          message: `Only ${counted(stage.plannedTasks, "task")} of about ${formatDuration(runMs)} ran in ${stageName(stage)}, with room for ${slots} at once.${elsewhere(hits)}`,
          fix: remedy(facts, hits[0]).fix,
          changes: main(hits).flatMap((hit) => remedy(facts, hit).changes),
          basis: "modelled",
          evidence: { tasks: stage.plannedTasks, slots, medianRunMs: runMs },
        };
      },
    ),
});

function shortageOf(facts: Facts, stage: Stage): Shortage {
  const { tasks } = stage;
  const { rows, medianMs } = facts.spreadOf(stage);
  // What a task takes beyond the median is skew or a slow host, which more tasks do not fix.
  const wallMs = sumOf(rows, (row) => {
    const launch = tasks.at(row, "launchTime");
    return facts.spreadableShare(
      launch + FLOOR_MS + tasks.at(row, "deserializeMs"),
      launch + Math.min(medianMs, tasks.at(row, "durationMs")),
    );
  });
  return { stage, wallMs, slots: facts.slotsDuring(stage), runMs: median(rows.map((row) => tasks.at(row, "runMs"))) };
}

function remedy(facts: Facts, { stage, slots }: Shortage): Remedy {
  return morePartitions(facts, stage, TASKS_PER_SLOT * slots, `gives every core work in ${stageName(stage)}`);
}
