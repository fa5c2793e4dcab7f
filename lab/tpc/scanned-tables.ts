const SCAN = /Scan parquet [\w.]*?(\w+)(?:\[|\s*$)/;

export const tableOfScan = (scan: string): string | undefined => SCAN.exec(scan)?.[1];

/** The tables in the text of an executed plan, without those that are only in a plan that AQE replaced. */
export function tablesInPlan(plan: string): string[] {
  const tables = new Set<string>();
  let replacedDepth = Number.POSITIVE_INFINITY;
  for (const line of plan.split("\n")) {
    const depth = line.search(/[^ :+-]/);
    // The root of a replaced plan is as deep as its heading.
    if (depth < replacedDepth) replacedDepth = Number.POSITIVE_INFINITY;
    if (line.includes("== Initial Plan ==")) replacedDepth = Math.min(replacedDepth, depth);
    const table = tableOfScan(line);
    if (table && depth < replacedDepth) tables.add(table);
  }
  return [...tables];
}
