import { remembering } from "../base/remember.ts";
import { cacheReadsOf, computedRdds } from "./cache-use.ts";
import type { Facts } from "./facts.ts";
import { firstTasksOf } from "./lineage.ts";
import type { Rdd, Stage } from "./model.ts";
import { ratio, sumOf } from "./numbers.ts";
import { isScan, type Operator, rowsOut } from "./operators.ts";
import { inferredFrom, purposeOf } from "./purpose.ts";
import { type Format, formatNamed, formatOf, locationOf, nameInPath, tableOf } from "./tables.ts";
import type { TaskMetric } from "./tasks.ts";

/** One pass of one stage over data in storage, by a plan's scan or by an RDD. */
export interface Read {
  stage: Stage;
  scan?: Operator;
  rdd?: Rdd;
  table: string | undefined;
  path: string | undefined;
  format: Format | undefined;
  rows: number;
  /** What the tasks read. From a columnar format, that is less than `fileBytes`. */
  bytes: number;
  fileBytes: number | undefined;
  files: number | undefined;
  partitions: number;
}

const OF_RDD = /^Scan(?: ExistingRDD|$)|^(?:RDD|ExternalRDD)Scan/;
/** Scans of what the driver, a cache or an RDD holds. */
const IN_MEMORY = new RegExp(`^(?:Local|InMemory)TableScan|^Scan OneRowRelation|${OF_RDD.source}`);
const STORAGE_RDD = /(?:FileScan|Hadoop|JDBC|Jdbc|DataSource|BinaryFile|WholeTextFile)RDD$|^\w+File: /;
const STORAGE_OPERATION = /^(?:\w*(?:text|Text|hadoop|Hadoop|sequence|object|binary)(?:Files?|RDD)|\w*Scan \w+.*)$/;

export function isStorageScan(operator: Operator): boolean {
  return isScan(operator) && !IN_MEMORY.test(operator.node.name);
}

/** Where the rows of an RDD enter a plan. */
export function isRddScan({ node }: Operator): boolean {
  return OF_RDD.test(node.name);
}

/** textFile() and its like only cut the lines apart. The job's own functions parse them. */
export function isReadAsLines({ rdd }: Read): boolean {
  return /File/.test(rdd?.operation ?? "");
}

export function readsOf(facts: Facts, stage: Stage): Read[] {
  return allReads(facts).get(stage) ?? [];
}

const allReads = remembering(
  (facts: Facts): Map<Stage, Read[]> =>
    new Map(
      facts.run.stages.map((stage) => {
        const scans = facts.operatorsOf(stage).filter(isStorageScan);
        return [stage, scans.length > 0 ? scanReads(stage, scans) : rddReads(facts, stage)];
      }),
    ),
);

function scanReads(stage: Stage, scans: readonly Operator[]): Read[] {
  const sizeOf = ({ node }: Operator): number | undefined => node.metrics["size of files read"];
  const weightOf = (scan: Operator): number => sizeOf(scan) ?? rowsOut(scan);
  const totalWeight = sumOf(scans, weightOf);
  return scans.map((scan) => {
    const share = scans.length === 1 ? 1 : ratio(weightOf(scan), totalWeight);
    const { metrics } = scan.node;
    // A scan's metric adds up every stage that ran it, and Photon's counts the rows that its filters kept.
    const rows = (scans.length === 1 && stage.tasks.sum("inputRecords")) || rowsOut(scan) / scan.stages.length;
    return {
      stage,
      scan,
      table: tableOf(scan),
      path: locationOf(scan),
      format: formatOf(scan),
      rows,
      bytes: Math.round(share * stage.tasks.sum("inputBytes")),
      fileBytes: sizeOf(scan),
      files: metrics["number of files read"] ?? metrics["number of files"] ?? metrics["files read"],
      partitions: Math.max(1, Math.round(share * stage.plannedTasks)),
    };
  });
}

function rddReads({ run }: Facts, stage: Stage): Read[] {
  const leaves = computedRdds(run, stage).filter(readsStorage);
  const partitions = sumOf(leaves, (leaf) => leaf.partitions);
  const besideCache = cacheReadsOf(run, stage).length > 0;
  return leaves.map((rdd) => {
    const path = /^(?:\w+File: )?((?:[a-z][\w+.-]*:)?\/.*|.*\.\w+)$/s.exec(rdd.name)?.[1] ?? namedPath(rdd);
    const [, scanned = "", table] = /^\w*Scan (\w+)(?: (\S+)$)?/.exec(rdd.operation ?? "") ?? [];
    const extension = /\.(\w+)(?:\.(?:gz|bz2|zst|lz4|snappy))?$/.exec(path ?? "")?.[1] ?? "";
    const first = leaves.length > 1 || besideCache ? firstTasksOf(stage).get(rdd) : undefined;
    const total = (metric: "inputBytes" | "inputRecords"): number =>
      first === undefined
        ? Math.round(stage.tasks.sum(metric) * (partitions > 0 ? rdd.partitions / partitions : 1 / leaves.length))
        : sumOverPartitions(stage, metric, first, rdd.partitions);
    const ownFormat = /^(\w+)(?:File: |RDD$)/.exec(rdd.name)?.[1] ?? "";
    const isLines = /text/i.test(rdd.operation ?? "");
    return {
      stage,
      rdd,
      table: table?.replace(/^spark_catalog\./, "") ?? (path && nameInPath(path.split(",")[0] as string)),
      path,
      format:
        inferredFormat(stage) ??
        formatNamed(`${scanned} ${ownFormat}`) ??
        (isLines ? (formatNamed(extension) ?? "text") : undefined),
      rows: total("inputRecords"),
      bytes: total("inputBytes"),
      fileBytes: undefined,
      files: undefined,
      partitions: rdd.partitions || stage.plannedTasks,
    };
  });
}

/** To infer a schema, Spark scans CSV and JSON as plain text. The reader's method tells which it is. */
function inferredFormat(stage: Stage): Format | undefined {
  return purposeOf(stage) === "inference" ? formatNamed(inferredFrom(stage)) : undefined;
}

export function readsStorage({ parentIds, name, operation = "" }: Rdd): boolean {
  if (parentIds.length > 0 || name === "ParallelCollectionRDD") return false;
  return (
    STORAGE_RDD.test(name) || (STORAGE_OPERATION.test(operation) && !IN_MEMORY.test(operation)) || name.includes("/")
  );
}

/** textFile() and its like name their RDD after the path, which may be a relative one. */
function namedPath({ name, operation = "" }: Rdd): string | undefined {
  return /Files?$/.test(operation) && !name.endsWith("RDD") ? name : undefined;
}

/** The total of the tasks for `count` partitions from the `first` on. */
export function sumOverPartitions({ tasks }: Stage, metric: TaskMetric, first: number, count: number): number {
  const partitions = tasks.column("partition");
  let sum = 0;
  for (let row = 0; row < partitions.length; row++) {
    const index = (partitions[row] as number) - first;
    if (index >= 0 && index < count) sum += tasks.at(row, metric);
  }
  return sum;
}
