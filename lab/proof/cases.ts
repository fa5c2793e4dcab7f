import type { Submission } from "../spark.ts";

type Conf = Record<string, string>;

export interface ProofCase {
  /** A program in `lab/workloads/proof`. */
  workload: string;
  /** The rules that would name the planted fault. An ordinary job has none. */
  planted: string[];
  /** For both twins. */
  conf?: Conf;
  /** What only the faulty twin, or only the healthy one, is submitted with. */
  faulty?: Conf;
  healthy?: Conf;
  /** The one worker's cores and memory. */
  worker?: { cores: number; memoryMiB: number };
  goal?: "cost";
}

const PARTITIONS = "spark.sql.shuffle.partitions";
const HEAP = "spark.executor.memory";

export const CASES: Record<string, ProofCase> = {
  "skewed-join": { workload: "hot_customer_join", planted: ["data-skew"] },
  "skewed-aggregation": { workload: "hot_key_aggregate", planted: ["data-skew"] },
  spill: {
    workload: "purchase_history",
    planted: ["spill"],
    faulty: { [PARTITIONS]: "2" },
    healthy: { "spark.sql.adaptive.advisoryPartitionSizeInBytes": "8m" },
  },
  gc: { workload: "Sessions", planted: ["gc-pressure"], faulty: { [HEAP]: "512m" }, healthy: { [HEAP]: "3g" } },
  "heap-exhaustion": {
    workload: "store_baskets",
    planted: ["failures"],
    conf: { "spark.task.maxFailures": "1" },
    faulty: { [HEAP]: "512m" },
    healthy: { [HEAP]: "2g" },
  },
  "too-few-partitions": { workload: "customer_scores", planted: ["too-few-tasks"], faulty: { [PARTITIONS]: "1" } },
  "too-many-partitions": {
    workload: "hourly_rollup",
    planted: ["tiny-tasks"],
    faulty: { [PARTITIONS]: "4000", "spark.sql.adaptive.enabled": "false" },
  },
  "missed-broadcast": { workload: "category_revenue", planted: ["missed-broadcast"] },
  "cartesian-join": { workload: "price_bands", planted: ["cartesian-join"] },
  "small-files": { workload: "recent_sales", planted: ["small-input-files"] },
  "csv-scans": { workload: "export_summaries", planted: ["text-scan", "recomputation"] },
  recomputation: { workload: "fraud_reports", planted: ["recomputation"] },
  "java-serialization": {
    workload: "Trips",
    planted: ["java-serialization"],
    healthy: { "spark.serializer": "org.apache.spark.serializer.KryoSerializer" },
  },
  "oversized-allocation": {
    workload: "daily_checks",
    planted: ["idle-executors", "excess-memory"],
    goal: "cost",
    worker: { cores: 8, memoryMiB: 16384 },
    conf: { "spark.executor.cores": "2", "spark.executor.metrics.pollingInterval": "200ms" },
    faulty: { [HEAP]: "4g", "spark.cores.max": "8" },
    healthy: { "spark.cores.max": "2" },
  },
  "sort-aggregation": { workload: "largest_order", planted: ["sort-aggregate"] },
  "waiting-tasks": {
    workload: "address_lookup",
    planted: ["io-bound"],
    worker: { cores: 16, memoryMiB: 4096 },
    faulty: { "spark.executor.cores": "2", "spark.cores.max": "2" },
  },
  "star-report": { workload: "star_report", planted: [] },
  retention: { workload: "retention", planted: [] },
  "nightly-load": { workload: "nightly_load", planted: [] },
};

/** An ordinary job has only the first. */
export type Twin = "faulty" | "healthy";

export function twinsOf({ planted }: ProofCase): Twin[] {
  return planted.length > 0 ? ["faulty", "healthy"] : ["faulty"];
}

export function fixtureName(name: string, twin: Twin): string {
  return `proof/${name}${twin === "healthy" ? "-healthy" : ""}`;
}

export function workerOf({ worker }: ProofCase): NonNullable<ProofCase["worker"]> {
  return worker ?? { cores: 2, memoryMiB: 4096 };
}

export function submissionOf(proofCase: ProofCase, twin: Twin, advised: Conf = {}): Submission {
  const { cores, memoryMiB } = workerOf(proofCase);
  return {
    workload: `proof/${proofCase.workload}`,
    args: [twin],
    master: `local-cluster[1,${cores},${memoryMiB}]`,
    conf: { ...proofCase.conf, ...proofCase[twin], ...advised },
  };
}
