import type { Cell } from "../source/cell.ts";
import { childrenOf, type Node, type Parsed } from "../syntax/tree.ts";
import type { Program } from "./model.ts";
import { Tracer } from "./tracer.ts";

export interface ParsedCell extends Parsed {
  cell: Cell;
}

const SPARK_IMPORT = /\b(?:pyspark|org\.apache\.spark|awsglue|databricks\.connect)\b/;
const SESSION_USE =
  /\b(?:spark|sqlContext)\s*\.\s*(?:read|sql|table|range|conf|createDataFrame|sparkContext)\b|\bsc\s*\.\s*(?:textFile|parallelize)\b/;
/** Libraries that copy Spark's method names. */
const LOOK_ALIKE =
  /\b(?:snowflake\.snowpark|sqlframe|duckdb\.experimental|org\.apache\.(?:flink|beam|kafka\.streams))\b/;

/** Whether a file can hold anything for the rules. */
export function mayUseSpark({ language, text }: Cell): boolean {
  return language === "sql" || /spark|sqlContext|awsglue|databricks|\bsc\s*\./i.test(text);
}

/** Follows the values of one file through all its cells and functions. */
export function traceProgram(cells: readonly ParsedCell[], notebook: Program["notebook"]): Program {
  const [first] = cells;
  if (!first) return { calls: [], partial: false, notebook };
  const holds = (pattern: RegExp): boolean => cells.some(({ cell }) => pattern.test(cell.text));
  const usesSpark = holds(SPARK_IMPORT) || holds(SESSION_USE) || notebook === "databricks";
  const defined = new Set<string>();
  const called = new Set<string>();
  const note = (node: Node): void => {
    if (node.kind === "function" && node.name) defined.add(node.name);
    else if (node.kind === "call" || node.kind === "name") called.add(node.name);
    for (const child of childrenOf(node)) note(child);
  };
  for (const { cell, body } of cells) if (cell.language !== "sql") body.forEach(note);
  const tracer = new Tracer(first.cell, { usesSpark, infersTypes: usesSpark && !holds(LOOK_ALIKE), defined });
  for (const { cell, body } of cells) tracer.traceCell(cell, body);

  // Constructors set the fields. A function that another one calls is better seen from there, with its arguments.
  const turns: ((name: string, isConstructor: boolean) => boolean)[] = [
    (_, isConstructor) => isConstructor,
    (name) => name !== "" && !called.has(name),
    () => true,
  ];
  for (const isDue of turns) {
    for (const closure of tracer.functions.closures) {
      const { node, scope, traced } = closure;
      const { name = "" } = node;
      const isConstructor = name === "__init__" || (scope.isClass && scope.variables.get("this")?.variable === name);
      if (traced === 0 && isDue(name, isConstructor)) tracer.functions.traceEntry(closure);
    }
  }
  const partial = tracer.partial || cells.some(({ errorAt }) => errorAt !== undefined);
  return { calls: tracer.graph.calls, partial, notebook };
}
