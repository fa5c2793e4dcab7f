import type { Facts } from "../../run/facts.ts";
import { largestBy, sumOf } from "../../run/numbers.ts";
import { isLocal } from "../../run/platform.ts";
import { purposeOf } from "../../run/purpose.ts";
import { isStateStage } from "../../run/streams/batch-work.ts";
import { pacesOf } from "../../run/streams/pace.ts";
import { busySlotsOf, type Load, type StageLoad, scaledBy, spreadOver } from "./load.ts";
import { type SteadyState, steadyStates } from "./steady-state.ts";

/** The most of the time that rows may take, and the most of its trigger that a batch may. The rest is for bursts and restarts. */
export interface Headroom {
  utilisation: number;
  shareOfTrigger: number;
}

export const HEADROOM = {
  safe: { utilisation: 0.7, shareOfTrigger: 0.8 },
  tight: { utilisation: 0.85, shareOfTrigger: 0.95 },
} satisfies Record<string, Headroom>;

/** What the streams run on. A unit is what can be added: an executor, or in local mode a thread. */
export interface Capacity {
  units: number;
  slotsInUnit: number;
  /** Receivers hold these for as long as they run. */
  receiverSlots: number;
}

export interface Sized {
  units: number;
  /** The slots that batches have. */
  slots: number;
  states: SteadyState[];
  /** The loads that `states` are of. */
  loads: readonly Load[];
  /** Where the size is enough only if this stage is cut into more or evener tasks. */
  recut?: { load: Load; stage: StageLoad; tasks: number } | undefined;
}

/** More slots than this many times the busy ones are not worth having for want of tasks. */
const MOST_SPARE = 3;

const nextCount = (units: number): number => Math.max(units + 1, Math.floor(1.05 * units));

/** As of the last batch, since dynamic allocation and autoscaling change it. */
export function capacityOf(facts: Facts): Capacity {
  const { run, allocation } = facts;
  const last = largestBy(
    pacesOf(run).flatMap(({ recent }) => recent.slice(-1)),
    ({ start }) => start,
  );
  const time = last ? (last.start + last.end) / 2 : run.app.end - 1;
  const slotsInUnit = isLocal(run) ? 1 : Math.max(1, allocation.slots);
  const receivers = run.stages.filter(
    (stage) => purposeOf(stage) === "receiver" && stage.start <= time && time <= stage.end,
  );
  return {
    units: Math.max(1, Math.round(facts.slotsAt(time) / slotsInUnit)),
    slotsInUnit,
    receiverSlots: sumOf(receivers, ({ plannedTasks }) => plannedTasks),
  };
}

export function sizedTo({ slotsInUnit, receiverSlots }: Capacity, loads: readonly Load[], units: number): Sized {
  const slots = units * slotsInUnit - receiverSlots;
  return { units, slots, loads, states: steadyStates(loads, Math.max(0.01, slots)) };
}

/** No number of slots shortens the driver's part of a batch, so where that fills the trigger, only the rate is asked for. */
export function hasHeadroom({ loads, states, slots }: Sized, { utilisation, shareOfTrigger }: Headroom): boolean {
  return (
    slots >= 1 &&
    states.every((state, index) => {
      const { pace, driverMs, stages } = loads[index] as Load;
      const mostMs = shareOfTrigger * (pace.triggerMs ?? Number.POSITIVE_INFINITY);
      const isOutOfReach = driverMs + sumOf(stages, ({ fixedMs }) => fixedMs) >= 0.9 * mostMs;
      return (
        state.utilisation <= utilisation && Number.isFinite(state.batchMs) && (state.batchMs <= mostMs || isOutOfReach)
      );
    })
  );
}

/** The fewest units with that headroom. Undefined if no number has it, as when the state has too few partitions. */
export function leastSize(capacity: Capacity, loads: readonly Load[], headroom: Headroom): Sized | undefined {
  const unitsFor = (slots: number): number => Math.ceil((slots + capacity.receiverSlots) / capacity.slotsInUnit);
  const busy = sumOf(loads, busySlotsOf);
  const fewest = Math.max(1, unitsFor(busy));
  const most = Math.max(capacity.units, unitsFor((MOST_SPARE * Math.max(1, busy)) / headroom.utilisation));
  const first = (sized: (units: number) => Sized): Sized | undefined => {
    for (let units = fewest; units <= most; units = nextCount(units)) {
      const each = sized(units);
      if (hasHeadroom(each, headroom)) return each;
    }
    return undefined;
  };
  return first((units) => sizedTo(capacity, loads, units)) ?? first((units) => recutFor(capacity, loads, units));
}

function recutFor(capacity: Capacity, loads: readonly Load[], units: number): Sized {
  const tasks = Math.max(1, units * capacity.slotsInUnit - capacity.receiverSlots);
  const stages = loads.flatMap((load) =>
    load.stages.filter(({ stage }) => !isStateStage(stage)).map((stage) => ({ load, stage, tasks })),
  );
  const recut = largestBy(stages, ({ stage }) => stage.rates.reduce((a, b) => Math.max(a, b), 0));
  return {
    ...sizedTo(
      capacity,
      loads.map((load) => spreadOver(load, tasks)),
      units,
    ),
    recut,
  };
}

/**
 * The fewest units for the busiest stretch of the log, as the tasks are cut now: with that headroom, or else with as much
 * as it has now, since slots beyond its tasks add none. Undefined unless that is fewer.
 */
export function smallerSize(capacity: Capacity, loads: readonly Load[], headroom: Headroom): Sized | undefined {
  const atPeak = loads.map((load) => scaledBy(load, load.peakFactor));
  const now = sizedTo(capacity, atPeak, capacity.units).states;
  for (let units = 1; units < capacity.units; units = nextCount(units)) {
    const sized = sizedTo(capacity, atPeak, units);
    const isNoSlower = sized.states.every(({ batchMs }, index) => batchMs <= 1.01 * (now[index]?.batchMs ?? 0));
    if ((isNoSlower || hasHeadroom(sized, headroom)) && sized.states.every(({ keepsUp }) => keepsUp))
      return sizedTo(capacity, loads, units);
  }
  return undefined;
}
