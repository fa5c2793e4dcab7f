import { SPARK_METHOD_CALL } from "../flow/spark-api.ts";
import { isSparkPath } from "../flow/spark-names.ts";
import type { Cell } from "../source/cell.ts";
import type { Notebook } from "../source/file.ts";
import { childrenOf, type Node, type Parsed } from "../syntax/tree.ts";

export interface ParsedCell extends Parsed {
  cell: Cell;
}

/** A file that has been read, and not yet parsed. */
export interface CodeFile {
  name: string;
  /** Its absolute path with `/`, by which imports find it. Code in memory has only its name. */
  path: string;
  cells: Cell[];
  notebook: Notebook | undefined;
}

/** A parsed file. */
export interface Module {
  file: CodeFile;
  cells: ParsedCell[];
  hasSyntaxError: boolean;
  usesSpark: boolean;
  /** False where another library of DataFrames has Spark's method names. */
  infersTypes: boolean;
  /** The functions and methods that it defines. */
  defined: ReadonlySet<string>;
  /** The names that it calls or reads. */
  called: ReadonlySet<string>;
  /** The paths that it imports everything from. */
  wildcards: readonly string[];
  hasSqlFunctions: boolean;
}

const SPARK_IMPORT = /\b(?:pyspark|org\.apache\.spark|awsglue|services\.glue|databricks\.connect)\b/;
const SESSION_USE =
  /\b(?:spark|sqlContext)\s*\.\s*(?:read|sql|table|range|conf|createDataFrame|sparkContext)\b|\bsc\s*\.\s*(?:textFile|parallelize)\b/;
/** Libraries that copy Spark's method names. */
const LOOK_ALIKE =
  /\b(?:snowflake\.snowpark|sqlframe|duckdb\.experimental|org\.apache\.(?:flink|beam|kafka\.streams))\b/;

const holds = ({ cells }: CodeFile, pattern: RegExp): boolean => cells.some(({ text }) => pattern.test(text));

export function usesLookAlike(file: CodeFile): boolean {
  return holds(file, LOOK_ALIKE);
}

/** Whether a file can hold anything for the rules, unless another file hands it data. */
export function mayUseSpark(file: CodeFile): boolean {
  return (
    file.notebook !== undefined ||
    file.cells.some(({ language }) => language === "sql") ||
    holds(file, /spark|sqlContext|glue|databricks|\bsc\s*\./i) ||
    holds(file, SPARK_METHOD_CALL)
  );
}

/** `isAmongLookAlikes`: some file of the project uses such a library, so a method's name alone proves nothing. */
export function moduleOf(file: CodeFile, cells: ParsedCell[], isAmongLookAlikes: boolean): Module {
  const defined = new Set<string>();
  const called = new Set<string>();
  const wildcards = new Set<string>();
  const note = (node: Node): void => {
    if (node.kind === "function" && node.name) defined.add(node.name);
    else if (node.kind === "call" || node.kind === "name") called.add(node.name);
    else if (node.kind === "import" && node.name === "*") wildcards.add(node.path);
    for (const child of childrenOf(node)) note(child);
  };
  for (const { cell, body } of cells) if (cell.language !== "sql") body.forEach(note);
  const usesSpark =
    holds(file, SPARK_IMPORT) ||
    holds(file, SESSION_USE) ||
    file.notebook === "databricks" ||
    (!isAmongLookAlikes && holds(file, SPARK_METHOD_CALL));
  return {
    file,
    cells,
    hasSyntaxError: cells.some(({ errorAt }) => errorAt !== undefined),
    usesSpark,
    infersTypes: usesSpark && !usesLookAlike(file),
    defined,
    called,
    wildcards: [...wildcards].filter((path) => !isSparkPath(path)),
    hasSqlFunctions: [...wildcards].some((path) => isSparkPath(path) && path.endsWith("sql.functions")),
  };
}
