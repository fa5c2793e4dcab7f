import { counted, formatCount } from "../../base/format.ts";
import { formatCores, formatMiB } from "../../cluster/words.ts";
import { mibToSetting } from "../../spark/units.ts";
import { demandOf, EXECUTOR_KEYS } from "./demand.ts";
import { largestFittingHeap } from "./fitting-heap.ts";
import { bySetting, type ConfigRule } from "./rule.ts";

/** A heap that must shrink further than this is another design, not a correction. */
const SMALLEST_SHARE_OF_HEAP = 0.7;

export const fewerExecutors: ConfigRule = {
  id: "fewer-executors",
  summary: "The cluster grants fewer executors than the job asks for.",
  check(context) {
    const {
      cluster,
      local,
      grant: { executor, fit },
    } = context;
    const demand = demandOf(context);
    if (local || !fit || !demand || fit.executors === 0 || fit.executors >= demand.executors) return [];
    const each = cluster.apps > 1 ? ` for each of ${cluster.apps} applications` : "";
    const size = `${formatMiB(executor.containerMiB)} and ${formatCores(executor.cores)}`;
    const message = `The job asks for ${counted(demand.executors, "executor")}, but the cluster has room for ${formatCount(fit.executors)}${each}: each takes ${size}.`;
    const heapMiB = largestFittingHeap(context, demand.executors) ?? 0;
    const fewer = String(demand.key === "spark.cores.max" ? fit.executors * executor.cores : fit.executors);
    const remedy =
      heapMiB >= executor.heapMiB * SMALLEST_SHARE_OF_HEAP
        ? bySetting(
            { "spark.executor.memory": mibToSetting(heapMiB) },
            ` to get all ${formatCount(demand.executors)}, or ask for ${formatCount(fit.executors)}`,
          )
        : bySetting({ [demand.key]: fewer }, ', or let "sparkwright size" choose a shape');
    return [{ severity: "warning", keys: [demand.key, ...EXECUTOR_KEYS], message, ...remedy }];
  },
};
