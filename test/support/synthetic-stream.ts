// Plays a stream's engine, and writes what Spark would log of it. The times follow from the rows and the slots.
import { log, times } from "./synthetic-log.ts";

const LISTENER = "org.apache.spark.sql.streaming.StreamingQueryListener$";
const DESCRIPTIONS = { kafka: "KafkaV2[Subscribe[events]]", files: "FileStreamSource[s3a://landing/events]" };

const sum = (values) => values.reduce((a, b) => a + b, 0);
const at = (value, ...args) => (typeof value === "function" ? value(...args) : value);
const iso = (time) => new Date(time).toISOString();
const offsets = (positions) => JSON.stringify({ events: { ...positions } });

/**
 * A Structured Streaming query. `rate` is rows a second, `rowMs` a row's task time and `shares` how the source's
 * partitions share the rows. `rate`, `watermark` and the figures of `state` may be functions of the batch's number.
 */
export function structured(options = {}, target = log(options.cluster)) {
  const {
    name = "clicks",
    id = `id-of-${name}`,
    runId = "run-1",
    from = 0,
    batches = 30,
    triggerMs = 10_000,
  } = options;
  const { rate = 1000, rowMs = 1, shares = [1, 1, 1, 1], driverMs = 300, source = "kafka", passes = 1 } = options;
  const { limit = Number.POSITIVE_INFINITY, backlog = 0, state, watermark, output, sink = "NoopTable", task } = options;
  const split = (rows) => shares.map((share) => Math.round((rows * share) / sum(shares)));
  target.add(`${LISTENER}QueryStartedEvent`, { id, runId, name });
  let arrived = backlog;
  let taken = 0;
  let previous = target.now - (triggerMs || 1000);
  let due = 0;
  for (let batch = from; batch < from + batches; batch++) {
    const start = Math.max(target.now, due);
    due = triggerMs && (Math.floor(start / triggerMs) + 1) * triggerMs;
    arrived += Math.round((at(rate, batch) * (start - previous)) / 1000);
    const rows = Math.min(limit, arrived - taken);
    const properties = { "sql.streaming.queryId": id, "streaming.sql.batchId": `${batch}` };
    target.now = start + driverMs;
    const reads = split(rows).map((own) => ({ ms: 5 + own * rowMs, inputRecords: own, output, ...at(task, batch) }));
    const rdds = [{ "RDD ID": 1e6 + batch, Name: "DataSourceRDD" }];
    for (let pass = 0; pass < passes; pass++) target.stage(reads, { properties, rdds });
    if (state) {
      const { partitions = 4, taskMs = 50 } = state;
      const tasks = times(partitions, { ms: taskMs, readRecords: Math.round(rows / partitions), ...state.task });
      target.stage(tasks, { properties, rdds: ["StateStoreRDD"], after: 1 });
    }
    const ms = target.now - start;
    const positions = source === "kafka" && {
      startOffset: batch === 0 ? null : offsets(split(taken)),
      endOffset: offsets(split(taken + rows)),
      latestOffset: offsets(split(arrived)),
    };
    const read = {
      description: DESCRIPTIONS[source] ?? source,
      numInputRows: passes * rows,
      inputRowsPerSecond: (1000 * passes * rows) / (start - previous),
      processedRowsPerSecond: (1000 * passes * rows) / ms,
    };
    target.add(`${LISTENER}QueryProgressEvent`, {
      progress: {
        ...{ id, runId, name, batchId: batch, timestamp: iso(start), sink: { description: sink } },
        durationMs: { latestOffset: driverMs, addBatch: ms - driverMs, triggerExecution: ms },
        eventTime: watermark ? { watermark: iso(watermark(batch, start)), max: iso(start) } : {},
        sources: [{ ...read, ...positions, metrics: at(options.metrics, batch) }, ...(options.otherSources ?? [])],
        stateOperators: state ? [stateOperator(state, batch)] : [],
      },
    });
    taken += rows;
    previous = start;
  }
  return target;
}

function stateOperator({ name = "stateStoreSave", partitions = 4, rows = 1000, bytes, removed = 0, isRocksDb }, batch) {
  return {
    operatorName: name,
    numShufflePartitions: partitions,
    numRowsTotal: at(rows, batch),
    numRowsRemoved: at(removed, batch),
    memoryUsedBytes: bytes ?? 200 * at(rows, batch),
    customMetrics: isRocksDb ? { rocksdbSstFileSize: 1 } : { loadedMapCacheHitCount: 1 },
  };
}

/** Ends the query as `stop()` does, in the middle of a batch, or else with an exception. */
export function terminated(target, exception = null, id = "id-of-clicks") {
  const reason = { Reason: "TaskKilled", "Kill Reason": "Stage cancelled" };
  const properties = { "sql.streaming.queryId": id, "streaming.sql.batchId": "1000000" };
  if (!exception)
    target.stage(times(2, { ms: 100, reason }), {
      properties,
      failure: "Job 9 cancelled part of cancelled job group run-1",
    });
  return target.add(`${LISTENER}QueryTerminatedEvent`, { id, exception });
}

/** DStreams, whose every batch runs `tasks`. A receiver's task holds a slot from start to end. */
export function dstream({
  intervalMs = 5000,
  batches = 30,
  tasks = times(4, { ms: 1000 }),
  hasReceiver,
  cluster,
} = {}) {
  const target = log(cluster);
  const first = intervalMs * Math.ceil(target.now / intervalMs);
  if (hasReceiver) {
    const start = target.now;
    target.stage([{ ms: (batches + 2) * intervalMs, cpuShare: 0.01 }], {
      name: "start at Clicks.scala:30",
      description: "Streaming job running receiver 0",
      rdds: [{ Name: "Receiver 0", Scope: JSON.stringify({ name: "makeRDD" }) }],
    });
    target.now = start;
  }
  for (let due = first; due < first + batches * intervalMs; due += intervalMs) {
    target.now = Math.max(target.now, due) + 20;
    target.stage(at(tasks, due), { properties: { "spark.streaming.internal.batchTime": `${due}` } });
  }
  if (hasReceiver) target.now = Math.max(target.now, first + (batches + 2) * intervalMs);
  return target;
}
