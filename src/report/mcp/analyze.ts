import {
  formatAmount,
  formatBytes,
  formatChange,
  formatCount,
  formatDuration,
  formatPercent,
} from "../../base/format.ts";
import type { Facts } from "../../run/facts.ts";
import { ratio } from "../../run/numbers.ts";
import { chosenOf } from "../analyze/chosen.ts";
import { missingText, optionRows, workersText } from "../analyze/options.ts";
import type { ProfileItem } from "../analyze/profile-item.ts";
import { detailsOf } from "../analyze/profile-rows.ts";
import type { StreamReport } from "../analyze/stream-report.ts";
import { estimateCells, paceRows, streamTitle, typicalBatchRows } from "../analyze/streams.ts";
import { appFacts, coreUse, uncheckedText, unsetText } from "../analyze/words.ts";
import type { AnalyzeReport, SettingChange } from "../json/analyze.ts";
import { executorRows } from "../page/executor-rows.ts";
import { wallText } from "../page/timed.ts";
import { type Answer, ifAny, Section } from "./answer.ts";
import {
  assumptionLines,
  findingItem,
  MOST_IDS,
  queryItems,
  stageIds,
  stageItems,
  totalsItem,
  UNCUT,
} from "./items.ts";

const MOST_STREAMS = 3;

/** A part of the run leads from this share on, and a step is named from this share of its part on. */
const PROFILE = { mostParts: 6, partShare: 0.02, mostSteps: 3, stepShare: 0.08 };

/** `facts` is undefined for error text. */
export function analyzeAnswer(report: AnalyzeReport, facts: Facts | undefined): Answer {
  const { app, verdict, profile, findings } = report;
  const { changes, notes, workers } = chosenOf(report);
  const largeParts = profile.filter(({ wallMs }) => wallMs >= PROFILE.partShare * app.durationMs).length;
  // However long a shell stood idle, its costliest query is what the reader looks for.
  const mainWork = profile.findIndex(({ stages }) => stages.length > 0);
  return {
    headline: verdict.text,
    health: verdict.health,
    app: {
      ...{ name: app.name, id: app.id, attempt: app.attempt, ranOn: app.ranOn },
      summary: appFacts(report).join(", "),
      ...(facts && { durationMs: app.durationMs, ...totalsItem(report.totals) }),
      coreUse: report.totals.tasks > 0 ? coreUse(report) : undefined,
    },
    logWarnings: report.warnings,
    ...(report.streams.length > 0 && { streams: new Section(report.streams.map(streamItem), MOST_STREAMS) }),
    whereTheTimeWent: new Section(
      profile.map((item) => partItem(item, app.durationMs)),
      Math.min(PROFILE.mostParts, Math.max(largeParts, mainWork + 1)),
    ),
    findings: findings.map(findingItem),
    recommendedChanges: [...workers, ...changes.map((change) => changeLine(change, unsetText(report)))],
    options: [...optionItems(report, notes), ...streamOptionItems(report)],
    notes: [...notes, ...(facts ? missingText(report) : []), ...uncheckedText(report)],
    assumed: assumptionLines(report.assumptions),
    ...(facts && {
      queries: new Section(queryItems(facts), 0),
      stages: new Section(stageItems(facts, facts.run.stages), 0),
      executors: new Section(executorItems(facts), 0),
      settings: new Section([...facts.run.conf.entries].map(([key, value]) => `${key}=${value}`).sort(), 0),
    }),
  };
}

function partItem(item: ProfileItem, runMs: number): Answer {
  const { name, kind, wallMs, sqlId, times, stages, children } = item;
  const steps = children.filter((child) => child.wallMs >= PROFILE.stepShare * wallMs).slice(0, PROFILE.mostSteps);
  return {
    ...{ name, time: wallText(item), share: formatPercent(ratio(wallMs, runMs)), times },
    sql: sqlId,
    costliestStages: kind === "job" ? stageIds(stages).slice(0, MOST_IDS) : undefined,
    mainSteps: steps.map((step) => {
      const details = detailsOf(step);
      return `${wallText(step)}: ${step.name}${details && ` (${details})`}`;
    }),
  };
}

function streamItem(stream: StreamReport): Answer {
  return {
    stream: streamTitle(stream),
    ...Object.fromEntries(paceRows(stream)),
    typicalBatch: typicalBatchRows(stream, false).map(
      ({ depth, name, time }) => `${time}: ${depth > 0 ? "of which " : ""}${name}`,
    ),
  };
}

function streamOptionItems({ streamOptions = [], app }: AnalyzeReport): Answer[] {
  return streamOptions.map((option) => {
    const [latency, costAnHour, keepsUp, executors] = estimateCells(option, app.ranOn);
    return {
      name: option.name,
      latency,
      costAnHour,
      keepsUp,
      executors,
      settings: option.settings,
      notes: option.notes,
    };
  });
}

function changeLine({ key, from, to, reason }: SettingChange, unset: string): string {
  return `${key}=${to} (was ${from ?? unset}; ${reason})`;
}

function optionItems(report: AnalyzeReport, shownNotes: readonly string[]): Answer[] {
  const rows = optionRows(report);
  return report.options.map((option, index) => {
    const { name, settings, relativeCost, money, memoryRisk, notes } = option;
    const [workers] = workersText(option, report);
    const [, time, , , executors] = rows[index] ?? [];
    return {
      ...{ name, time, executors },
      cost: formatChange(1, relativeCost),
      money: money && formatAmount(money.expected),
      memoryRisk: memoryRisk.level,
      workers,
      settings: Object.keys(settings).length > 0 ? settings : workers ? undefined : "as in this run",
      notes: [memoryRisk.reason, ...notes].filter((note) => note && !shownNotes.includes(note)),
    };
  });
}

function executorItems({ run }: Facts): Answer[] {
  return executorRows(run, UNCUT).map((row) => ({
    ...{ id: row.id, host: row.host, cores: row.cores },
    startedAfter: formatDuration(row.startMs),
    lived: formatDuration(row.durationMs),
    busy: `${row.busyPercent}%`,
    tasks: row.tasks,
    failedTasks: ifAny(row.failedTasks, formatCount),
    gcTime: ifAny(row.gcMs, formatDuration),
    read: ifAny(row.readBytes, formatBytes),
    diskSpill: ifAny(row.spillBytes, formatBytes),
    peakHeap: ifAny(row.peakHeapBytes, formatBytes),
    removedBecause: row.removedReason || undefined,
  }));
}
