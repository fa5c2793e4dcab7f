import type { Span } from "../../../run/model.ts";
import { type Batch, type BatchRef, DSTREAM_ID, type Stream } from "../../../run/streams/model.ts";
import type { ApplicationEvents } from "../application.ts";
import { amount, type Handlers, type Json, list, object, required, text } from "../json.ts";
import { withOwnErrorFirst } from "../task-failure.ts";
import { offsetsOf } from "./offsets.ts";
import { progressOf, stateOperatorOf, timeIn } from "./progress.ts";

const LISTENER = "org.apache.spark.sql.streaming.StreamingQueryListener$";
/** How Spark describes a batch's SQL executions and jobs, unless the job's code sets another description. */
const DESCRIPTION = /^(?:(.*)\n)?id = (\S+)\nrunId = \S+\nbatch = (\d+)$/s;
/** A DStream's job links to its batch's page. Spark 1.5 has only this. */
const BATCH_LINK = /^Streaming job from <a href="[^"]*\/streaming\/batch\/\?id=(\d+)/;

interface StreamRecord {
  stream: Stream;
  lastRunId: unknown;
  /** From the first job's start to the last one's end, for the batches that have no progress event. */
  jobSpans: Map<number, Span & { running: number }>;
}

/** Structured Streaming's progress events, and the batches that jobs name in their properties. */
export class StreamEvents {
  private readonly records = new Map<string, StreamRecord>();

  constructor(private readonly application: ApplicationEvents) {}

  readonly handlers: Handlers = {
    [`${LISTENER}QueryStartedEvent`]: (event) => {
      Object.assign(this.record(required(text(event.id)), event.name).stream, { failure: undefined, isStopped: false });
    },
    [`${LISTENER}QueryProgressEvent`]: (event) => this.addProgress(object(event.progress)),
    [`${LISTENER}QueryTerminatedEvent`]: (event) => {
      const { stream } = this.record(required(text(event.id)));
      stream.failure = this.application.safeText(withOwnErrorFirst(event.exception)) || undefined;
      stream.isStopped = stream.failure === undefined;
    },
  };

  batchOfJob(properties: Json): BatchRef | undefined {
    const description = text(properties["spark.job.description"]) ?? "";
    const due = text(properties["spark.streaming.internal.batchTime"]) ?? BATCH_LINK.exec(description)?.[1];
    if (due !== undefined) return this.reference(DSTREAM_ID, due);
    const streamId = text(properties["sql.streaming.queryId"]);
    const described = this.batchDescribedBy(description);
    return (streamId && this.reference(streamId, text(properties["streaming.sql.batchId"]))) || described;
  }

  batchDescribedBy(description: unknown): BatchRef | undefined {
    const plain = text(description)?.replaceAll("<br/>", "\n").trim() ?? "";
    const [, name, streamId, id] = plain.length < 1000 ? (DESCRIPTION.exec(plain) ?? []) : [];
    return streamId === undefined ? undefined : this.reference(streamId, id, name);
  }

  jobStarted({ streamId, id }: BatchRef, time: number): void {
    const { jobSpans } = this.records.get(streamId) as StreamRecord;
    const span = jobSpans.get(id) ?? { start: time, end: time, running: 0 };
    span.running++;
    jobSpans.set(id, span);
  }

  jobEnded({ streamId, id }: BatchRef, time: number, succeeded: boolean): void {
    const span = this.records.get(streamId)?.jobSpans.get(id);
    if (!span) return;
    span.end = Math.max(span.end, time);
    if (succeeded) span.running--;
  }

  finish(log: Span): Stream[] {
    return [...this.records.values()].map(({ stream, jobSpans }) => {
      const spans = [...jobSpans].sort(([a], [b]) => a - b);
      const [, last] = spans.at(-1) ?? [];
      const hasProgress = stream.batches.length > 0;
      const isOpen =
        last !== undefined && (hasProgress ? last.start >= (stream.batches.at(-1) as Batch).end : last.running > 0);
      const ofJobs = (isOpen ? spans.slice(0, -1) : spans).map(
        ([id, { start, end }], index): Batch => ({ id, start, end, isFirst: index === 0, progress: undefined }),
      );
      return {
        ...stream,
        batches: (hasProgress ? stream.batches : ofJobs).sort((a, b) => a.start - b.start),
        unfinished: isOpen ? { start: last.start, end: last.end > last.start ? last.end : log.end } : undefined,
      };
    });
  }

  private reference(streamId: string, id: string | undefined, name?: string): BatchRef | undefined {
    if (!/^\d{1,15}$/.test(id ?? "")) return undefined;
    return { streamId: this.record(streamId, name).stream.id, id: Number(id) };
  }

  private record(given: string, name?: unknown): StreamRecord {
    const id = this.application.safeText(given) as string;
    const record = this.records.get(id) ?? { stream: newStream(id), lastRunId: undefined, jobSpans: new Map() };
    this.records.set(id, record);
    record.stream.name ??= this.application.safeText(name) || undefined;
    return record;
  }

  private addProgress(report: Json): void {
    const record = this.record(required(text(report.id)), report.name);
    const durations = object(report.durationMs);
    // Before Spark 3.5, a query without data reports progress every 10 s, though no batch ran.
    if (durations.addBatch === undefined) return;
    const id = required(amount(report.batchId));
    const start = required(timeIn(report.timestamp));
    const end = start + required(amount(durations.triggerExecution) ?? amount(report.batchDuration));
    const sources = list(report.sources).map(object);
    const offsets = sources.map(offsetsOf);
    const { stream, jobSpans } = record;
    const safe = (value: unknown): string | undefined => this.application.safeText(value);
    const isFirst = stream.batches.length === 0 || record.lastRunId !== report.runId;
    stream.batches.push({ id, start, end, isFirst, progress: progressOf(report, offsets) });
    record.lastRunId = report.runId;
    jobSpans.delete(id);
    stream.sink = safe(object(report.sink).description);
    stream.stateOperators = list(report.stateOperators).map((operator) => stateOperatorOf(object(operator), safe));
    stream.sources = sources.map((source, index) => {
      const { partitionRows = new Map<string, number>(), lastBatchWithRows } = stream.sources[index] ?? {};
      for (const [key, rows] of offsets[index]?.partitionRows ?? [])
        partitionRows.set(key, (partitionRows.get(key) ?? 0) + rows);
      const description = safe(source.description) ?? "";
      return { description, partitionRows, lastBatchWithRows: amount(source.numInputRows) ? id : lastBatchWithRows };
    });
  }
}

function newStream(id: string): Stream {
  return {
    kind: id === DSTREAM_ID ? "dstream" : "structured",
    id,
    name: undefined,
    batches: [],
    unfinished: undefined,
    sources: [],
    sink: undefined,
    stateOperators: [],
    failure: undefined,
    isStopped: false,
  };
}
