import { counted, formatBytes, MIB } from "../../base/format.ts";
import { sumOf } from "../../run/numbers.ts";
import { isScan, type Operator } from "../../run/operators.ts";
import { tableOf } from "../../run/tables.ts";
import { operatorHit } from "../diagnosis/cost.ts";
import { byCause, defineRule, oneCause } from "../diagnosis/run-rule.ts";
import { frameName } from "../remedies/code.ts";

/** One core's pace at parsing text. */
const BYTES_PER_MS = (80 * MIB) / 1000;

const formatOf = ({ node }: Operator): string | undefined =>
  /\b(csv|json|xml)(?:\b|Relation)/i.exec(`${node.name} ${node.metadata.Format ?? ""}`)?.[1];

function bytesOf({ node, stages }: Operator): number {
  return node.metrics["size of files read"] ?? sumOf(stages, ({ tasks }) => tasks.sum("inputBytes"));
}

export const textScan = defineRule({
  id: "text-scan",
  summary: "Much time goes on parsing CSV, JSON or XML.",
  thresholds: { minScanMiB: 32 },
  check: (facts, { minScanMiB }) =>
    byCause(
      facts.operators
        .filter((scan) => isScan(scan) && formatOf(scan) && bytesOf(scan) >= minScanMiB * MIB)
        .flatMap((scan) => operatorHit(facts, scan, bytesOf(scan) / BYTES_PER_MS, 0.8)),
      oneCause,
      (hits) => {
        const [{ operator }] = hits;
        const scannedBytes = sumOf(hits, (hit) => bytesOf(hit.operator));
        const format = formatOf(operator)?.toUpperCase() ?? "";
        const table = tableOf(operator);
        return {
          title: `Scanning ${format}`,
          message: `${counted(hits.length, "scan")} parsed ${formatBytes(scannedBytes)} of ${format}${table ? `, most costly in ${table}` : ""}. Text must be parsed whole, whichever columns are wanted.`,
          fix: "Convert it once to Parquet, which Spark compresses with Snappy, and read that.",
          code: `${frameName(operator)}.write.parquet(path)`,
          changes: [],
          basis: "modelled",
          // Text that is read once has to be parsed once, wherever that is done.
          minor: new Set(hits.map((hit) => tableOf(hit.operator))).size === hits.length,
          evidence: { scans: hits.length, scannedBytes, format },
        };
      },
    ),
});
