import { type ClusterSpec, SCHEDULERS } from "../cluster.ts";
import { asNumber, at, type ClusterReading, type Fields, isKeyword, listOf } from "./reading.ts";

const DEEPEST_QUEUE = 16;

/** The answer of a ResourceManager's `/ws/v1/cluster/scheduler`. Undefined if the document is something else. */
export function readYarnScheduler(document: unknown): ClusterReading | undefined {
  const [info] = listOf(at(document, "scheduler", "schedulerInfo"));
  if (!info) return undefined;
  const scheduler = SCHEDULERS.find((each) => isKeyword(info.type, `${each}Scheduler`));
  const leaves = leavesOf(listOf(info.rootQueue)[0] ?? info, DEEPEST_QUEUE);
  const queue =
    leaves.length === 1 ? leaves[0] : leaves.find(({ queueName }) => isKeyword(queueName, "default", "root.default"));
  const maximum = queue?.maximumAllocation ?? queue?.maxContainerAllocation;
  const percent = percentFor(queue);
  const message = `the application may use the whole cluster (its queue gives one user ${Math.round(percent)}%)`;
  return {
    manager: "yarn",
    scheduler,
    calculator: scheduler === "capacity" && leaves.some(countsCores) ? "dominant" : undefined,
    maxAllocationMiB: positive(at(maximum, "memory")),
    maxCores: positive(at(maximum, "vCores")),
    amShare: positive(queue?.configuredMaxAMResourceLimit),
    assumptions: percent < 100 ? [{ flag: "--apps", message }] : [],
  };
}

/**
 * The calculator is not reported. But the memory calculator always leaves a queue's limit for application masters at
 * one core,
 * so that one core, where the queue's share comes to two or more, gives it away.
 */
export function calculatorFrom(document: unknown, clusterCores: number): ClusterSpec["calculator"] {
  const leaves = listOf(at(document, "scheduler", "schedulerInfo")).flatMap((info) => leavesOf(info, DEEPEST_QUEUE));
  if (leaves.some(countsCores)) return "dominant";
  const shareOf = (queue: Fields): number =>
    (asNumber(queue.configuredMaxAMResourceLimit) * asNumber(queue.absoluteCapacity)) / 100;
  return leaves.some((queue) => masterCores(queue) === 1 && shareOf(queue) * clusterCores >= 2) ? "memory" : undefined;
}

const masterCores = (queue: Fields): number => asNumber(at(queue, "AMResourceLimit", "vCores"));
const countsCores = (queue: Fields): boolean => masterCores(queue) > 1;

function leavesOf(queue: Fields, depth: number): Fields[] {
  const children = listOf(at(queue, "queues", "queue") ?? at(queue, "childQueues", "queue"));
  return children.length === 0 || depth === 0 ? [queue] : children.flatMap((child) => leavesOf(child, depth - 1));
}

/** The most of the cluster that one user of a Capacity queue gets. */
function percentFor(queue: Fields | undefined): number {
  const byUser = asNumber(queue?.absoluteCapacity) * asNumber(queue?.userLimitFactor);
  return Math.min(positive(queue?.absoluteMaxCapacity) ?? 100, positive(byUser) ?? 100);
}

function positive(value: unknown): number | undefined {
  const number = asNumber(value);
  return number > 0 && Number.isFinite(number) ? number : undefined;
}
