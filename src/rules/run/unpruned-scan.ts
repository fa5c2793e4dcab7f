import { counted, formatPercent, truncate } from "../../base/format.ts";
import { ratio } from "../../run/numbers.ts";
import { chainAbove, isScan, type Operator, rowsOut, withoutIds } from "../../run/operators.ts";
import { scannedTable } from "../../run/table-formats/scans.ts";
import { tableOf } from "../../run/tables.ts";
import { hitFor } from "../diagnosis/cost.ts";
import { byCause, defineRule } from "../diagnosis/run-rule.ts";
import { elsewhere, stageName } from "../diagnosis/words.ts";

/** Whether the rows that a filter keeps lie in few partitions cannot be seen, so only this much is claimed. */
const LIKELY_SHARE = 0.5;

const partitionsOf = ({ node }: Operator): number => node.metrics["number of partitions read"] ?? 0;

export const unprunedScan = defineRule({
  id: "unpruned-scan",
  summary: "Every partition of a table is read, and a filter then drops nearly all the rows.",
  thresholds: { minPartitions: 10, maxKeptShare: 0.1 },
  check: (facts, { minPartitions, maxKeptShare }) =>
    byCause(
      facts.operators
        .filter(
          (scan) =>
            isScan(scan) &&
            !scannedTable(scan) &&
            partitionsOf(scan) >= minPartitions &&
            scan.node.metadata.PartitionFilters === "[]",
        )
        .flatMap((scan) => {
          const above = chainAbove(scan);
          const cache = above.slice(0, 3).find(({ node }) => node.name === "InMemoryTableScan");
          const filter = (cache ? chainAbove(cache) : above).find(
            ({ node }) => !/^Project$|EvalPython/.test(node.name),
          );
          const [stage] = scan.stages;
          if (!stage || filter?.node.name !== "Filter") return [];
          const keptShare = ratio(rowsOut(filter), rowsOut(scan));
          if (keptShare > maxKeptShare || rowsOut(scan) === 0) return [];
          return [
            {
              ...hitFor(facts, stage, stage.tasks.sum("runMs") * (1 - keptShare), LIKELY_SHARE),
              scan,
              filter,
              keptShare,
              cached: cache !== undefined,
            },
          ];
        }),
      ({ cached }) => String(cached),
      (hits) => {
        const [{ stage, scan, filter, keptShare, cached }] = hits;
        const condition = truncate(withoutIds(filter.node.text).replace(/^Filter /, ""), 100);
        return {
          title: cached ? "A cache that hides pruning" : "No partitions pruned",
          message: `In ${stageName(stage)}, all ${counted(partitionsOf(scan), "partition")} of ${tableOf(scan) ?? "a table"} were read${cached ? " into a cache" : ""}, and ${condition} kept ${formatPercent(keptShare)} of the rows.${elsewhere(hits)}`,
          fix: cached
            ? "Filter before caching, or cache in the storage layer (local HDFS, Alluxio, a disk cache), where partitions are still pruned."
            : "Filter on the partition column too, plainly and not through a UDF. If queries mostly use this filter, partition or sort the table by its column.",
          changes: [],
          basis: "modelled",
          evidence: { partitions: partitionsOf(scan), keptShare },
        };
      },
    ),
});
