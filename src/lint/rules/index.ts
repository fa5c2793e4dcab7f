import { actionInLoop } from "./action-in-loop.ts";
import { collectThenReduce } from "./collect-then-reduce.ts";
import { countForEmptiness } from "./count-for-emptiness.ts";
import { crossJoin } from "./cross-join.ts";
import { discardedResult } from "./discarded-result.ts";
import { discardedSort } from "./discarded-sort.ts";
import { driverReduce } from "./driver-reduce.ts";
import { groupByKey } from "./group-by-key.ts";
import { largeClosure } from "./large-closure.ts";
import { lateSetting } from "./late-setting.ts";
import { missingCache } from "./missing-cache.ts";
import { needlessShuffle } from "./needless-shuffle.ts";
import { needlessUdf } from "./needless-udf.ts";
import { rddDetour } from "./rdd-detour.ts";
import { repeatedScan } from "./repeated-scan.ts";
import type { LintRule } from "./rule.ts";
import { schemaInference } from "./schema-inference.ts";
import { sequentialActions } from "./sequential-actions.ts";
import { setupPerRow } from "./setup-per-row.ts";
import { singlePartition } from "./single-partition.ts";
import { sortForTop } from "./sort-for-top.ts";
import { textExtreme } from "./text-extreme.ts";
import { textIntermediate } from "./text-intermediate.ts";
import { typedAggregation } from "./typed-aggregation.ts";
import { unboundedCollect } from "./unbounded-collect.ts";
import { unionInLoop } from "./union-in-loop.ts";
import { unpartitionedWindow } from "./unpartitioned-window.ts";
import { unusedCache } from "./unused-cache.ts";
import { withColumnInLoop } from "./with-column-in-loop.ts";

export const LINT_RULES: readonly LintRule[] = [
  groupByKey,
  driverReduce,
  rddDetour,
  typedAggregation,
  collectThenReduce,
  sortForTop,
  unboundedCollect,
  crossJoin,
  missingCache,
  unusedCache,
  repeatedScan,
  largeClosure,
  textIntermediate,
  actionInLoop,
  sequentialActions,
  withColumnInLoop,
  unionInLoop,
  needlessUdf,
  setupPerRow,
  needlessShuffle,
  singlePartition,
  unpartitionedWindow,
  countForEmptiness,
  schemaInference,
  discardedSort,
  discardedResult,
  textExtreme,
  lateSetting,
];
