import { sumOf } from "../../../run/numbers.ts";
import type { Backlog, Progress, StateOperator } from "../../../run/streams/model.ts";
import { amount, type Json, list, object, text } from "../json.ts";
import type { SourceOffsets } from "./offsets.ts";

/** Spark writes a rate that it cannot compute as "NaN" or "Infinity". */
const sumIn = (parts: readonly Json[], field: string): number => sumOf(parts, (part) => amount(part[field]) ?? 0);

export const timeIn = (value: unknown): number | undefined => amount(Date.parse(text(value) ?? ""));

/** A `StreamingQueryProgress`, whose sources' offsets have been read. */
export function progressOf(progress: Json, offsets: readonly SourceOffsets[]): Progress {
  const durations = object(progress.durationMs);
  const timed = (...names: string[]): number => sumOf(names, (name) => amount(durations[name]) ?? 0);
  const sources = list(progress.sources).map(object);
  const operators = list(progress.stateOperators).map(object);
  const eventTime = object(progress.eventTime);
  const countsRows = offsets.length > 0 && offsets.every(({ rows }) => rows !== undefined);
  return {
    inputRows: sumIn(sources, "numInputRows"),
    inputRowsPerSecond: sumIn(sources, "inputRowsPerSecond"),
    processedRowsPerSecond: sumIn(sources, "processedRowsPerSecond"),
    offsetRows: countsRows ? sumOf(offsets, ({ rows = 0 }) => rows) : undefined,
    backlog: combined(offsets.flatMap(({ backlog }) => backlog ?? [])),
    // The first three are those of Spark 2.
    offsetsMs: timed("getOffset", "setOffsetRange", "getEndOffset", "latestOffset"),
    planningMs: timed("getBatch", "queryPlanning"),
    addBatchMs: timed("addBatch"),
    offsetLogMs: timed("walCommit"),
    commitLogMs: timed("commitOffsets", "commitBatch"),
    stateRows: sumIn(operators, "numRowsTotal"),
    stateBytes: sumIn(operators, "memoryUsedBytes"),
    removedStateRows: sumIn(operators, "numRowsRemoved"),
    stateCommitMs: sumIn(operators, "commitTimeMs"),
    watermark: timeIn(eventTime.watermark),
    latestEventTime: timeIn(eventTime.max),
  };
}

/** Of the sources that count as the first does. */
function combined(backlogs: readonly Backlog[]): Backlog | undefined {
  const [first] = backlogs;
  if (!first) return undefined;
  const amounts = backlogs.filter(({ kind }) => kind === first.kind).map((each) => each.amount);
  return { kind: first.kind, amount: amounts.reduce((a, b) => (first.kind === "ms" ? Math.max(a, b) : a + b)) };
}

export function stateOperatorOf(operator: Json, safe: (value: unknown) => string | undefined): StateOperator {
  const metrics = Object.keys(object(operator.customMetrics));
  const isRocksDb = metrics.some((name) => name.startsWith("rocksdb"));
  return {
    name: safe(operator.operatorName),
    kind: isRocksDb ? "rocksdb" : metrics.includes("loadedMapCacheHitCount") ? "heap" : "other",
    partitions: amount(operator.numShufflePartitions),
    rows: amount(operator.numRowsTotal) ?? 0,
    bytes: amount(operator.memoryUsedBytes) ?? 0,
  };
}
