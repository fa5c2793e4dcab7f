import { readFileSync, writeFileSync } from "node:fs";
import { filesIn } from "./application.ts";
import { countSamples, type SampleCounts } from "./counts.ts";
import { parseGeneratedCode } from "./generated-code.ts";
import { type LogFacts, readLogFacts, type TaskSpan } from "./log-facts.ts";
import { tableOfScan, tablesInPlan } from "./scanned-tables.ts";
import { matchSources } from "./sources.ts";
import { type Recording, readRecording } from "./stacks.ts";

export interface StageTruth {
  id: number;
  taskMs: number;
  tables: string[];
  samples: SampleCounts;
}

export interface QueryTruth {
  /** Such as "tpcds q72". */
  name: string;
  /** Those of its final plan, and those of stages that ran before AQE removed them from the plan. */
  tables: string[];
  stages: StageTruth[];
}

/** What Spark and the profiler say about one application. */
export interface Truth {
  queries: QueryTruth[];
  /** Samples of a task thread at a time when the log shows no task. */
  samplesOutsideTasks: number;
}

/** The driver may record a task's end after it has launched the next, so the later launch wins. */
function taskAt(tasks: readonly TaskSpan[], time: number): TaskSpan | undefined {
  const task = tasks.findLast(({ start }) => start <= time);
  return task && time <= task.end ? task : undefined;
}

/** The part of the recording that was taken during a stage's tasks, by stage id. The rest is under `undefined`. */
function splitByStage({ samples, ticks }: Recording, tasks: readonly TaskSpan[]): Map<number | undefined, Recording> {
  const parts = new Map<number | undefined, Recording>();
  const partAt = (time: number): Recording => {
    const stage = taskAt(tasks, time)?.stage;
    const part = parts.get(stage) ?? { samples: [], ticks: [] };
    parts.set(stage, part);
    return part;
  };
  for (const sample of samples) partAt(sample.time).samples.push(sample);
  for (const tick of ticks) partAt(tick).ticks.push(tick);
  return parts;
}

function emptyStages({ stages, tasks }: LogFacts): Map<number, StageTruth> {
  const truths = new Map<number, StageTruth>();
  for (const { stage: id, start, end } of tasks) {
    const tables = stages.get(id)?.scans.flatMap((scan) => tableOfScan(scan) ?? []) ?? [];
    const truth = truths.get(id) ?? { id, taskMs: 0, tables, samples: {} };
    truth.taskMs += end - start;
    truths.set(id, truth);
  }
  return truths;
}

/** Counts an application's samples by query, stage and kind of operator, and keeps the counts in its folder. */
export async function reduce(folder: string): Promise<Truth> {
  const files = filesIn(folder);
  const facts = await readLogFacts(files.eventLog);
  const recording = await readRecording(folder);
  const sources = matchSources(recording.samples, parseGeneratedCode(readFileSync(files.generatedCode, "utf8")));
  const parts = splitByStage(recording, facts.tasks);
  const stagesById = emptyStages(facts);
  for (const stage of stagesById.values()) {
    const part = parts.get(stage.id);
    if (part) stage.samples = countSamples(part, sources);
  }
  const samplesOutsideTasks = parts.get(undefined)?.samples.length ?? 0;
  const plans: Record<string, string> = JSON.parse(readFileSync(files.plans, "utf8"));
  const queries = Object.entries(plans).map(([name, plan]) => {
    const stages = [...stagesById.values()].filter(({ id }) => facts.stages.get(id)?.query === name);
    const tables = new Set([...tablesInPlan(plan), ...stages.flatMap((stage) => stage.tables)]);
    return { name, tables: [...tables].sort(), stages };
  });
  const truth = { queries, samplesOutsideTasks };
  writeFileSync(files.samples, JSON.stringify(truth));
  return truth;
}
