import { InputError } from "../base/errors.ts";
import { sumOver } from "../cluster/cluster.ts";
import { SMALLEST_HEAP_MIB } from "./candidates.ts";
import type { Plan, SizingProblem } from "./problem.ts";

/** Where a platform runs one executor on each worker and sizes it itself, there is nothing to search. */
export function wholeWorkers({ cluster }: SizingProblem, platform: string): Plan {
  const smallest = (resource: "cores" | "memoryMiB"): number =>
    Math.floor(cluster.nodes.reduce((least, node) => Math.min(least, node[resource]), Infinity));
  const heapMiB = smallest("memoryMiB");
  const executors = Math.floor(sumOver(cluster.nodes, () => 1) / cluster.apps);
  if (executors === 0)
    throw new InputError(`Each application needs a worker of its own. Use ${cluster.apps} nodes or more.`);
  if (heapMiB < SMALLEST_HEAP_MIB)
    throw new InputError("The workers leave no memory for an executor. Use nodes of 8 GiB or more.");
  return {
    shape: { executors, cores: Math.max(1, smallest("cores")), heapMiB, overheadMiB: 0, containerMiB: heapMiB },
    driver: {},
    runnersUp: [],
    steps: [`${platform} runs one executor on each worker, with all of its cores. The node type sets its size.`],
  };
}
