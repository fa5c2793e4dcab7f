import { formatDuration, MIB } from "../base/format.ts";
import type { Goal } from "../base/goal.ts";
import type { Cluster } from "../cluster/cluster.ts";
import { grant } from "../cluster/grant.ts";
import { isRule } from "../rules/ids.ts";
import { atLeast, atMost, type Change } from "../rules/remedies/change.ts";
import { atMostExecutors } from "../rules/remedies/executor-count.ts";
import { roundedMemory } from "../rules/remedies/heap.ts";
import type { Facts } from "../run/facts.ts";
import { failedEarly } from "../run/incidents.ts";
import { ranOn, setsOwnExecutors } from "../run/platform.ts";
import { lengthOf } from "../run/spans.ts";
import type { SparkConf } from "../spark/conf.ts";
import { type AdvisedChange, applied, FIT, furthest } from "./merge-changes.ts";

const CORES = "spark.executor.cores";
const SHAPE_KEYS: readonly string[] = [CORES, "spark.executor.memory", "spark.executor.memoryOverhead"];
/** How much of the growth that a rule asked for is tried, in turn. */
const PORTIONS = [1, 0.75, 0.5, 0.25];

export interface FitContext {
  facts: Facts;
  cluster: Cluster;
  goal: Goal;
  keep: ReadonlySet<string>;
}

export interface Fitted {
  changes: AdvisedChange[];
  notes: string[];
}

/**
 * Makes the executors that the changes ask for fit the cluster, or with no cluster given, what the run had.
 * Larger executors may mean fewer, and then they grow only as far as that still pays.
 */
export function fitResources(context: FitContext, changes: readonly AdvisedChange[]): Fitted {
  const { run, allocation } = context.facts;
  if (!setsOwnExecutors(run) || allocation.count === 0) return { changes: [...changes], notes: [] };
  const grows = ({ key, bound }: Change): boolean => SHAPE_KEYS.includes(key) && bound === "atLeast";
  // A change that only holds a default where it was is no growth.
  const growth = changes.filter((change) => grows(change) && !isRule(change.rule, "excess-memory"));
  let accepted = changes.filter((change) => !growth.includes(change));
  const notes: string[] = [];
  for (const change of growth) {
    const options = PORTIONS.map((portion) => ({ portion, change: partOf(context, change, portion) }));
    const chosen = options.find((option) => pays(context, accepted, option.change, option.portion));
    if (chosen) accepted = [...accepted, chosen.change];
    if (chosen?.portion === 1) continue;
    const fewerCores = change.vital ? fewerCoresInstead(context, change, chosen?.change) : [];
    accepted = [...accepted, ...fewerCores];
    notes.push(shortfall(context, change, chosen !== undefined));
  }
  const shape = shapeOf(context, accepted);
  if (shape.room < 1)
    notes.push("The run's own executors do not fit the cluster described. `sparkwright size` finds ones that do.");
  else if (shape.over) notes.push("One executor of this size takes more memory than the run had in all.");
  return { changes: furthest([...accepted, ...countChanges(context, accepted, shape)]), notes };
}

interface Shape {
  cores: number;
  containerMiB: number;
  /** How many executors the settings ask for, and how many there is room for. */
  wanted: number;
  room: number;
  over: boolean;
}

function confWith({ facts }: FitContext, changes: readonly Change[]): SparkConf {
  return applied(facts.run.conf.with([[CORES, String(facts.allocation.cores)]]), changes);
}

function shapeOf(context: FitContext, changes: readonly Change[]): Shape {
  const { allocation } = context.facts;
  const conf = confWith(context, changes);
  const { executor, fit } = grant(conf, context.cluster);
  const cores = conf.get(CORES);
  const had = executorsHad(context.facts);
  const limits = changes.flatMap(({ key, bound, value }) => {
    if (bound !== "atMost") return [];
    if (key === "spark.cores.max") return Number(value) / allocation.cores;
    return key === "spark.executor.instances" || key === "spark.dynamicAllocation.maxExecutors" ? Number(value) : [];
  });
  const sized = {
    cores,
    containerMiB: executor.containerMiB,
    wanted: Math.min(had, ...limits),
    over: false,
  };
  if (executor.refusal) return { ...sized, room: 0 };
  // Where YARN does not count cores, the run itself may have had more than the nodes do.
  if (fit) return { ...sized, room: cores > allocation.cores ? fit.executorsWithinCores : fit.executors };
  const byMemory = Math.floor(
    (had * grant(confWith(context, []), context.cluster).executor.containerMiB) / executor.containerMiB,
  );
  const byCores = Math.floor((had * allocation.cores) / cores);
  return { ...sized, room: Math.min(Math.max(1, byMemory), byCores), over: byMemory < 1 };
}

