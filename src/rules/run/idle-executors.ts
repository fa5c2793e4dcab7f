import { counted, formatDuration, formatPercent } from "../../base/format.ts";
import type { Goal } from "../../base/goal.ts";
import { predictorOf } from "../../predict/predictor.ts";
import type { Facts } from "../../run/facts.ts";
import { failedEarly } from "../../run/incidents.ts";
import type { Span } from "../../run/model.ts";
import { largestBy, sumOf } from "../../run/numbers.ts";
import { isLocal } from "../../run/platform.ts";
import { isInteractive } from "../../run/purpose.ts";
import { clip, lengthOf } from "../../run/spans.ts";
import { leastCount } from "../../sizing/workers.ts";
import { type Diagnosis, defineRule, needsAllTasks } from "../diagnosis/run-rule.ts";
import { atMostExecutors, releaseWhenIdle } from "../remedies/executor-count.ts";

/** Fewer executors may stretch the run by this share of its length. */
const TOLERATED_SLOWDOWN: Record<Goal, number> = { speed: 0, balanced: 0.02, cost: 0.2 };

/** A smaller cut is within what the input varies from day to day. */
const LARGEST_REMAINDER = 0.75;

/** The share of the run by which the timeline may overstate what fewer executors lose. */
const SLACK = 0.05;

type Idleness = Omit<Diagnosis, "hits" | "basis"> & { coreMs: number };

export const idleExecutors = defineRule({
  id: "idle-executors",
  summary: "The application holds executors that have nothing to do.",
  cannotCheck: (facts) => (isLocal(facts.run) ? undefined : needsAllTasks(facts)),
  thresholds: { minIdleShare: 0.3, minIdleCoreMs: 60_000 },
  check(facts, { minIdleShare, minIdleCoreMs }, goal) {
    if (isLocal(facts.run) || facts.run.tasks.count === 0) return [];
    const worst = largestBy([...surplus(facts, goal), ...idleSpells(facts)], ({ coreMs }) => coreMs);
    if (!worst || worst.coreMs < minIdleCoreMs) return [];
    const share = worst.coreMs / facts.coreTime.allocatedMs;
    if (share < minIdleShare / 3) return [];
    return [{ ...worst, hits: [], basis: "modelled", severity: share >= minIdleShare ? "warning" : "info" }];
  },
});

/** More executors than the tasks ever needed. */
function surplus(facts: Facts, goal: Goal): Idleness[] {
  const { run, timeline, coresPerTask, coreTime } = facts;
  const { count: allocated, slots: each, cores } = facts.allocation;
  const most = Math.floor(LARGEST_REMAINDER * allocated);
  // A run that failed never showed what its later stages need.
  if (most < 1 || failedEarly(run)) return [];
  // What a shell was asked this time says nothing of what it will need.
  if (isInteractive(run) && facts.wall.stagesMs < lengthOf(run.app) / 2) return [];
  // The timeline answers at once, and spares most runs a simulation.
  if (facts.stretchWith(most * each) > (TOLERATED_SLOWDOWN[goal] + SLACK) * lengthOf(run.app)) return [];
  const predictor = predictorOf(facts);
  const longestMs = (1 + TOLERATED_SLOWDOWN[goal]) * predictor.baseline.durationMs.expected;
  const needed = leastCount((count) => predictor.predict({}, count).durationMs.expected <= longestMs, most);
  if (needed === undefined) return [];
  return [
    {
      title: "More executors than work",
      message: `Tasks used ${formatPercent(coreTime.usedMs / coreTime.allocatedMs)} of the core time allocated, on up to ${counted(allocated, "executor")} at once. With ${needed}, the same tasks would ${goal === "cost" ? "take at most a fifth longer" : "finish about as soon"}.`,
      ...atMostExecutors(run, needed, cores, "drops executors that had no work"),
      coreMs:
        coresPerTask * timeline.integral((_, slots) => Math.max(0, slots - needed * each))(run.app.start, run.app.end),
      supersededBy: goal === "cost" ? [] : ["too-few-tasks", "data-skew"],
      evidence: { executors: allocated, executorsNeeded: needed },
    },
  ];
}

/** Stretches without a task that are long enough for dynamic allocation to give executors back. */
function idleSpells(facts: Facts): Idleness[] {
  const { run, timeline, coresPerTask } = facts;
  const graceMs = Math.min(60_000, run.conf.get("spark.dynamicAllocation.executorIdleTimeout"));
  const spells: Span[] = [];
  let start: number | undefined = timeline.times[0];
  for (let step = 0; step < timeline.times.length; step++) {
    const time = timeline.times[step] as number;
    const idle = timeline.running[step] === 0 && step < timeline.times.length - 1;
    if (!idle && start !== undefined && time - start > graceMs) spells.push(clip({ start, end: time }, run.app));
    start = idle ? (start ?? time) : undefined;
  }
  const longest = largestBy(spells, lengthOf);
  if (!longest) return [];
  const allocated = timeline.integral((_, slots) => slots);
  const idleMs = sumOf(spells, lengthOf);
  return [
    {
      title: "Idle executors",
      message: `Executors were allocated for ${formatDuration(idleMs)} with no task to run${spells.length > 1 ? `, up to ${formatDuration(lengthOf(longest))} at a time` : ""}.`,
      ...releaseWhenIdle(run),
      coreMs: coresPerTask * sumOf(spells, (spell) => allocated(spell.start + graceMs, spell.end)),
      supersededBy: ["driver-gaps"],
      evidence: { idleMs, idleSpells: spells.length, longestSpellMs: lengthOf(longest) },
    },
  ];
}
