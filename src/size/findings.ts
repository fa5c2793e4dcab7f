import { type Finding, severityRank } from "../base/finding.ts";
import { counted, formatCount, formatList, formatPercent } from "../base/format.ts";
import { STOCK_YARN, sumOver } from "../cluster/cluster.ts";
import { formatMiB, masterTitle } from "../cluster/words.ts";
import { managedOn } from "../platforms/index.ts";
import { checkConf } from "../rules/config/check-conf.ts";
import { GUIDE_METHODS } from "../sizing/guides/guides.ts";
import { describeShape, explainImpossible } from "../sizing/nearest.ts";
import { search } from "../sizing/search.ts";
import { MANY_NODES, PROFILES } from "../sizing/workloads.ts";
import { SparkConf } from "../spark/conf.ts";
import { RESERVED_MIB } from "../spark/memory.ts";
import { mibToSetting } from "../spark/units.ts";
import type { Sized } from "./size.ts";

/** Azure's guide expects more time in garbage collection above this. */
const USUAL_CORES = 4;
const MUCH_STRANDED = 0.3;
/** A task this little short of the workload's aim is not worth a warning. */
const NEARLY = 0.75;

const RULES = [guideCount, assumedMaximum, mastersShareNode, shortTasks, stranded, wideExecutors, slowNodes];

/** What the user should know about an answer, the most severe first. */
export function sizeFindings(sized: Sized, secretKeys: readonly string[]): Finding[] {
  const own = RULES.flatMap((rule) => rule(sized) ?? []);
  const findings = [...own, ...checked(sized, own)];
  if (secretKeys.length > 0) {
    findings.push({
      rule: "secret-left-out",
      severity: "warning",
      message: `Left out, so that no secret is shown: ${formatList(secretKeys)}.`,
      fix: "Add it back where you submit the job.",
    });
  }
  return findings.sort((a, b) => severityRank(b.severity) - severityRank(a.severity));
}

/** What `check` says of the answer, which is mostly about what the user fixed. */
function checked(
  { problem: { cluster, conf, python }, settings, assumptions }: Sized,
  own: readonly Finding[],
): Finding[] {
  // That nothing starts needs saying only once.
  if (own.some(({ severity }) => severity === "error")) return [];
  const versionAssumed = assumptions.some(({ flag }) => flag === "--spark-version");
  const isOurs = (key: string, value: string): boolean =>
    !(key in settings) && (key === "spark.executor.instances" || cluster.sparkDefaults[key] === value);
  const entries = [...[...conf.entries].filter(([key, value]) => !isOurs(key, value)), ...Object.entries(settings)];
  return checkConf({ conf: new SparkConf(new Map(entries), conf.version), cluster, python, versionAssumed }).map(
    ({ rule, severity, message, fix }) => ({ rule, severity, message, fix }),
  );
}

function mastersShareNode({ granted: { fit }, running, problem: { cluster } }: Sized): Finding | undefined {
  if (fit.executorsIfMastersShare >= Math.min(running, fit.executors)) return undefined;
  return {
    rule: "masters-share-node",
    severity: "info",
    message: `This is a tight fit: if ${masterTitle(cluster)}s land on the same node, an application may get ${formatCount(fit.executorsIfMastersShare)} executors and not ${formatCount(running)}. It still runs.`,
  };
}

function guideCount(sized: Sized): Finding | undefined {
  const { method, shape, granted, problem, running } = sized;
  const fit = granted.fit.executors;
  if (method === "fit" || (fit === shape.executors && fit > 0)) return undefined;
  const rule = "guide-count";
  const countIsFixed = problem.conf.text("spark.executor.instances") !== undefined;
  const says = `${countIsFixed ? "You ask for" : `${GUIDE_METHODS[method].title} says`} ${formatCount(shape.executors)}`;
  if (fit > shape.executors) {
    if (countIsFixed) return undefined;
    const why = granted.fit.executorsWithinCores < fit ? ", because YARN counts memory and not cores" : "";
    return { rule, severity: "info", message: `${says}. The cluster would grant ${formatCount(fit)}${why}.` };
  }
  const asks = problem.conf.with([
    ["spark.executor.instances", String(Math.max(1, shape.executors))],
    ["spark.executor.cores", String(shape.cores)],
    ["spark.executor.memory", mibToSetting(shape.heapMiB)],
  ]);
  if (fit === 0)
    return {
      rule,
      severity: "error",
      message: `${says}. None fits.`,
      fix: explainImpossible({ ...problem, conf: asks }),
    };
  const anyHeap = new SparkConf(
    new Map([...asks.entries].filter(([key]) => key !== "spark.executor.memory")),
    asks.version,
  );
  const better = search({ ...problem, conf: anyHeap });
  const beside = granted.master
    ? `, and each ${masterTitle(problem.cluster)} ${formatMiB(granted.master.containerMiB)}`
    : "";
  const instead = better ? `${describeShape(better.shape)} do fit: leave` : "Leave";
  return {
    rule,
    severity: "warning",
    message: `${says}, but only ${formatCount(fit)} fit: each really takes ${formatMiB(shape.containerMiB)} of one node${beside}.`,
    fix: `The settings ask for ${formatCount(running)}. ${instead} out --method to search for the best shape.`,
  };
}

