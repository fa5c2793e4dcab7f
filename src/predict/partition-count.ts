import { MIB } from "../base/format.ts";
import type { Stage } from "../run/model.ts";
import { sumOf } from "../run/numbers.ts";
import { type Partitioning, scannedBytes, shufflePartitions } from "../run/partitioning.ts";
import { isAdaptive } from "../run/plan.ts";
import type { SparkConf } from "../spark/conf.ts";
import { isVersionAtLeast } from "../spark/version.ts";

/** Parquet and ORC split only between row groups, which writers make about this large. */
const ROW_GROUP_BYTES = 128 * MIB;

/** How many tasks Spark's own rules give a stage under `conf`, with so many cores allocated. */
export function partitionCount(stage: Stage, kind: Partitioning, conf: SparkConf, cores: number): number {
  const parallelism = conf.get("spark.default.parallelism") ?? Math.max(2, cores);
  switch (kind) {
    case "sql-shuffle":
    case "coalesced":
      return afterShuffle(stage, conf, parallelism);
    case "rdd-shuffle":
      return conf.get("spark.default.parallelism") ?? stage.plannedTasks;
    case "files":
      return fromFiles(stage, conf, conf.get("spark.sql.files.minPartitionNum") ?? parallelism);
    default:
      return stage.plannedTasks;
  }
}

function afterShuffle(stage: Stage, conf: SparkConf, parallelism: number): number {
  const key = "spark.sql.adaptive.enabled";
  const adaptive = conf.text(key) === stage.conf.text(key) ? isAdaptive(stage) : conf.get(key);
  const written = Math.max(1, shufflePartitions({ ...stage, conf }));
  if (!adaptive || !isVersionAtLeast(conf.version, "3.0") || !conf.get("spark.sql.adaptive.coalescePartitions.enabled"))
    return written;
  const bytes = stage.tasks.shuffleReadBytes;
  const wanted = conf.get("spark.sql.adaptive.coalescePartitions.parallelismFirst") ? parallelism : 1;
  const bySize = Math.ceil(bytes / conf.get("spark.sql.adaptive.advisoryPartitionSizeInBytes"));
  const most = isVersionAtLeast(conf.version, "3.2")
    ? Math.floor(bytes / conf.get("spark.sql.adaptive.coalescePartitions.minPartitionSize"))
    : written;
  return Math.max(1, Math.min(written, most, Math.max(wanted, bySize)));
}

function fromFiles(stage: Stage, conf: SparkConf, parallelism: number): number {
  const files = sumOf(stage.planNodes, ({ metrics }) => metrics["number of files read"] ?? 0);
  if (files === 0) return stage.plannedTasks;
  const bytes = scannedBytes(stage);
  const openCost = conf.get("spark.sql.files.openCostInBytes");
  const weight = bytes + files * openCost;
  const split = Math.min(conf.get("spark.sql.files.maxPartitionBytes"), Math.max(openCost, weight / parallelism));
  // Text may be compressed in a way that cannot be split, so it too is cut no finer than was seen.
  const pieces = Math.max(files, stage.plannedTasks, Math.ceil(bytes / ROW_GROUP_BYTES));
  return Math.max(1, Math.min(pieces, Math.round(weight / split)));
}
