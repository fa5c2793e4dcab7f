import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Spark } from "../install.ts";
import { PLAIN_LOG } from "../record.ts";
import { newRunFolder, type Outcome, runWorkload } from "../spark.ts";
import { type Format, formatSettings, QUICK_LOG } from "../table-formats/session.ts";
import { type Feed, installKafkaConnector, type Kafka } from "./kafka.ts";

/** One run of a program in lab/workloads/streams. */
export interface StreamJob {
  workload: string;
  /** Threads of a local Spark, or a master's address. */
  cores: number | string;
  options: Record<string, string | number>;
  conf?: Record<string, string>;
  /** It reads a Kafka topic that is fed so. */
  feed?: Feed;
  /** The table format that it needs. */
  format?: Format;
}

/** As much of `StreamingQueryProgress` as the lab reads. */
export interface Progress {
  batchId: number;
  timestamp: string;
  numInputRows: number;
  inputRowsPerSecond?: number;
  processedRowsPerSecond?: number;
  durationMs: Record<string, number>;
  eventTime?: Record<string, string>;
  stateOperators: { numRowsTotal: number; memoryUsedBytes: number }[];
  sources: { metrics?: Record<string, string> }[];
}

export interface StreamOutcome extends Outcome {
  /** The query's own `recentProgress`. A DStream has none. */
  progress: Progress[];
  log: string;
}

export async function runStream(spark: Spark, job: StreamJob, kafka: () => Promise<Kafka>): Promise<StreamOutcome> {
  const { workload, cores, feed } = job;
  const options = { ...job.options };
  const conf: Record<string, string> = {
    ...PLAIN_LOG,
    "spark.sql.shuffle.partitions": "2",
    "spark.sql.streaming.numRecentProgressUpdates": "10000",
    ...(job.format && { ...(await formatSettings(job.format)), ...QUICK_LOG }),
    ...job.conf,
  };
  let stopFeed = async (): Promise<void> => {};
  if (feed) {
    const { servers, produce } = await kafka();
    const topic = `events-${randomUUID().slice(0, 4)}`;
    const go = join(newRunFolder(topic), "go");
    const jars = await installKafkaConnector(spark);
    Object.assign(options, { servers, topic, go });
    Object.assign(conf, { "spark.driver.extraClassPath": jars, "spark.executor.extraClassPath": jars });
    stopFeed = (await produce(topic, feed, go)).stop;
  }
  const outcome = await runWorkload(spark, {
    workload: `streams/${workload}`,
    master: typeof cores === "number" ? `local[${cores}]` : cores,
    args: Object.entries(options).map((pair) => pair.join("=")),
    conf,
  }).finally(stopFeed);
  if (outcome.exitCode !== 0)
    throw new Error(`${workload} exited ${outcome.exitCode}:\n${outcome.output.slice(-3000)}`);
  const file = join(outcome.folder, "progress.json");
  return {
    ...outcome,
    log: readFileSync(outcome.eventLog, "utf8"),
    progress: existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : [],
  };
}