function assumedMaximum({ granted: { executor, master }, problem: { cluster } }: Sized): Finding | undefined {
  const { yarn, platform } = cluster;
  // A platform raises the maximum to suit its nodes.
  if (!yarn || platform || executor.refusal) return undefined;
  const largestMiB = Math.max(executor.totalMiB, master?.totalMiB ?? 0);
  const over = [
    ...(yarn.maxAllocationMiB === undefined && largestMiB > STOCK_YARN.maxAllocationMiB ? ["8 GiB"] : []),
    ...(yarn.maxCores === undefined && executor.cores > STOCK_YARN.maxCores ? ["4 cores"] : []),
  ];
  if (over.length === 0) return undefined;
  return {
    rule: "assumed-maximum",
    severity: "info",
    message: `This needs YARN to allow containers above its stock limit of ${over.join(" and ")}.`,
    fix: "Give your limits by --max-allocation and --max-cores, or --cluster yarn-site.xml.",
  };
}

function shortTasks({ memory, problem, method }: Sized): Finding | undefined {
  const { taskNeedMiB, title } = PROFILES[problem.workload];
  const eachMiB = (memory.heapMiB - RESERVED_MIB) / memory.slots;
  if (method !== "fit" || eachMiB >= taskNeedMiB * NEARLY) return undefined;
  return {
    rule: "little-task-memory",
    severity: "warning",
    message: `Each task has ${formatMiB(eachMiB)} of heap, where ${formatMiB(taskNeedMiB)} is the aim for ${title}. Tasks may spill to disk.`,
    fix: "Use fewer cores for each executor, or nodes with more memory.",
  };
}

function stranded({ stranded: left, problem: { cluster, conf }, method, workers }: Sized): Finding | undefined {
  // Whoever fixes the count means to leave the rest.
  if (method !== "fit" || workers || conf.text("spark.executor.instances")) return undefined;
  const memory = left.memoryMiB / sumOver(cluster.nodes, (node) => node.memoryMiB);
  const cores = left.cores / sumOver(cluster.nodes, (node) => node.cores);
  if (Math.max(memory, cores) < MUCH_STRANDED) return undefined;
  const [share, spare, scarce] = memory > cores ? [memory, "memory", "cores"] : [cores, "cores", "memory"];
  const both = Math.min(memory, cores) >= MUCH_STRANDED;
  return {
    rule: "stranded-resources",
    severity: "info",
    message: `${formatPercent(share)} of the cluster's ${spare} would go unused.`,
    fix: both
      ? "Fix fewer settings, or use nodes that hold whole executors."
      : `Nodes with more ${scarce} for their ${spare} would suit this shape better.`,
  };
}

function wideExecutors({ memory, problem }: Sized): Finding | undefined {
  if (memory.slots <= USUAL_CORES || managedOn(problem.cluster.platform)) return undefined;
  return {
    rule: "wide-executors",
    severity: "info",
    message: `${counted(memory.slots, "task")} share one heap. Above ${USUAL_CORES}, garbage collection may take longer.`,
    fix: "Check the first run with sparkwright analyze.",
  };
}

function slowNodes({ problem: { cluster, conf } }: Sized): Finding | undefined {
  const nodes = sumOver(cluster.nodes, () => 1);
  if (nodes <= MANY_NODES || conf.text("spark.speculation")) return undefined;
  return {
    rule: "slow-nodes",
    severity: "info",
    message: `Among ${counted(nodes, "node")} some will be slow, so there are three tasks for each core instead of two.`,
    fix: "If a task can safely run twice, add --conf spark.speculation=true.",
  };
}
