import { isScan, listAfter, type Operator, rowsOut, withoutIds } from "./operators.ts";
import { tableOf } from "./tables.ts";

export function isJoin({ node }: Operator): boolean {
  return /Join|^CartesianProduct/.test(node.name);
}

export function isKeyedJoin({ node }: Operator): boolean {
  return /(?:SortMerge|Hash)Join/.test(node.name);
}

/** The columns that a join matches: the left side's, and the right side's in the same order. */
export function joinKeysOf(join: Operator): [left: string[], right: string[]] {
  if (!isKeyedJoin(join)) return [[], []];
  const { text } = join.node;
  return [listAfter(" ", text), listAfter(", ", withoutIds(text).replace(/^.*?\](?=, \[)/s, ""))];
}

/** "a = b", or "a" where both sides call it that. */
export function joinConditions(join: Operator): string[] {
  const [left, right] = joinKeysOf(join);
  return left.map((key, index) => (key === (right[index] ?? key) ? key : `${key} = ${right[index]}`));
}

/** The columns that a text names, with the numbers that make them unique in a plan. */
export function columnsIn(text: string): string[] {
  return text.match(/(?<!\w)\w+#\d+/g) ?? [];
}

/** Enough to reach the scans of a join of some dozens of tables. */
const MOST_SEARCHED = 300;

/** The scan at or below an operator that a column comes from, unless it was computed or renamed on the way. */
export function scanOfColumn(column: string, top: Operator): Operator | undefined {
  const pending = [top];
  for (const operator of pending) {
    if (isScan(operator) && columnsIn(operator.node.text).includes(column)) return operator;
    if (pending.length < MOST_SEARCHED) pending.push(...operator.children.slice(0, MOST_SEARCHED));
  }
  return undefined;
}

/** The table behind each side of a join. Of a side that is a join itself, the one that supplies the key. */
export function joinedTables(join: Operator): (string | undefined)[] {
  return join.children.map((side) => {
    const table = tableOf(side);
    if (table) return table;
    for (const column of columnsIn(join.node.text)) {
      const scan = scanOfColumn(column, side);
      if (scan) return tableOf(scan);
    }
    return undefined;
  });
}

/** How many pairs of rows a join without a key tried. */
export function pairsTestedBy(join: Operator): number {
  const [left = 0, right = 0] = join.children.map(rowsOut);
  // A Cartesian product reads each side once for each partition of the other, and counts it each time.
  const readings = join.node.name === "CartesianProduct" ? Math.max(1, join.stages[0]?.plannedTasks ?? 1) : 1;
  return Math.round(Math.max(rowsOut(join), (left * right) / readings));
}

/** What a keyed join also tests on each pair of rows with equal keys. Spark does not count the pairs that fail it. */
export function extraConditionOf(join: Operator): string | undefined {
  // A join of two streams prints its state there, and its time goes on that state and not on pairs of rows.
  if (!isKeyedJoin(join) || join.node.name.startsWith("Streaming")) return undefined;
  const afterType = /\], (?:Inner|Cross|\w+Outer|LeftSemi|LeftAnti)(, .*)$/s.exec(withoutIds(join.node.text))?.[1];
  // The build side comes before the condition. No flag follows it in Spark 2, one in Spark 3, and two on Databricks.
  const condition = afterType?.replace(/^, \w*Build(?:Left|Right)|(?:, (?:true|false)){1,3}$/g, "").slice(", ".length);
  // dropna() after a join is folded into it too, but pairs nothing.
  return condition && !condition.startsWith("AtLeastNNulls") ? condition : undefined;
}
