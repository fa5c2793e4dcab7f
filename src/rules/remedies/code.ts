import type { Language } from "../../run/model.ts";
import type { Operator } from "../../run/operators.ts";
import { tableOf } from "../../run/tables.ts";

// Names from a log go into code that a user may paste, so they are only ever identifiers or plain quoted strings.

/** One change, in each language that can express it. */
export type Code = Partial<Record<Language, string>>;

/** What differs between the DataFrame APIs of Python, Scala and Java. */
export interface Dialect {
  language: Exclude<Language, "sql">;
  /** `spark.read`, and a DataFrame's `.write`. */
  read: string;
  write: string;
  /** Before the name of a built-in function. */
  functions: string;
  /** Ends a statement. */
  end: string;
  comment: string;
  /** Gives a DataFrame a name. */
  assign(name: string, value: string): string;
  /** The argument of `join` that lists columns. */
  list(quoted: string): string;
}

const DIALECTS: Dialect[] = [
  {
    ...{ language: "python", read: "spark.read", write: ".write", functions: "F.", end: "", comment: "#" },
    assign: (name, value) => `${name} = ${value}`,
    list: (quoted) => `[${quoted}]`,
  },
  {
    ...{ language: "scala", read: "spark.read", write: ".write", functions: "", end: "", comment: "//" },
    assign: (name, value) => `val ${name} = ${value}`,
    list: (quoted) => `Seq(${quoted})`,
  },
  {
    ...{ language: "java", read: "spark.read()", write: ".write()", functions: "", end: ";", comment: "//" },
    assign: (name, value) => `Dataset<Row> ${name} = ${value};`,
    list: (quoted) => (quoted.includes(",") ? `new String[] {${quoted}}` : quoted),
  },
];

/** The same DataFrame code in Python, Scala and Java, and what a SQL job would write instead, if it can. */
export function dataFrameCode(write: (dialect: Dialect) => string, sql?: string): Code {
  return { ...Object.fromEntries(DIALECTS.map((dialect) => [dialect.language, write(dialect)])), ...(sql && { sql }) };
}

const IDENTIFIER = /^[A-Za-z_]\w{0,60}$/;
/** Likely names of tables that one of the languages, or the code around them, has taken. */
const TAKEN =
  /^(?:case|class|default|do|else|false|final|for|from|global|if|import|in|is|lambda|long|match|native|new|null|object|package|pass|private|public|return|short|spark|static|super|switch|this|trait|true|try|type|val|var|while|with|yield)$/;

/** A variable's name for a table, a file or a folder. */
export function variableFor(table: string | undefined, otherwise = "df"): string {
  const file = table?.replace(/(?:\.(?:csv|tsv|json|jsonl|xml|txt|log|parquet|orc|avro|gz|bz2))+$/i, "");
  const name = (file?.includes("/") ? file : file?.split(".").at(-1))?.replace(/[/.-]/g, "_");
  if (!name || !IDENTIFIER.test(name)) return otherwise;
  return TAKEN.test(name) ? `${name}_df` : name;
}

/** A variable's name for the DataFrame that an operator stands for. */
export function frameName(operator: Operator | undefined, otherwise = "df"): string {
  return variableFor(operator && tableOf(operator), otherwise);
}

/** A table's name as a statement would have it. */
export function sqlName(table: string | undefined, otherwise = "the_table"): string {
  return table?.split(".").every((part) => IDENTIFIER.test(part)) ? table : variableFor(table, otherwise);
}

/** Column names without repeats. An expression stands as `otherwise`. */
export function plainColumns(columns: readonly (string | undefined)[], otherwise = "key"): string[] {
  const names = columns.map((column) => (column && IDENTIFIER.test(column) ? column : otherwise));
  return [...new Set(names.length > 0 ? names : [otherwise])];
}

/** Column names as arguments. */
export function quotedColumns(columns: readonly (string | undefined)[], otherwise = "key"): string {
  return plainColumns(columns, otherwise)
    .map((name) => `"${name}"`)
    .join(", ");
}

/** A path as a string, or the name of a variable where the log has it cut short or with unusual characters. */
export function quotedPath(path: string | undefined, otherwise = "path"): string {
  return path && /^[\w:/.=@*+-]{1,120}$/.test(path) && !path.endsWith("...") ? `"${path}"` : otherwise;
}

/** The argument of `join` that matches these columns of the left side with those of the right. */
export function joinOn({ list, functions }: Dialect, left: readonly string[], right: readonly string[]): string {
  const isPlain = [...left, ...right].every((column) => IDENTIFIER.test(column));
  if (!isPlain || left.length !== right.length || left.some((column, index) => column === right[index]))
    return left.join() === right.join() ? list(quotedColumns(left)) : "condition";
  return `${functions}expr("${left.map((column, index) => `${column} = ${right[index]}`).join(" AND ")}")`;
}

/** A join's type as the DataFrame API names it. */
export function joinTypeOf(planText: string): string {
  const type = /\b(?:Left(?:Outer|Semi|Anti)|RightOuter|FullOuter)\b/.exec(planText)?.[0] ?? "Inner";
  return type.replace(/(?<=[a-z])(?=[A-Z])/, "_").toLowerCase();
}
