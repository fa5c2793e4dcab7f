import type { Cluster } from "../cluster/cluster.ts";
import type { Settings } from "../config/model.ts";
import type { SparkConf } from "../spark/conf.ts";
import { toMiB } from "../spark/request.ts";
import type { Workload } from "./choices.ts";

/** What there is to size. */
export interface SizingProblem {
  cluster: Cluster;
  /** The user's settings over the platform's. Whatever is set here is kept. */
  conf: SparkConf;
  workload: Workload;
  python: boolean;
  /** Memory to leave free on each node when choosing a heap. */
  headroomMiB: number;
}

/** So many executors of one size, for each application. */
export interface PlannedShape {
  executors: number;
  cores: number;
  heapMiB: number;
  overheadMiB: number;
  containerMiB: number;
}

/** What a method decides. */
export interface Plan {
  shape: PlannedShape;
  driver: Settings;
  runnersUp: PlannedShape[];
  /** The arithmetic, one sentence a step. */
  steps: string[];
}

/** The parts of the shape that the user has fixed. */
export function fixedShape(conf: SparkConf): Partial<Pick<PlannedShape, "executors" | "cores" | "heapMiB">> {
  const heap = conf.explicit("spark.executor.memory");
  return {
    executors: conf.explicit("spark.executor.instances"),
    cores: conf.explicit("spark.executor.cores"),
    heapMiB: heap === undefined ? undefined : toMiB(heap),
  };
}

/** The fewest executors that the user's settings accept. */
export function leastExecutors(conf: SparkConf): number {
  const bounds = conf.get("spark.dynamicAllocation.enabled")
    ? [conf.get("spark.dynamicAllocation.minExecutors"), conf.get("spark.dynamicAllocation.initialExecutors") ?? 0]
    : [];
  return Math.max(fixedShape(conf).executors ?? 1, ...bounds);
}
