import { formatBytes, formatCount, formatDuration } from "../../src/base/format.ts";
import type { RunRuleId } from "../../src/rules/ids.ts";
import { sumOf } from "../../src/run/numbers.ts";
import { type Format, QUICK_LOG } from "./session.ts";

/** A case of lab/workloads/table_formats/shop.py. With the finding's statement applied, it is its own healthy twin. */
export interface TableCase {
  workload: string;
  format: Format;
  rule: RunRuleId;
  conf?: Record<string, string>;
  /** What the fix should shrink, read from the log and the program's output without the code that it tests. */
  measure: [name: string, value: (log: string) => number, format: (value: number) => string];
}

export const nameOf = ({ workload, format }: TableCase): string => `${format}-${workload}`;

const sumIn =
  (pattern: RegExp) =>
  (log: string): number =>
    sumOf([...log.matchAll(pattern)], ([, value]) => Number(value));

/** A SQL metric that the driver reports, added up over the queries. */
const driverMetric =
  (...names: string[]) =>
  (log: string): number => {
    const ids = new Set(
      [...log.matchAll(/"name":"([^"]*)","accumulatorId":(\d+)/g)]
        .filter(([, name = ""]) => names.includes(name))
        .map(([, , id]) => id),
    );
    const updates = log.split("\n").filter((line) => line.includes("DriverAccumUpdates"));
    const values = new Map(
      [...updates.join().matchAll(/\[(\d+),(\d+)\]/g)].map(([, id, value]) => [id, Number(value)]),
    );
    return sumOf([...ids], (id) => values.get(id) ?? 0);
  };

type Measure = TableCase["measure"];

const WRITTEN: Measure = ["Added to the table's folder", sumIn(/^ADDED (\d+)$/gm), formatBytes];
const ROWS_READ: Measure = [
  "Rows read",
  sumIn(/"Input Metrics":\{"Bytes Read":\d+,"Records Read":(\d+)/g),
  formatCount,
];
const FILES_READ: Measure = [
  "Files read",
  driverMetric("number of files read", "number of result data files"),
  formatCount,
];
const CONFLICTS: Measure = ["Failed statements", (log) => log.match(/"errorMessage":"[^"]/g)?.length ?? 0, formatCount];

const inBoth = (each: Omit<TableCase, "format">): TableCase[] => [
  { ...each, format: "delta", conf: { ...QUICK_LOG, ...each.conf } },
  { ...each, format: "iceberg", conf: {} },
];

export const CASES: TableCase[] = [
  ...inBoth({ workload: "merge", rule: "table-rewrite", measure: WRITTEN }),
  ...inBoth({ workload: "update", rule: "table-rewrite", measure: WRITTEN }),
  ...inBoth({ workload: "delete", rule: "table-rewrite", measure: WRITTEN }),
  ...inBoth({
    ...{ workload: "lookup", rule: "unskipped-files", measure: ROWS_READ },
    conf: { "spark.databricks.delta.optimize.maxFileSize": "6000000" },
  }),
  ...inBoth({ workload: "small-files", rule: "small-input-files", measure: FILES_READ }),
  {
    ...{ workload: "delete-files", format: "iceberg", rule: "delete-files" },
    measure: ["Delete files applied", driverMetric("number of result delete files"), formatCount],
  },
  {
    ...{ workload: "log", format: "delta", rule: "table-metadata" },
    measure: ["Task time", sumIn(/"Task Metrics":\{[^{]*"Executor Run Time":(\d+)/g), formatDuration],
  },
  {
    ...{ workload: "manifests", format: "iceberg", rule: "table-metadata" },
    measure: ["Planning the scan", driverMetric("total planning duration (ms)"), formatDuration],
  },
  ...inBoth({ workload: "conflict", rule: "commit-conflict", measure: CONFLICTS }),
];
