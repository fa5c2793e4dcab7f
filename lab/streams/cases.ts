import assert from "node:assert/strict";
import { formatBytes, formatCount, formatDuration } from "../../src/base/format.ts";
import type { AnalyzeReport, RunFinding } from "../../src/report/json/analyze.ts";
import type { RunRuleId } from "../../src/rules/ids.ts";
import { median } from "../../src/run/numbers.ts";
import type { SparkLine } from "../install.ts";
import type { StreamJob, StreamOutcome } from "./run.ts";

/** A stream with one fault. With the advice applied, it is its own healthy twin. */
export interface StreamCase {
  name: string;
  rule: RunRuleId;
  /** The default is 3.5 alone. */
  lines?: SparkLine[];
  job: StreamJob;
  /** What changes in the job, by the words and figures of the report alone. */
  fix(finding: RunFinding, report: AnalyzeReport): Partial<StreamJob>;
  /** What the fix should improve, and how to read that from Spark's own figures. */
  measure: [name: string, value: (outcome: StreamOutcome) => number, format: (value: number) => string];
}

/** The number that a fix gives an option. */
function advised({ fix = "" }: RunFinding, option: string): Record<string, number> {
  const value = new RegExp(`${option} (?:from about [\\d,]+ )?to ([\\d,]*\\d)`).exec(fix)?.[1];
  return value ? { [option]: Number(value.replaceAll(",", "")) } : {};
}

/** The recommended option, with the source's options that its finding names. */
function recommended(finding: RunFinding, { settings }: AnalyzeReport): Partial<StreamJob> {
  const { "spark.master": master, ...conf } = settings;
  const options = { ...advised(finding, "maxOffsetsPerTrigger"), ...advised(finding, "minPartitions") };
  assert.ok(Object.keys({ ...settings, ...options }).length > 0, `There is nothing to apply in: ${finding.fix}`);
  return { ...(master && { cores: master }), conf, options };
}

const inCode = (): Partial<StreamJob> => ({ options: { variant: "fixed" } });
const durations = ({ progress }: StreamOutcome): number[] =>
  progress.map(({ durationMs }) => durationMs.triggerExecution ?? 0);
const lastFew = (values: readonly number[]): number => median(values.slice(-3));

const BATCH_TIME: StreamCase["measure"] = [
  "Batch time at the end",
  (outcome) => lastFew(durations(outcome)),
  formatDuration,
];
const STATE_ROWS: StreamCase["measure"] = [
  "Rows of state at the end",
  ({ progress }) => progress.at(-1)?.stateOperators[0]?.numRowsTotal ?? 0,
  formatCount,
];
const PARTITIONS = 8;
const BACKLOG: StreamCase["measure"] = [
  "Rows of backlog at the end",
  ({ progress }) => PARTITIONS * Number(progress.at(-1)?.sources[0]?.metrics?.avgOffsetsBehindLatest),
  formatCount,
];

const sumIn = (log: string, pattern: RegExp): number =>
  [...log.matchAll(pattern)].reduce((sum, [, value]) => sum + Number(value), 0);

/** Streams without a fault to fix, whose logs the tests read. */
export const OTHER_STREAMS: Record<string, StreamJob> = {
  "available-now": { workload: "catch_up", cores: 2, options: { trigger: "availableNow", seconds: 120 } },
  receiver: { workload: "receiver", cores: 2, options: { trigger: 2, seconds: 24 } },
  failed: { workload: "failing", cores: 2, options: { rate: 100, trigger: 1, seconds: 60 } },
  upserts: { workload: "upserts", cores: 2, format: "delta", options: { rate: 20, trigger: 10, seconds: 60 } },
};

