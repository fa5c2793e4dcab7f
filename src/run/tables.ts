import { chainBelow, isScan, type Operator, withoutIds } from "./operators.ts";

// What a plan's scans read, and what its writes write.

/** A folder with such a name says nothing without the one above it. */
const BARE_FOLDER = /^(?:v\d+|gz|csv|json|parquet|orc|avro|delta|data|in(?:put)?|out(?:put)?|raw|latest|current)$/i;

export function locationOf({ node }: Operator): string | undefined {
  return /\[([^,\]]+)/.exec(node.metadata.Location ?? /Location: (.*)/.exec(node.text)?.[1] ?? "")?.[1];
}

/** The file or folder that a path ends in, without partitions, dates and wildcards. Spark cuts a long path short with "...". */
export function nameInPath(path: string): string | undefined {
  const parts = path.replace(/^[a-z][\w+.-]*:\/*/i, "").split("/");
  const isCutInPartitions = parts.some((part) => part.includes("="));
  if (path.endsWith("...") && !isCutInPartitions) return undefined;
  const named = parts.filter((part) => part && !/[=*{]|\.\.\.$|^[\d_-]+$/.test(part));
  return named.slice(BARE_FOLDER.test(named.at(-1) ?? "") ? -2 : -1).join("/") || undefined;
}

const NAMED_SCANS = [/JDBCRelation\(([\w."`]+)\)/, /^\w*BatchScan ([\w.`]+)$/, /^\w*Scan \w+ ([^\s/]+)$/];
const NAMED_IN_TEXT = /^\w*BatchScan\[[^\]]*\] (\w+\.[\w.]+) |^HiveTableScan .*?`(\w+`\.`\w+)`/;

/** The name of the table or folder that an operator's rows come from, if they come from one. */
export function tableOf(operator: Operator): string | undefined {
  const scan = chainBelow(operator).at(-1) as Operator;
  if (!isScan(scan)) return undefined;
  return catalogNameOf(scan) ?? nameInPath(folderOf(scan));
}

/** The name that a statement can use. A scan of a path, or of a temporary view over one, has none. */
export function catalogNameOf({ node: { name, text } }: Operator): string | undefined {
  const named = NAMED_SCANS.map((pattern) => pattern.exec(name)?.[1]).find(Boolean);
  const table = named ?? NAMED_IN_TEXT.exec(text)?.slice(1).find(Boolean);
  return table && plainTableName(table);
}

/** A scan of several listed files is named after the folder of the first. */
function folderOf(scan: Operator): string {
  const path = locationOf(scan) ?? "";
  const hasMore = (scan.node.metadata.Location ?? scan.node.text).includes(`[${path}, `);
  return hasMore ? path.replace(/\/[^/]*\.\w+$/, "") : path;
}

function plainTableName(table: string): string {
  return table.replace(/[`"]/g, "").replace(/^(?:spark_catalog|hive_metastore)\./, "");
}

const FORMAT_NAMES = { CSV: /csv|tsv/i, JSON: /json/i, XML: /xml/i, Parquet: /parquet/i, ORC: /orc/i, Avro: /avro/i };

export type Format = keyof typeof FORMAT_NAMES | "JDBC" | "text";

/** The format that a word such as "Scan csv", "ParquetScan" or a file's extension names. */
export function formatNamed(words: string): Format | undefined {
  if (/jdbc/i.test(words)) return "JDBC";
  const known = Object.entries(FORMAT_NAMES).find(([, pattern]) => pattern.test(words))?.[0] as Format | undefined;
  return known ?? (/text|LazySimple/i.test(words) ? "text" : undefined);
}

export function formatOf({ node }: Operator): Format | undefined {
  const fromText = /Format: (\w+)|\] (\w+)Scan |\.(\w+)Ser[dD]e\b/.exec(node.text)?.slice(1).find(Boolean);
  return formatNamed(node.metadata.Format ?? fromText ?? /^\w*Scan (\w+)/.exec(node.name)?.[1] ?? "");
}

/** The rows of a text format must be parsed whole, whichever columns are wanted. */
export function isText(format: Format | undefined): boolean {
  return format === "CSV" || format === "JSON" || format === "XML" || format === "text";
}

export function isWrite({ node }: Operator): boolean {
  return /InsertInto|AsSelect|SaveIntoDataSource|^(?:AppendData|Overwrite|ReplaceData|WriteTo|WriteDelta)/.test(
    node.name,
  );
}

export interface Target {
  table: string | undefined;
  path: string | undefined;
  format: Format | undefined;
}

/** Where a write puts its rows. */
export function targetOf({ node }: Operator): Target {
  const text = withoutIds(node.text).slice(node.name.length);
  const path = /^ ((?:[a-z][\w+.-]*:)?\/[^,]*)/.exec(text)?.[1];
  const table = /(`\w+`(?:\.`\w+`)*)|\btable=([^\s,)]+)|Catalog@\w+, ([^\s,)]+)/.exec(text)?.slice(1).find(Boolean);
  const format = /(?:true|false|\]), (\w+), |\.(\w+)Ser[dD]e\b|format=(\w+)|\.(\w+)RelationProvider/.exec(text);
  return {
    table: table ? plainTableName(table) : path && nameInPath(path),
    path,
    format: formatNamed(format?.slice(1).find(Boolean) ?? ""),
  };
}
