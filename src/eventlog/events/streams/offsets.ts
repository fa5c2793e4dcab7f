import { sumOf } from "../../../run/numbers.ts";
import type { Backlog } from "../../../run/streams/model.ts";
import { amount, type Json, object, text } from "../json.ts";

const RATE = /^Rate(?:StreamV2|Source)\[rowsPerSecond=(\d+)/;

/** The event log holds an offset as JSON inside a string. */
function parsed(offset: unknown): unknown {
  try {
    return typeof offset === "string" ? JSON.parse(offset) : offset;
  } catch {
    return undefined;
  }
}

/** Kafka's form, `{"topic": {"0": 12}}`, by topic and partition. Empty for any other. */
function positionsIn(offset: unknown): Map<string, number> {
  const positions = new Map<string, number>();
  for (const [topic, partitions] of Object.entries(object(parsed(offset))))
    for (const [partition, position] of Object.entries(object(partitions)))
      if (/^\d+$/.test(partition) && typeof position === "number") positions.set(`${topic}-${partition}`, position);
  return positions;
}

/** A partition that `from` lacks is new, and how far it starts from zero is not known. */
function distances(from: Map<string, number>, to: Map<string, number>): Map<string, number> {
  return new Map([...to].map(([key, position]) => [key, Math.max(0, position - (from.get(key) ?? position))]));
}

const total = (rows: Map<string, number>): number => sumOf([...rows.values()], (each) => each);

export interface SourceOffsets {
  /** Undefined where offsets do not count rows, and in a query's first batch. */
  rows: number | undefined;
  partitionRows: Map<string, number>;
  backlog: Backlog | undefined;
}

/** What one source's offsets and metrics say of a batch. */
export function offsetsOf(source: Json): SourceOffsets {
  const end = positionsIn(source.endOffset);
  if (end.size === 0) return { rows: rateRows(source), partitionRows: end, backlog: reportedBacklog(source) };
  const start = positionsIn(source.startOffset);
  const latest = positionsIn(source.latestOffset);
  const partitionRows = distances(start, end);
  return {
    rows: start.size > 0 ? total(partitionRows) : undefined,
    partitionRows,
    backlog:
      latest.size > 0 ? { kind: "rows", amount: total(distances(end, latest)) } : reportedBacklog(source, end.size),
  };
}

/** The rate source's offsets are seconds. */
function rateRows({ description, startOffset, endOffset }: Json): number | undefined {
  const perSecond = RATE.exec(text(description) ?? "")?.[1];
  const start = amount(parsed(startOffset));
  const end = amount(parsed(endOffset));
  return perSecond && start !== undefined && end !== undefined
    ? Math.max(0, end - start) * Number(perSecond)
    : undefined;
}

/** Kafka's metric, then those of Databricks' Delta, Auto Loader and Kinesis sources. */
function reportedBacklog(source: Json, partitions = 1): Backlog | undefined {
  const metrics = object(source.metrics);
  const kinds = [
    ["avgOffsetsBehindLatest", "rows", partitions],
    ["numBytesOutstanding", "bytes", 1],
    ["numFilesOutstanding", "files", 1],
    ["avgMsBehindLatest", "ms", 1],
  ] as const;
  for (const [name, kind, times] of kinds) {
    const value = amount(Number(metrics[name] ?? Number.NaN));
    if (value !== undefined) return { kind, amount: value * times };
  }
  return undefined;
}
