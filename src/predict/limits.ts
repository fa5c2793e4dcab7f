import { formatList } from "../base/format.ts";
import { isSecretKey } from "../privacy/secrets.ts";
import { leastSlotsOf } from "../run/gang.ts";
import { isAfterSqlShuffle } from "../run/partitioning.ts";
import { isLocal, reachesEnd, usesGpus } from "../run/platform.ts";
import { usesProfiles } from "../run/resource-profile.ts";
import { followsTheClock } from "../run/streams/batch-work.ts";
import { holdsCaches } from "./heap-need.ts";
import type { RunModel } from "./model.ts";
import { MOST_TASKS } from "./partition-count.ts";
import type { Shape } from "./shape.ts";

/** Past this many times the observed slots, what the tasks share may decide the time, and the log never saw that. */
const FAR = 4;

export const GPU_LIMIT = "The run used GPUs. Only task slots are modelled and priced, not a GPU or its memory.";

const MODELLED = new Set(
  `executor.instances executor.cores executor.memory executor.memoryOverhead executor.memoryOverheadFactor cores.max
  driver.memory driver.memoryOverhead driver.cores task.cpus memory.fraction default.parallelism
  dynamicAllocation.enabled dynamicAllocation.minExecutors dynamicAllocation.maxExecutors
  dynamicAllocation.initialExecutors dynamicAllocation.executorIdleTimeout dynamicAllocation.executorAllocationRatio
  dynamicAllocation.schedulerBacklogTimeout dynamicAllocation.sustainedSchedulerBacklogTimeout
  dynamicAllocation.shuffleTracking.enabled shuffle.service.enabled sql.shuffle.partitions sql.files.maxPartitionBytes
  sql.files.minPartitionNum sql.adaptive.enabled sql.adaptive.advisoryPartitionSizeInBytes
  sql.adaptive.coalescePartitions.enabled sql.adaptive.coalescePartitions.initialPartitionNum
  sql.adaptive.coalescePartitions.parallelismFirst sql.adaptive.coalescePartitions.minPartitionSize`
    .split(/\s+/)
    .map((key) => `spark.${key}`),
);

export function isModelled(key: string): boolean {
  return MODELLED.has(key);
}

/** What makes any prediction from this log doubtful. */
export function limitsOfLog({ facts: { run } }: RunModel): string[] {
  const lost = run.stages.some(({ attempt, failures }) => attempt > 0 || failures.length > 0);
  return [
    run.jobs.at(-1)?.status === "failed" && "The run ended in a failure, so this is the time to reach that failure.",
    !reachesEnd(run) && "The log stops early, so this is the time to reach its last event.",
    !run.hasAllTasks && "Tasks are missing from the log, and their stages are taken to last as long on any shape.",
    followsTheClock(run) &&
      "A stream in this log shows too little to be modelled, so its batches are taken to be the same on any shape.",
    usesProfiles(run) &&
      "The job's code sizes executors with resource profiles. No setting changes those, and they are priced like the others.",
    lost && "Failed tasks and retried stages are taken to happen again.",
  ].filter((limit) => limit !== false);
}

/** Where a change is outside what the model knows. */
export function limitsOfChange(model: RunModel, shape: Shape): string[] {
  const { observed, facts } = model;
  const { run } = facts;
  const keys = [...shape.changed.keys()];
  const unknown = keys
    .filter((key) => !isModelled(key) && !shape.advised.has(key))
    .map((key) => (isSecretKey(key) ? "a secret setting" : key));
  const confs = [...new Set(run.stages.map(({ conf }) => conf))];
  const inCode = keys.filter((key) => confs.some(({ entries }) => entries.get(key) !== run.conf.entries.get(key)));
  const growth = (shape.executors * shape.slots) / (observed.executors * observed.slots);
  const shuffles = run.stages.some(isAfterSqlShuffle);
  return [
    unknown.length > 0 && `The effect of ${formatList(unknown)} is not modelled, and is left out.`,
    inCode.length > 0 &&
      `The job sets ${formatList(inCode)} in its own code, which wins where it does.${inCode.every((key) => shape.advised.has(key)) ? " This assumes that it is changed there." : ""}`,
    keys.includes("spark.sql.shuffle.partitions") &&
      !shuffles &&
      "No stage of this run takes its number of tasks from spark.sql.shuffle.partitions.",
    keys.includes("spark.sql.adaptive.enabled") &&
      "Of adaptive query execution (AQE) the coalescing of partitions is modelled. Its other joins and its splitting of skew count only where a finding of `analyze` asks for them.",
    keys.some((key) => key.includes("memoryOverhead")) &&
      "Overhead counts only in the cost. Whether a container would be killed for lack of it is not modelled.",
    isLocal(run) &&
      shape.executors > 1 &&
      "The run was in local mode. Further executors are taken to be like its driver, with no network between them.",
    growth > FAR &&
      `At over ${FAR} times the task slots of the run, tasks are taken to slow down as they did on another cluster. Storage or the driver may limit this one sooner.`,
    shape.inputScale !== 1 &&
      "Every table is taken to grow alike, and each join and aggregate in proportion. A broadcast join may turn into a shuffle, which is not modelled.",
    shape.executors * shape.slots < leastSlotsOf(facts) &&
      `A stage has ${leastSlotsOf(facts)} tasks that must run at once. On fewer slots the job hangs or fails, unless the code asks for fewer.`,
    usesGpus(run) && growth !== 1 && GPU_LIMIT,
    !holdsCaches(model, shape) && "The job caches data, which may no longer fit. Computing it again is not modelled.",
    model.tasksOn(shape).includes(MOST_TASKS) &&
      "A stage would have over a million tasks, and is simulated with a million.",
  ].filter((limit) => limit !== false);
}
