import { NS_PER_MS } from "../base/format.ts";
import { remembering } from "../base/remember.ts";
import type { Facts } from "../run/facts.ts";
import { ratio } from "../run/numbers.ts";
import { lengthOf } from "../run/spans.ts";
import { computingStages, waitingMs, waitingShareOf, worksOutsideJvm } from "../run/waiting.ts";
import { type Shape, slotsOf } from "./shape.ts";
import type { StageWork } from "./stage-work.ts";

/** Tasks that together kept less of a core busy than this were waiting for something else. A guess. */
const LEAST_BUSY_CORES = 0.5;
/** With no stage that only computes, at most this much of a scan's wait is put down to the processor. A guess. */
const MOST_UNCONFIRMED_SHARE = 0.3;
/**
 * For `ms` from the first stage on, each JVM compiles the same code. Tasks then wait for the compilers, and run slow code
 * until those are done, so `perWaiting` times their wait follows the number of JVMs. So does `ofDriver` as much of the
 * driver's first `driverMs`. From `npm run lab:options`.
 */
const COMPILING = { ms: 30_000, perWaiting: 2.5, driverMs: 10_000, ofDriver: 0.6 };

/**
 * On one machine, tasks wait for a core while other tasks, the compilers and the driver run, and with fewer tasks or
 * JVMs they wait less. This is what that multiplies their time by. On several machines, nothing says which of them would be relieved.
 */
export function sharedCoresFactor(facts: Facts, work: StageWork, observed: Shape, shape: Shape, tasks: number): number {
  const { stage, ms } = work;
  const isRelieved = slotsOf(shape) < slotsOf(observed) || shape.executors < observed.executors;
  const atMost = isRelieved && slotsOf(shape) <= slotsOf(observed) ? starvedShareOf(facts) : 0;
  if (atMost === 0 || worksOutsideJvm(stage)) return 1;
  const had = Math.min(slotsOf(observed), ms.length);
  const has = Math.min(slotsOf(shape), tasks, had);
  const runMs = stage.tasks.sum("runMs");
  if (had * ratio(stage.tasks.sum("cpuNs") / NS_PER_MS, runMs) < LEAST_BUSY_CORES) return 1;
  const share = Math.min(atMost, ratio(waitingMs(stage), runMs));
  const fewerTasks = has < had ? Math.max(has / had, 1 - (share * (had - has)) / (had - 1)) : 1;
  const compilingUntil = (facts.run.stages[0]?.start ?? 0) + COMPILING.ms;
  const compilingShare = ratio(Math.max(0, Math.min(stage.end, compilingUntil) - stage.start), lengthOf(stage));
  return fewerTasks * (1 - compilingShare * sparedByFewerJvms(facts, observed, shape));
}

/** What a driver on the executors' machine gains when fewer JVMs start and compile beside it. */
export function driverReliefMs(facts: Facts, observed: Shape, shape: Shape): number {
  const { run, wall } = facts;
  if (run.conf.entries.get("spark.driver.host") !== run.executors[0]?.host) return 0;
  return (
    COMPILING.ofDriver * sparedByFewerJvms(facts, observed, shape) * Math.min(COMPILING.driverMs, wall.driverOnlyMs)
  );
}

function sparedByFewerJvms(facts: Facts, observed: Shape, shape: Shape): number {
  if (shape.executors >= observed.executors || slotsOf(shape) > slotsOf(observed)) return 0;
  return Math.min(1, COMPILING.perWaiting * starvedShareOf(facts)) * (1 - shape.executors / observed.executors);
}

/** A busy machine holds up every kind of stage, where slow storage or a slow service holds up one. */
const starvedShareOf = remembering(({ run }: Facts): number => {
  if (new Set(run.executors.map(({ host }) => host)).size !== 1 || !run.recorded.has("cpuNs")) return 0;
  const computing = new Set(computingStages(run));
  const ofOthers = waitingShareOf(run.stages.filter((stage) => !computing.has(stage))) ?? 0;
  return Math.min(ofOthers, waitingShareOf([...computing]) ?? MOST_UNCONFIRMED_SHARE);
});
