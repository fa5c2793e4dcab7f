import type { Span } from "../model.ts";
import type { Totals } from "../totals.ts";

/** An application has one set of DStreams, which share their batches. */
export const DSTREAM_ID = "dstream";

/** A Structured Streaming query, with all its restarts, or the DStreams of an application. */
export interface Stream {
  kind: "structured" | "dstream";
  id: string;
  name: string | undefined;
  /** Those that ended, in order of start. */
  batches: Batch[];
  /** The batch that had not ended when the stream or the log did. */
  unfinished: Span | undefined;
  /** As of the last batch. */
  sources: StreamSource[];
  sink: string | undefined;
  stateOperators: StateOperator[];
  /** The exception that ended its last run. */
  failure: string | undefined;
  /** Its last run ended without an exception. */
  isStopped: boolean;
}

export interface StreamSource {
  /** Spark's own, such as "KafkaV2[Subscribe[clicks]]". */
  description: string;
  /** How many rows each of a Kafka source's partitions gave, over all batches. */
  partitionRows: Map<string, number>;
  /** The id of the last batch in which it had a row. */
  lastBatchWithRows: number | undefined;
}

export interface StateOperator {
  /** Such as "stateStoreSave" or "dedupe". Recorded since Spark 3.2. */
  name: string | undefined;
  kind: "heap" | "rocksdb" | "other";
  partitions: number | undefined;
  rows: number;
  bytes: number;
}

/** What the sources held that no batch had taken, in the unit that they report. */
export interface Backlog {
  amount: number;
  kind: "rows" | "bytes" | "files" | "ms";
}

export interface Batch extends Span {
  /** For a DStream, the time at which it was due. */
  id: number;
  /** The first since a start or a restart. It loads code and state, and takes whatever had piled up. */
  isFirst: boolean;
  /** Undefined where only the batch's jobs are in the log, as for every DStream. */
  progress: Progress | undefined;
}

/** What Spark's `StreamingQueryProgress` says of a batch. Times are milliseconds. */
export interface Progress {
  /** Spark counts a row each time that it is read. */
  inputRows: number;
  inputRowsPerSecond: number;
  processedRowsPerSecond: number;
  /** The rows that the sources' offsets moved by, where all of them count rows. */
  offsetRows: number | undefined;
  backlog: Backlog | undefined;
  offsetsMs: number;
  planningMs: number;
  addBatchMs: number;
  offsetLogMs: number;
  commitLogMs: number;
  stateRows: number;
  stateBytes: number;
  removedStateRows: number;
  /** Summed over tasks. */
  stateCommitMs: number;
  watermark: number | undefined;
  latestEventTime: number | undefined;
}

/** Which batch a job or a SQL execution ran for. */
export interface BatchRef {
  streamId: string;
  id: number;
}

/** What is left of the jobs, stages and tasks of a long stream's earlier batches. */
export interface Summarised {
  /** When the last of those batches ended. */
  end: number;
  batches: number;
  jobs: number;
  totals: Totals;
  inputRecords: number;
  /** The tasks' durations, added up. */
  taskMs: number;
  /** The time in which one of their stages ran. */
  stagesMs: number;
}
