import type { PlanNode } from "../run/model.ts";
import { isStandIn, type StandIns } from "./redact-names.ts";
import type { TextRedactor } from "./redact-text.ts";

// Spark prints a plan's strings without quotes, so a literal cannot be recognised. What is not known to be safe goes.

const VOCABULARY = new Set(
  `AND OR NOT IN INSET LIKE RLIKE ILIKE CASE WHEN THEN ELSE END AS as ASC DESC NULLS FIRST LAST IS NULL null true false
  if else and distinct DISTINCT FILTER WHERE 0 1 Inner Cross LeftOuter RightOuter FullOuter LeftSemi LeftAnti
  ExistenceJoin BuildLeft BuildRight SinglePartition RoundRobinPartitioning ENSURE_REQUIREMENTS REPARTITION
  REPARTITION_BY_COL REPARTITION_BY_NUM REPARTITION_WITH_NUM REBALANCE_PARTITIONS_BY_NONE REBALANCE_PARTITIONS_BY_COL
  Exchange BroadcastExchange HashedRelationBroadcastMode IdentityBroadcastMode List Some None RowFrame RangeFrame input
  boolean tinyint smallint int bigint float double decimal string binary date timestamp struct array map DecimalType
  StartsWith EndsWith Contains IsNull IsNotNull EqualTo EqualNullSafe GreaterThan GreaterThanOrEqual LessThan
  LessThanOrEqual In Not And Or StringStartsWith StringEndsWith StringContains UnscaledValue MakeDecimal CheckOverflow
  Batched: DataFilters: Format: Location: PartitionFilters: PushedFilters: ReadSchema: RuntimeFilters: InMemoryFileIndex
  CatalogFileIndex PreparedDeltaFileIndex paths Parquet parquet ORC orc CSV csv JSON json Avro Text Append Overwrite
  ErrorIfExists Ignore keys functions output orderBy limit step splits plan_id id isFinalPlan skew numPartitions
  coalesced skewed local more fields redacted Scan FileScan Filter Project HashAggregate Sort StorageLevel disk memory
  deserialized replicas TahoeBatchFileIndex TahoeLogFileIndex DeltaLogFileIndex IcebergWrite table format PARQUET branch
  filters groupedBy state cleanup left right path`.split(/\s+/),
);
const WORD = /[^\s,()[\]=<>]+/g;
const SIGNS = /^(?:[-+*/%&|^!~.:]+|#\d+L?)$/;
const COLUMN = /^([\p{L}\p{N}_.$]+)#\d+L?/u;
const FUNCTION = /^[a-z_][a-z\d_]*\$?$/;
/** A literal such as Brand#23 looks like a column, so a column must be seen where Spark puts no literal. */
const COMPARED = /(?:[=<>] |LIKE |\bIN \(|INSET |PushedFilters: \[)[^)]*/g;
const AS_COLUMN = /(?<=[([]|AS )[^\s,()[\]=<>]+(?![^\s,()[\]=<>]| AS )|(?<=, ?)[^\s,()[\]=<>]+(?=(?:, ?[^\s,()]+)*\])/g;
const BEFORE_COUNT = /(?:plan_id=|limit=|splits=|numPartitions=|Index\(|Partitioning\(|\.\.\. |decimal\((?:\d+,)?)$/;
const PARTITION_COUNT = /partitioning\(.*, (\d+)\)/;
const HAS_NO_LITERALS = /^(?:WholeStageCodegen|\w*Limit$|Coalesce$|\w+QueryStage$)/;
const PLAIN_METADATA = ["Format", "Batched", "ReadSchema"];
const LOCATIONS = /((?:Index|Location: \w+)(?:\(\d+ paths\))?\[)(.*?)(\]|\.\.\.(?=, \w+: )|$)/;
const PATH = /^(?:[a-z][\w+.-]+:)+\/|^\/./i;
const REDACTED_PATH = /^[\w+.:-]*\/*path_\d+(?:\.\w+|\/_delta_log)?$/;
/** A plan names Delta and Iceberg only by their classes. */
const FORMAT_CLASS =
  /^(?:org\.apache\.(?:spark\.sql\.delta|iceberg)|com\.databricks\.sql\.transaction)\.[\w.$]+@[\da-f]+$/;
const GAP = "\0";

/** Replaces the literals and paths of a plan, and keeps its operators, functions, tables and columns. */
export class PlanRedactor {
  private readonly columns = new Set<string>();

  constructor(
    private readonly standIns: StandIns,
    private readonly text: TextRedactor,
    nodes: Iterable<PlanNode>,
  ) {
    for (const node of nodes) {
      for (const word of node.text.replace(COMPARED, " ").match(AS_COLUMN) ?? []) {
        const [reference, name] = COLUMN.exec(word) ?? [];
        if (reference && name) this.columns.add(reference).add(name);
      }
    }
  }

  node(node: PlanNode): Pick<PlanNode, "name" | "text" | "metadata"> {
    if (HAS_NO_LITERALS.test(node.name)) return { name: node.name, text: node.text, metadata: {} };
    const name = this.text.prose(node.name);
    const operator = /^[A-Z]\w+/.exec(node.text)?.[0];
    const partitions = name.includes("Exchange") ? PARTITION_COUNT.exec(node.text)?.[1] : undefined;
    const own = new Set([...(name.match(WORD) ?? []), operator, partitions]);
    const metadata = Object.entries(node.metadata).map(([key, value]) => [
      key,
      PLAIN_METADATA.includes(key) ? this.text.declared(value) : this.expression(value),
    ]);
    return { name, text: this.expression(node.text, own), metadata: Object.fromEntries(metadata) };
  }

  expression(text: string, own?: ReadonlySet<string | undefined>): string {
    const { standIns } = this;
    const located = text
      .replaceAll(GAP, "")
      .replace(LOCATIONS, (_, open: string, list: string, close: string) => {
        const paths = list.split(", ").map((path) => path && standIns.path(path));
        return `${open}${paths.join(", ")}${close === "]" ? "]" : "] "}`;
      })
      .replace(/(?<=^|[\s=[])(?:[a-z][\w+.-]{1,20}:){1,2}\/[^,\]]*/g, (path) =>
        REDACTED_PATH.test(path) ? path : standIns.path(path),
      );
    const marked = located.replace(WORD, (word, at: number) => {
      const before = located.slice(Math.max(0, at - 16), at);
      const after = located.slice(at + word.length, at + word.length + 1);
      if (own?.has(word) || this.isSafe(word, before, after)) return word;
      return PATH.test(word) ? standIns.path(word) : `${GAP}${word}${GAP}`;
    });
    // The words of one string become one stand-in.
    const joined = marked.replaceAll(`${GAP} ${GAP}`, " ");
    return this.text.declared(joined.replace(/\0([^\0]*)\0/g, (_, value: string) => standIns.for("value", value)));
  }

  private isSafe(word: string, before: string, after: string): boolean {
    if (VOCABULARY.has(word) || SIGNS.test(word) || isStandIn(word) || REDACTED_PATH.test(word)) return true;
    if (FORMAT_CLASS.test(word) || before.endsWith("Write(table=")) return true;
    if (/^\d+$/.test(word)) return BEFORE_COUNT.test(before);
    if (after.startsWith("(") && FUNCTION.test(word)) return true;
    // A schema writes name:type, and a field of a struct follows its column.
    const name = COLUMN.exec(word)?.[0] ?? word.replace(/:(\w+)$/, (all, type) => (VOCABULARY.has(type) ? "" : all));
    return this.columns.has(name) && /^(?:[.:][\w.]+)?$/.test(word.slice(name.length));
  }
}

/** Errors and the names of cached tables quote whole plans. */
export function quotesPlan(line: string): boolean {
  return /[\w)]#\d+L?[\s,)\]]/.test(line) && /[([]/.test(line) && !/^\s*at /.test(line);
}
