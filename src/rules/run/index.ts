import type { RunRule } from "../diagnosis/run-rule.ts";
import { cacheEviction } from "./cache-eviction.ts";
import { cartesianJoin } from "./cartesian-join.ts";
import { commitConflict } from "./commit-conflict.ts";
import { dataSkew } from "./data-skew.ts";
import { deleteFiles } from "./delete-files.ts";
import { driverGaps } from "./driver-gaps.ts";
import { excessMemory } from "./excess-memory.ts";
import { executorChurn } from "./executor-churn.ts";
import { failures } from "./failures.ts";
import { fileListing } from "./file-listing.ts";
import { gcPressure } from "./gc-pressure.ts";
import { idleExecutors } from "./idle-executors.ts";
import { idleStream } from "./idle-stream.ts";
import { inferredSchema } from "./inferred-schema.ts";
import { ioBound } from "./io-bound.ts";
import { javaSerialization } from "./java-serialization.ts";
import { joinOrder } from "./join-order.ts";
import { largeBroadcast } from "./large-broadcast.ts";
import { largeResults } from "./large-results.ts";
import { largeShuffle } from "./large-shuffle.ts";
import { lostCodegen } from "./lost-codegen.ts";
import { memorySplit } from "./memory-split.ts";
import { missedBroadcast } from "./missed-broadcast.ts";
import { pandasWithoutArrow } from "./pandas-without-arrow.ts";
import { pythonUdf } from "./python-udf.ts";
import { rddWork } from "./rdd-work.ts";
import { recomputation } from "./recomputation.ts";
import { repeatedBatch } from "./repeated-batch.ts";
import { repeatedShuffle } from "./repeated-shuffle.ts";
import { sequentialJobs } from "./sequential-jobs.ts";
import { skewedSource } from "./skewed-source.ts";
import { slowHost } from "./slow-host.ts";
import { slowPlanning } from "./slow-planning.ts";
import { slowStartup } from "./slow-startup.ts";
import { smallInputFiles } from "./small-input-files.ts";
import { smallOutputFiles } from "./small-output-files.ts";
import { smallSinkFiles } from "./small-sink-files.ts";
import { sortAggregate } from "./sort-aggregate.ts";
import { speculationWaste } from "./speculation-waste.ts";
import { spill } from "./spill.ts";
import { stateGrowth } from "./state-growth.ts";
import { stateOnHeap } from "./state-on-heap.ts";
import { statePartitions } from "./state-partitions.ts";
import { storageTier } from "./storage-tier.ts";
import { streamBehind } from "./stream-behind.ts";
import { tableMetadata } from "./table-metadata.ts";
import { tableRewrite } from "./table-rewrite.ts";
import { taskPayload } from "./task-payload.ts";
import { textScan } from "./text-scan.ts";
import { tinyTasks } from "./tiny-tasks.ts";
import { tooFewTasks } from "./too-few-tasks.ts";
import { unboundedSource } from "./unbounded-source.ts";
import { unexplainedTime } from "./unexplained-time.ts";
import { unprunedScan } from "./unpruned-scan.ts";
import { unskippedFiles } from "./unskipped-files.ts";

export const RUN_RULES: readonly RunRule[] = [
  failures,
  streamBehind,
  statePartitions,
  stateGrowth,
  stateOnHeap,
  repeatedBatch,
  skewedSource,
  unboundedSource,
  smallSinkFiles,
  idleStream,
  dataSkew,
  slowHost,
  spill,
  gcPressure,
  tooFewTasks,
  tinyTasks,
  ioBound,
  missedBroadcast,
  largeBroadcast,
  repeatedShuffle,
  largeShuffle,
  joinOrder,
  cartesianJoin,
  sortAggregate,
  lostCodegen,
  textScan,
  inferredSchema,
  fileListing,
  smallInputFiles,
  smallOutputFiles,
  unprunedScan,
  tableRewrite,
  unskippedFiles,
  deleteFiles,
  tableMetadata,
  commitConflict,
  storageTier,
  recomputation,
  cacheEviction,
  memorySplit,
  javaSerialization,
  rddWork,
  pythonUdf,
  pandasWithoutArrow,
  largeResults,
  taskPayload,
  sequentialJobs,
  driverGaps,
  slowPlanning,
  slowStartup,
  idleExecutors,
  executorChurn,
  speculationWaste,
  excessMemory,
  unexplainedTime,
];
