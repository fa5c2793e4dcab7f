import type { Analysis } from "../../advice/analysis.ts";
import type { OptionName } from "../../base/option.ts";
import type { Query, Stage } from "../../run/model.ts";
import { lengthOf } from "../../run/spans.ts";
import { type AnalyzeReport, analyzeReport, type StageSummary } from "../json/analyze.ts";
import { type CoreStep, coreSteps } from "./core-steps.ts";
import { type ExecutorLoad, executorLoad } from "./executor-load.ts";
import { type ExecutorRow, executorRows } from "./executor-rows.ts";
import { fullestWithin, MOST_DATA_BYTES } from "./fit.ts";
import { type QueryRow, queryRow } from "./plan-graph.ts";
import { profileWithin } from "./profile-part.ts";
import { type RunMemory, runMemory } from "./run-memory.ts";
import { type Scaling, scalingOf } from "./scaling.ts";
import { type SettingRow, settingRows } from "./setting-rows.ts";
import { type StageRow, stageRow } from "./stage-rows.ts";
import { type StreamPoint, streamSeries } from "./stream-series.ts";
import { StageMarks, type TaskMark } from "./task-marks.ts";
import { type WrittenSettings, writtenOptions } from "./written-settings.ts";

/** All that the page of one run shows. It is not public: the page's script is built with it. */
export interface RunPage extends AnalyzeReport {
  kind: "run";
  startTime: number;
  stages: StageRow[];
  executors: ExecutorRow[];
  queries: QueryRow[];
  settingRows: SettingRow[];
  /** What the run had. The lists above may keep only the part that matters most. */
  counts: { stages: number; executors: number; queries: number; settings: number; findings: number };
  cores: CoreStep[];
  /** Every task, or with `load` only the worst outliers and failures. */
  marks: TaskMark[];
  load: ExecutorLoad | null;
  memory: RunMemory;
  scaling: Scaling | null;
  streamSeries: StreamPoint[][];
  written: Partial<Record<OptionName, WrittenSettings[]>>;
}

/** How much is kept at first. While the data is too large these shrink, the detail before the lists. */
const FULL = {
  lists: { stages: 20_000, executors: 5000, settings: 3000, findings: 200, profileItems: 200 },
  detail: { stages: 400, marks: 40_000, planNodes: 6000, profileChildren: 60 },
  textLength: 160,
};
const MOST_MARKS = { run: 5000, notable: 150, stage: 2000, lesserStage: 100 };
const MOST_STAGES_OF_FINDING = 12;
const LOAD = { rows: 48, steps: 300 };

export async function runPage(analysis: Analysis, mostBytes: number = MOST_DATA_BYTES): Promise<RunPage> {
  const { facts } = analysis;
  const { run } = facts;
  const report = analyzeReport(analysis);
  const marks = new Map(run.stages.map((stage) => [stage, new StageMarks(facts, stage)]));
  const few = run.tasks.count <= MOST_MARKS.run;
  const fixed = {
    ...report,
    kind: "run" as const,
    startTime: run.app.start,
    cores: coreSteps(facts),
    marks: few ? [...marks.values()].flatMap((each) => each.sample(MOST_MARKS.run)) : worstOf([...marks.values()]),
    load: few ? null : executorLoad(run, run.tasks, run.app, LOAD.rows, LOAD.steps),
    memory: runMemory(facts),
    scaling: scalingOf(facts),
    streams: report.streams.map((stream) => ({ ...stream, lastBatches: [] })),
    streamSeries: streamSeries(run),
    written: await writtenOptions(report),
  };
  const stages = byInterest(analysis);
  const queries = [
    ...new Set([
      ...stages.flatMap(({ query }) => query ?? []),
      ...run.queries.toSorted((a, b) => lengthOf(b) - lengthOf(a)),
    ]),
  ].filter((query) => query.plan);

  const pageAt = (detail: number, lists: number): RunPage => {
    const textLength = Math.max(40, Math.round(FULL.textLength * Math.sqrt(detail)));
    const first = <Item>(items: readonly Item[], most: number): Item[] => items.slice(0, Math.ceil(most * lists));
    const kept = new Set(first(stages, FULL.lists.stages));
    const allowed = markAllowances(stages.slice(0, FULL.detail.stages * detail), FULL.detail.marks * detail);
    const executors = executorRows(run, textLength);
    const settings = settingRows(run.conf, report.changes, textLength);
    return {
      ...fixed,
      profile: profileWithin(report.profile, FULL.lists.profileItems * lists, FULL.detail.profileChildren * detail),
      findings: first(report.findings, FULL.lists.findings).map((finding) => ({
        ...finding,
        stages: finding.stages.slice(0, MOST_STAGES_OF_FINDING),
      })),
      stages: run.stages.flatMap((stage, index) =>
        kept.has(stage)
          ? stageRow(
              facts,
              report.stages[index] as StageSummary,
              marks.get(stage) as StageMarks,
              allowed.get(stage),
              textLength,
            )
          : [],
      ),
      executors: first(executors, FULL.lists.executors),
      queries: plansWithin(queries, FULL.detail.planNodes * detail, (query) => queryRow(facts, query, textLength)),
      settingRows: first(settings, FULL.lists.settings),
      counts: {
        stages: stages.length,
        executors: executors.length,
        queries: queries.length,
        settings: settings.length,
        findings: report.findings.length,
      },
    };
  };
  return fullestWithin(mostBytes, (step) => pageAt(2 ** -step, 2 ** -Math.max(0, step - 3)));
}

/** The stages that findings point at, then those that failed, then the rest by their share of the time. */
function byInterest({ facts, diagnoses }: Analysis): Stage[] {
  const byTime = facts.run.stages.toSorted((a, b) => facts.shareOf(b) - facts.shareOf(a));
  const hitsOf = (most: number): Stage[] =>
    diagnoses.flatMap(({ hits }) => hits.slice(0, most).map(({ stage }) => stage));
  const failed = byTime.filter(({ status }) => status === "failed").slice(0, MOST_STAGES_OF_FINDING);
  return [...new Set([...hitsOf(1), ...byTime.slice(0, 1), ...failed, ...hitsOf(MOST_STAGES_OF_FINDING), ...byTime])];
}

/** How many tasks each stage may draw: plenty for the first, and few once half of `total` is spent. */
function markAllowances(stages: readonly Stage[], total: number): Map<Stage, number> {
  const allowed = new Map<Stage, number>();
  let spent = 0;
  for (const stage of stages) {
    if (spent > total) break;
    const most = spent < total / 2 ? MOST_MARKS.stage : MOST_MARKS.lesserStage;
    allowed.set(stage, most);
    spent += Math.min(most, stage.tasks.count);
  }
  return allowed;
}

function plansWithin(queries: readonly Query[], mostNodes: number, rowOf: (query: Query) => QueryRow): QueryRow[] {
  const rows: QueryRow[] = [];
  let nodes = 0;
  for (const query of queries) {
    if (nodes > mostNodes) break;
    const row = rowOf(query);
    rows.push(row);
    nodes += row.nodes.length + 1;
  }
  return rows.sort((a, b) => a.id - b.id);
}

function worstOf(stages: readonly StageMarks[]): TaskMark[] {
  return stages
    .flatMap((stage) => stage.notable(MOST_MARKS.notable / 10))
    .sort(([, , , , , a], [, , , , , b]) => b - a)
    .slice(0, MOST_MARKS.notable);
}
