import { isAggregate } from "../syntax/aggregates.ts";
import { type Kind, names } from "./model.ts";

/** The pandas API on Spark shares names with both sides, and is left alone. */
const SPARK_PACKAGE =
  /^(?:pyspark(?!\.pandas)|org\.apache\.spark|databricks\.(?:connect|sdk\.runtime)|awsglue\.context|com\.amazonaws\.services\.glue)\b/;

/** A class has the kind of its instances. */
const CLASSES = new Map<string, Kind>(
  Object.entries({
    session: "SparkSession SQLContext HiveContext DatabricksSession GlueContext",
    context: "SparkContext JavaSparkContext",
    conf: "SparkConf",
    frame: "DataFrame Dataset",
    rdd: "RDD JavaRDD JavaPairRDD JavaDoubleRDD",
    reader: "DataFrameReader",
    column: "Column",
    window: "Window WindowSpec",
    functions: "functions",
  }).flatMap(([kind, list]) => list.split(" ").map((name) => [name, kind as Kind] as const)),
);

const COMMON_FUNCTIONS = names(
  "col column lit expr udf pandas_udf broadcast when row_number rank dense_rank ntile lag lead percent_rank cume_dist",
  "explode explode_outer posexplode desc asc struct array rand monotonically_increasing_id",
);

/** The kind of what an import's path names, if it is a class or module of Spark's that is followed. */
export function kindAtPath(path: string): Kind | undefined {
  if (!SPARK_PACKAGE.test(path)) return undefined;
  const name = path.slice(path.lastIndexOf(".") + 1);
  return name === "functions" && !path.includes(".sql.") ? undefined : (CLASSES.get(name) ?? kindByCustom(name));
}

export function isSparkPath(path: string): boolean {
  return SPARK_PACKAGE.test(path);
}

export function isSqlFunctionPath(path: string): boolean {
  return SPARK_PACKAGE.test(path) && /\.sql\.functions\.\w+$/.test(path);
}

/** For a name that a wildcard import, the package or another notebook must have brought. */
export function kindOfUnbound(name: string): Kind | undefined {
  return name === "F" ? "functions" : CLASSES.get(name);
}

/** The names that shells and notebooks give, and that programs keep. */
export function kindByCustom(name: string): Kind | undefined {
  if (/^_{0,2}(?:spark|spark_?[sS]ession|(?:sql|hive|glue)_?(?:[cC]ontext|[cC]tx))$/.test(name)) return "session";
  return /^_?(?:sc|spark_?[cC]ontext)$/.test(name) ? "context" : undefined;
}

export function isCommonSqlFunction(name: string): boolean {
  return COMMON_FUNCTIONS.has(name) || isAggregate(name);
}

const COLLECTION_TYPE =
  /^(?:typing\.|java\.util\.|mutable\.)?(?:(?:Array)?List|list|tuple|Tuple|(?:Indexed)?Seq(?:uence)?|Array(?:Buffer)?|(?:Hash)?Set|set|Iterable|Collection|Vector|(?:Hash)?Map|[dD]ict)$/;

/** What an annotation says. `kindOfName` resolves a class's name. */
export function readType(type: string, kindOfName: (name: string) => Kind): { kind: Kind; element?: Kind } {
  const plain = type.replace(/["'\s]|^None\s*\||\|\s*None$/g, "").replace(/^(?:\w+\.)?Optional\[(.*)\]$/, "$1");
  const [, head = "", rest = ""] = /^([\w.]*)(.*)$/.exec(plain) ?? [];
  if (/^(?:var|Any|AnyRef|[oO]bject|(?:\w+\.)?Union|[A-Z]|)$/.test(head) || rest.startsWith("|") || rest.includes("=>"))
    return { kind: "unknown" };
  if (/(?:\[\]|\*)$/.test(rest)) return { kind: "collection", element: kindOfName(head) };
  if (!COLLECTION_TYPE.test(head)) return { kind: kindOfName(head) };
  const element = /^.([\w.]+)(?:[[<].*)?.$/.exec(rest)?.[1];
  return { kind: "collection", element: element && !/Map|ict/.test(head) ? kindOfName(element) : undefined };
}