/** A run that failed may have ended before it got all the executors that it was allowed. */
function executorsHad({ run, allocation }: Facts): number {
  if (!failedEarly(run)) return allocation.count;
  const { conf } = run;
  if (conf.get("spark.dynamicAllocation.enabled"))
    return Math.max(1, conf.get("spark.dynamicAllocation.maxExecutors") ?? Number.POSITIVE_INFINITY);
  const asked =
    ranOn(run) === "standalone"
      ? Math.floor((conf.get("spark.cores.max") ?? 0) / allocation.cores)
      : conf.get("spark.executor.instances");
  return Math.max(allocation.count, asked ?? 0);
}

function currentOf(context: FitContext, { key }: Change): number {
  const conf = confWith(context, []);
  return key === "spark.executor.memoryOverhead"
    ? grant(conf, context.cluster).executor.overheadMiB * MIB
    : Number(conf.get(key));
}

function partOf(context: FitContext, change: AdvisedChange, portion: number): AdvisedChange {
  if (portion === 1) return change;
  const value = currentOf(context, change) * (1 - portion) + Number(change.value) * portion;
  const step = context.facts.coresPerTask;
  return { ...change, value: change.key === CORES ? Math.ceil(value / step) * step : roundedMemory(value) };
}

function pays(
  context: FitContext,
  accepted: readonly AdvisedChange[],
  change: AdvisedChange,
  portion: number,
): boolean {
  const { facts, goal } = context;
  const before = shapeOf(context, accepted);
  const after = shapeOf(context, [...accepted, change]);
  const had = Math.min(before.wanted, before.room);
  const count = Math.min(after.wanted, after.room);
  if (count < 1 || countChanges(context, [...accepted, change], after).some(({ key }) => context.keep.has(key)))
    return false;
  if (change.vital) return true;
  if (after.over) return false;
  if (change.key === CORES) return count * after.cores > had * before.cores;
  const slotsOf = (executors: number, { cores }: Shape): number =>
    executors * Math.max(1, Math.floor(cores / facts.coresPerTask));
  const gainMs =
    change.savingMs * portion - (facts.stretchWith(slotsOf(count, after)) - facts.stretchWith(slotsOf(had, before)));
  const durationMs = lengthOf(facts.run.app);
  return goal === "cost"
    ? (durationMs - gainMs) * count * after.containerMiB < durationMs * had * before.containerMiB
    : gainMs > 0;
}

/** Where an executor cannot grow enough, its tasks can still each have more by being fewer. */
function fewerCoresInstead(context: FitContext, wanted: AdvisedChange, granted: Change | undefined): AdvisedChange[] {
  const { allocation, coresPerTask } = context.facts;
  const share = Number(granted?.value ?? currentOf(context, wanted)) / Number(wanted.value);
  const cores = Math.max(1, Math.floor(allocation.slots * share)) * coresPerTask;
  if (context.keep.has(CORES)) return [];
  return atMost(confWith(context, []), CORES, cores, "gives each task more of a container that cannot grow").map(
    (change) => ({ ...wanted, ...change }),
  );
}

function countChanges(
  context: FitContext,
  changes: readonly Change[],
  { cores, wanted, room }: Shape,
): AdvisedChange[] {
  const { run, allocation } = context.facts;
  const count = Math.min(wanted, room);
  const reason =
    context.cluster.nodes.length > 0
      ? "as many as the cluster has room for"
      : "stays within the memory that the run had";
  const asFit = (change: Change): AdvisedChange => ({ ...change, rule: FIT, savingMs: 0, vital: false });
  if (count < 1) return [];
  if (count < wanted)
    return atMostExecutors({ ...run, conf: applied(run.conf, changes) }, count, cores, reason).changes.map(asFit);
  const capped = ranOn(run) === "standalone" && run.conf.explicit("spark.cores.max") !== undefined;
  if (!capped || cores === allocation.cores) return [];
  // A standalone master starts as many executors as its cap on cores allows.
  return (cores > allocation.cores ? atLeast : atMost)(
    run.conf,
    "spark.cores.max",
    count * cores,
    "keeps the number of executors",
  ).map(asFit);
}

function shortfall({ cluster }: FitContext, { key, savingMs, vital }: AdvisedChange, partly: boolean): string {
  const outcome = `${key} is ${partly ? "raised less than" : "not raised as"} the finding asks`;
  if (cluster.nodes.length > 0)
    return `${outcome}: the cluster has no room for it, or it would cost more than it saves.`;
  const worth = !vital && savingMs >= 1000 ? `, to save about ${formatDuration(savingMs)},` : "";
  return `${outcome}: that${worth} needs more than the run had. Describe the cluster (--nodes and so on) to allow it.`;
}
