import { formatDuration, formatPercent, upperFirst } from "../../base/format.ts";
import { capacityOf, HEADROOM, hasHeadroom, leastSize, sizedTo } from "../../predict/streams/capacity.ts";
import { type Load, loadsOf, withStatePartitions } from "../../predict/streams/load.ts";
import type { Facts } from "../../run/facts.ts";
import { largestBy } from "../../run/numbers.ts";
import { managedBy } from "../../run/platform.ts";
import { typicalBatch } from "../../run/streams/batch-work.ts";
import { keepsUp, type Pace, pacesOf } from "../../run/streams/pace.ts";
import { type Diagnosis, defineRule } from "../diagnosis/run-rule.ts";
import { backlogText, rateText, theStream } from "../diagnosis/stream-words.ts";
import { statePartitionsFor, stateStageOf } from "../remedies/state-partitions.ts";
import { resizing, sizeConditions, sizeText } from "../remedies/stream-size.ts";

export const streamBehind = defineRule({
  id: "stream-behind",
  summary: "A stream takes in less than arrives, or its batches outlast their trigger.",
  judgesStreams: true,
  thresholds: {},
  check: (facts) =>
    pacesOf(facts.run)
      .filter((pace) => keepsUp(pace) === false)
      .map((pace) => ({
        title: pace.state === "late" ? "Batches outlast their trigger" : "The stream is falling behind",
        message: messageOf(pace),
        hits: [],
        basis: "measured",
        severity: "warning",
        stream: { pace, resizes: true },
        ...remedyFor(facts, pace),
      })),
});

function messageOf({ stream, backlog, batchMs, triggerMs, recent, ...rates }: Pace): string {
  const { inputRowsPerSecond: input, takenRowsPerSecond: taken } = rates;
  const first = recent[0] ?? { start: 0, end: 0 };
  const last = recent.at(-1) ?? first;
  const isGrowing = last.end - last.start > 1.4 * (first.end - first.start);
  const times = isGrowing
    ? `grew from ${formatDuration(first.end - first.start)} to ${formatDuration(last.end - last.start)}`
    : `take ${formatDuration(batchMs.p50)}`;
  const interval = stream.kind === "dstream" ? "an interval" : "a trigger";
  const waiting = stream.kind === "dstream" ? "scheduling delay" : "backlog";
  return [
    `The batches of ${theStream(stream)} ${times}${triggerMs ? `, against ${interval} of ${formatDuration(triggerMs)}` : ""}.`,
    input !== undefined &&
      input > 1.05 * taken &&
      `It gets ${rateText(input)} rows a second, and takes ${rateText(taken)}.`,
    backlog &&
      backlog.amount > 0 &&
      `Its ${waiting} is ${backlogText(backlog)}${backlog.trend.perSecond > 0 ? `, and grows by ${backlogText({ ...backlog, amount: 60 * backlog.trend.perSecond })} a minute` : ""}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

type Remedy = Pick<Diagnosis, "fix" | "changes" | "evidence" | "supersededBy">;

function remedyFor(facts: Facts, pace: Pace): Remedy {
  const loads = loadsOf(facts);
  const load = loads.find((each) => each.pace === pace);
  const evidence = {
    batchMs: pace.batchMs.p50,
    ...(pace.inputRowsPerSecond !== undefined && { inputRowsPerSecond: pace.inputRowsPerSecond }),
  };
  if (!load)
    return {
      fix: "The log lacks the batches' tasks, so it does not show how many cores would keep up.",
      changes: [],
      evidence,
    };
  const now = capacityOf(facts);
  const needed = leastSize(now, loads, HEADROOM.safe);
  const { slots } = sizedTo(now, loads, now.units);
  const recut = loads.map((each) => withStatePartitions(each, statePartitionsFor(each, slots)));
  const supersededBy: Remedy["supersededBy"] = hasHeadroom(sizedTo(now, recut, now.units), HEADROOM.safe)
    ? ["state-partitions"]
    : [];
  if (!needed) return { fix: boundByState(load, slots), changes: [], evidence, supersededBy };
  const sized = needed.units > now.units || needed.recut ? needed : sizedTo(now, loads, now.units);
  const conditions = sizeConditions(sized);
  const state = sized.states[loads.indexOf(load)];
  const then =
    pace.triggerMs === undefined
      ? `Its rows would then take ${formatPercent(state?.utilisation ?? 0)} of the time.`
      : `Batches would then take about ${formatDuration(state?.batchMs ?? 0)}.`;
  const outcome = state?.keepsUp ? then : driverAdvice(facts, load);
  if (needed.units <= now.units) {
    const fix = conditions.length > 0 ? [...conditions, "It has enough cores.", outcome] : [driverAdvice(facts, load)];
    return { fix: fix.join(" "), changes: [], evidence, supersededBy };
  }
  const size = `${load.isWhole ? "" : "at least "}${sizeText(facts, needed.units)}`;
  const managed = managedBy(facts.run);
  return {
    fix: [
      `${managed ? `On ${managed.title}, ask for` : "Give it"} ${size}, where it has ${now.units}.`,
      ...conditions,
      outcome,
    ].join(" "),
    changes: resizing(facts, now, needed.units, "keeps up with the input, with room to catch up"),
    evidence: { ...evidence, slots, slotsNeeded: needed.slots },
    supersededBy,
  };
}

function boundByState(load: Load, slots: number): string {
  const state = stateStageOf(load);
  if (!state)
    return "No number of cores keeps up while each task costs so much. Find what a task does besides its rows.";
  const wanted = statePartitionsFor(load, slots);
  return wanted > state.rates.length
    ? `More cores alone would stay idle: the state has only ${state.rates.length} partitions. Start from a new checkpoint with spark.sql.shuffle.partitions=${wanted}, and as many cores.`
    : `More cores would not help: one partition of the state has most of the work, in stage ${state.stage.id}. Add a column to the key, or aggregate in two steps.`;
}

function driverAdvice({ run }: Facts, { pace, driverMs }: Load): string {
  const { progress } = typicalBatch(run, pace);
  const { offsetsMs = 0, planningMs = 0, offsetLogMs = 0, commitLogMs = 0 } = progress ?? {};
  const [, part] = largestBy(
    [
      [offsetsMs, "finding the sources' offsets, which for files means listing them"],
      [planningMs, "planning"],
      [offsetLogMs + commitLogMs, "writing the checkpoint's logs"],
      [driverMs - offsetsMs - planningMs - offsetLogMs - commitLogMs, "the driver's code and the sink's commit"],
    ] as const,
    ([ms]) => ms,
  ) ?? [0, ""];
  const trigger = formatDuration(1000 * Math.ceil((1.25 * pace.batchMs.p95) / 1000));
  return upperFirst(
    `no task runs for ${formatDuration(driverMs)} of each batch, mostly in ${part}. More cores do not shorten that: shorten it, or lengthen the interval to ${trigger}.`,
  );
}
