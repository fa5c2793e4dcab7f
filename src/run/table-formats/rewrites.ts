import type { Stage } from "../model.ts";
import { largestBy, sumOf } from "../numbers.ts";
import { chainAbove, countedRows, listAfter, type Operator, rowsOut } from "../operators.ts";
import type { TableCommand } from "./commands.ts";
import { readsDeltaLog, scannedTable } from "./scans.ts";

/** What a MERGE, UPDATE or DELETE changed, and what it copied to do so. */
export interface Rewrite {
  changedRows: number;
  copiedRows: number;
  writtenBytes: number;
  /** Delta records them. */
  files?: { rewritten: number; ofTable: number | undefined };
  /** Those that read the files again and wrote the new ones. */
  stages: Stage[];
}

export function changesRows({ verb }: TableCommand): boolean {
  return verb === "MERGE INTO" || verb === "UPDATE" || verb === "DELETE FROM";
}

/** Undefined where the log has no count of the changed rows. */
export function rewriteOf(command: TableCommand): Rewrite | undefined {
  const writers = command.stages.filter(({ tasks }) => tasks.sum("outputBytes") > 0);
  const writtenBytes = sumOf(writers, ({ tasks }) => tasks.sum("outputBytes"));
  const counts = command.table.format === "Delta" ? deltaCounts(command, writers) : icebergCounts(command, writers);
  return counts && { ...counts, writtenBytes };
}

type Counts = Omit<Rewrite, "writtenBytes">;

function deltaCounts({ query, stages }: TableCommand, writers: readonly Stage[]): Counts | undefined {
  const metrics = Object.entries(query.plan?.metrics ?? {});
  // A metric that is zero is not in the log.
  const sum = (name: RegExp): number => sumOf(metrics, ([each, value]) => (name.test(each) ? value : 0));
  const changedRows = sum(/^number of (?:(?:updated|deleted|inserted) rows|rows (?:updated|deleted)\.?)$/);
  if (changedRows === 0) {
    const changedNothing = sum(/^number of .*(?:rewritten|copied)/) === 0 && sum(/^number of (?!output)/) > 0;
    return changedNothing ? { changedRows, copiedRows: 0, stages: [] } : undefined;
  }
  const writing = new Set(writers.map((stage) => stage.query));
  return {
    changedRows,
    copiedRows: sum(/^number of (?:target rows rewritten unmodified|rows copied\.?)$/),
    files: {
      rewritten: sum(/^number of files removed(?:\.| to target)?$/),
      ofTable: sum(/^number of (?:target )?files before skipping$/) || undefined,
    },
    stages: stages.filter((stage) => writing.has(stage.query) && !readsDeltaLog(stage)),
  };
}

function icebergCounts({ query, operators }: TableCommand, writers: readonly Stage[]): Counts | undefined {
  if (!operators.some(({ node }) => node.name === "ReplaceData")) return { changedRows: 0, copiedRows: 0, stages: [] };
  const isInSubquery = (operator: Operator): boolean =>
    chainAbove(operator).at(-1)?.node.name.includes("Subquery") ?? false;
  const scans = operators.filter((each) => scannedTable(each) && /\b_file#/.test(each.node.text));
  const target = largestBy(
    scans.filter((scan) => !isInSubquery(scan)),
    rowsOut,
  );
  const finder = scans.find(isInSubquery);
  // Spark first looks for the files with a matching row. What reaches that query's aggregate is the rows that match.
  const aggregate = finder && chainAbove(finder).find(({ node }) => node.name.includes("Aggregate"));
  const kept = target?.parent?.node.text.startsWith("Filter NOT ") ? countedRows(target.parent.node) : undefined;
  const changedRows = aggregate
    ? rowsOut(aggregate.children[0])
    : kept === undefined
      ? undefined
      : rowsOut(target) - kept;
  if (!target || changedRows === undefined) return undefined;
  const writtenRows = sumOf(writers, ({ tasks }) => tasks.sum("outputRecords"));
  const finding = new Set(operators.filter(isInSubquery).flatMap(({ stages }) => stages));
  return {
    changedRows: changedRows + Math.max(0, writtenRows - rowsOut(target)),
    copiedRows: Math.max(0, rowsOut(target) - changedRows),
    stages: query.stages.filter((stage) => !finding.has(stage)),
  };
}

/** The columns of the table by which a command finds its rows. */
export function matchColumnsOf({ operators }: TableCommand): string[] {
  const join = operators.find(({ node }) => /Join/.test(node.name));
  const keys = join ? listAfter("", join.node.text) : [];
  return keys.filter((key) => /^\w+$/.test(key));
}