export const CASES: StreamCase[] = [
  {
    name: "behind-kafka",
    rule: "stream-behind",
    lines: ["3.5", "4"],
    job: {
      ...{ workload: "enrich", cores: 2, feed: { partitions: PARTITIONS, rate: 600 } },
      options: { waitMs: 5, trigger: 3, seconds: 36, maxOffsetsPerTrigger: 1500 },
    },
    fix: recommended,
    measure: BACKLOG,
  },
  {
    name: "behind-rate",
    rule: "stream-behind",
    lines: ["3.5", "4"],
    job: { workload: "enrich", cores: 2, options: { rate: 500, partitions: 8, waitMs: 5, trigger: 2, seconds: 36 } },
    fix: recommended,
    measure: BATCH_TIME,
  },
  {
    name: "behind-cpu",
    rule: "stream-behind",
    job: { workload: "enrich", cores: 1, options: { rate: 31_000, partitions: 2, rounds: 150, seconds: 50 } },
    fix: recommended,
    measure: BATCH_TIME,
  },
  {
    name: "behind-files",
    rule: "stream-behind",
    lines: ["3.5", "4"],
    job: { workload: "enrich", cores: 1, options: { source: "files", waitMs: 13, seconds: 40 } },
    fix: recommended,
    measure: BATCH_TIME,
  },
  {
    name: "behind-limit",
    rule: "stream-behind",
    job: {
      ...{ workload: "enrich", cores: 2, feed: { partitions: PARTITIONS, rate: 2000 } },
      options: { trigger: 2, seconds: 26, maxOffsetsPerTrigger: 2000 },
    },
    fix: recommended,
    measure: BACKLOG,
  },
  {
    name: "behind-dstream",
    rule: "stream-behind",
    job: { workload: "dstream", cores: 2, options: { rows: 320, partitions: 8, waitMs: 20, trigger: 2, seconds: 30 } },
    fix: recommended,
    measure: [
      "Scheduling delay at the end",
      ({ log }) => {
        const jobs = [...log.matchAll(/"Submission Time":(\d+),"Stage Infos".*?internal\.batchTime":"(\d+)"/g)];
        return Number(jobs.at(-1)?.[1]) - Number(jobs.at(-1)?.[2]);
      },
      formatDuration,
    ],
  },
  {
    name: "state-partitions",
    rule: "state-partitions",
    lines: ["3.5", "4"],
    job: {
      ...{ workload: "counts", cores: 2, options: { rate: 1000, trigger: 2, seconds: 24, leastBatches: 5 } },
      conf: { "spark.sql.shuffle.partitions": "200" },
    },
    fix: recommended,
    measure: BATCH_TIME,
  },
  {
    name: "no-watermark",
    rule: "state-growth",
    job: { workload: "distinct", cores: 2, options: { rate: 2000, trigger: 2, seconds: 34 } },
    fix: inCode,
    measure: STATE_ROWS,
  },
  {
    name: "silent-source",
    rule: "state-growth",
    job: { workload: "quiet_source", cores: 2, options: { rate: 2000, trigger: 2, seconds: 34 } },
    fix: inCode,
    measure: STATE_ROWS,
  },
  {
    name: "unbounded-join",
    rule: "state-growth",
    job: { workload: "ad_clicks", cores: 2, options: { rate: 500, trigger: 2, seconds: 36 } },
    fix: inCode,
    measure: STATE_ROWS,
  },
  {
    name: "heap-state",
    rule: "state-on-heap",
    job: { workload: "sessions", cores: 2, options: { rate: 14_000, keys: 650_000, trigger: 3, seconds: 66 } },
    fix: recommended,
    measure: ["Garbage collection in tasks", ({ log }) => sumIn(log, /"JVM GC Time":(\d+)/g), formatDuration],
  },
  {
    name: "no-limit",
    rule: "unbounded-source",
    job: {
      ...{ workload: "enrich", cores: 2, feed: { partitions: PARTITIONS, rate: 150, backlog: 12_000 } },
      options: { waitMs: 2, trigger: 2, seconds: 44 },
    },
    fix: (finding) => ({ options: advised(finding, "maxOffsetsPerTrigger") }),
    measure: ["Longest batch", (outcome) => Math.max(...durations(outcome)), formatDuration],
  },
  {
    name: "hot-partition",
    rule: "skewed-source",
    job: {
      ...{ workload: "enrich", cores: 4, feed: { partitions: 4, rate: 160, hotShare: 0.8 } },
      options: { waitMs: 5, trigger: 3, seconds: 28 },
    },
    fix: (finding) => ({ options: advised(finding, "minPartitions") }),
    measure: BATCH_TIME,
  },
  {
    name: "empty-batches",
    rule: "idle-stream",
    job: { workload: "counts", cores: 2, options: { source: "files", everySeconds: 3, seconds: 36 } },
    fix: ({ evidence }) => ({ options: { trigger: Number(evidence.triggerMs) / 1000, leastBatches: 7 } }),
    measure: [
      "Empty batches",
      ({ progress }) =>
        progress.filter(({ numInputRows, durationMs }) => numInputRows === 0 && "addBatch" in durationMs).length,
      formatCount,
    ],
  },
  {
    name: "idle-executors",
    rule: "idle-stream",
    job: {
      ...{ workload: "enrich", cores: "local-cluster[4,1,1024]" },
      options: { rate: 100, partitions: 4, waitMs: 2, trigger: 3, seconds: 36 },
    },
    fix: recommended,
    measure: ["Executors", ({ log }) => log.split('"SparkListenerExecutorAdded"').length - 1, formatCount],
  },
  {
    name: "small-files",
    rule: "small-sink-files",
    job: {
      workload: "archive",
      cores: 2,
      options: { rate: 1000, partitions: 8, trigger: 2, seconds: 20, leastBatches: 5 },
    },
    fix: ({ evidence }) => ({ options: { variant: "fixed", trigger: Number(evidence.triggerMs) / 1000 } }),
    measure: [
      "Median file",
      ({ log }) =>
        median([...log.matchAll(/"Output Metrics":\{"Bytes Written":([1-9]\d*)/g)].map(([, bytes]) => Number(bytes))),
      formatBytes,
    ],
  },
  {
    name: "two-sinks",
    rule: "repeated-batch",
    lines: ["3.5", "4"],
    job: { workload: "two_sinks", cores: 2, options: { rate: 150, trigger: 4, seconds: 30 } },
    fix: inCode,
    measure: BATCH_TIME,
  },
];
